"""Times VTK and Pellucid on the same workloads. Run it through tools/compare-vtk.

VTK gets its best case: one merged mesh, no lighting and no multisampling. In both, a frame is the
draw and the wait for it, without read-back, under a camera that moves a little.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

# VTK reads this as it loads.
os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkOSOpenGLRenderWindow")

import vtk  # type: ignore[import-untyped]

WORKLOADS = ["spheres", "panes", "knot", "hair", "smoke"]
PEELING, ONE_PASS = "vtk dual peeling", "vtk one pass"
# Each is a time over another, so above 1 the second is the faster.
RATIOS = [(PEELING, "auto"), (PEELING, "dual-peel"), (ONE_PASS, "weighted"), ("auto", "unsorted")]
METHODS = ["auto", "dual-peel", "weighted", "unsorted"]
# VTK's 8-bit blending rounds in every layer. Beyond this, it drew some other scene.
MOST_PEELING_RMSE = 0.02


@dataclass
class Timing:
    median_ms: float
    rmse: float | None = None


def pellucid(*arguments: object) -> Any:
    """The JSON that the program prints, if any."""
    command = [os.environ["PELLUCID"], *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{done.stderr}")
    return json.loads(done.stdout or "null")


def load_actor(path: Path, is_opaque: bool) -> Any:
    reader = vtk.vtkPLYReader(file_name=str(path))
    reader.Update()
    mapper = vtk.vtkPolyDataMapper(input_data=reader.GetOutput())
    mapper.SetColorModeToDirectScalars()
    actor = vtk.vtkActor(mapper=mapper, force_opaque=is_opaque, force_translucent=not is_opaque)
    actor.GetProperty().SetLighting(False)
    return actor


def load_renderer(folder: Path, name: str, peels: bool) -> Any:
    scene = json.loads((folder / f"{name}.json").read_text())
    # A limit of 0 peels is documented as none, but VTK 9.7 then stops early.
    renderer = vtk.vtkRenderer(use_depth_peeling=peels, maximum_number_of_peels=10_000, occlusion_ratio=0.0)
    for part in ("opaque", "translucent"):
        if scene[part]:
            renderer.AddActor(load_actor(folder / scene[part], part == "opaque"))
    view = {"position": scene["eye"], "focal_point": scene["look_at"], "view_angle": scene["fov"]}
    renderer.SetActiveCamera(vtk.vtkCamera(**view, clipping_range=(scene["near"], scene["far"])))
    return renderer


def save_picture(window: Any, path: Path) -> None:
    pixels = vtk.vtkWindowToImageFilter(input=window, read_front_buffer=False, should_rerender=False)
    pixels.Update()
    vtk.vtkPNGWriter(file_name=str(path), input_data=pixels.GetOutput()).Write()


def time_vtk(folder: Path, name: str, peels: bool, options: argparse.Namespace) -> Timing:
    renderer = load_renderer(folder, name, peels)
    window = vtk.vtkRenderWindow(off_screen_rendering=True, multi_samples=0, alpha_bit_planes=True)
    window.SetSize(*map(int, options.size.split("x")))
    window.AddRenderer(renderer)

    def frame_ms() -> float:
        start = time.perf_counter()
        window.Render()
        window.WaitForCompletion()
        return 1000 * (time.perf_counter() - start)

    frame_ms()
    if peels and not renderer.GetLastRenderingUsedDepthPeeling():
        sys.exit("VTK did not use depth peeling on this driver")
    picture = folder / f"{name}-vtk.png"
    save_picture(window, picture)
    times = []
    for frame in range(options.frames):
        renderer.GetActiveCamera().Azimuth(0.3 * (-1) ** frame)
        times.append(frame_ms())
    window.Finalize()

    compared = pellucid("compare", picture, folder / f"{name}.png", "--max-error", "1", "--json", "-")
    rmse = compared["error"]["rmse"]
    if peels and rmse > MOST_PEELING_RMSE:
        sys.exit(f"VTK's picture of {name} is not Pellucid's: the RMSE is {rmse:.3f}")
    return Timing(statistics.median(times), rmse)


def print_table(title: str, rows: dict[str, dict[str, float]], digits: int) -> None:
    columns = list(next(iter(rows.values())))
    print(f"\n{title:<16}" + "".join(f"  {column:>8}" for column in columns))
    for name, row in rows.items():
        print(f"{name:<16}" + "".join(f"  {row[it]:>{max(len(it), 8)}.{digits}f}" for it in columns))


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/compare-vtk", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="WORKLOAD", help=f"default: {' '.join(WORKLOADS)}")
    parser.add_argument("--size", default="1280x720", metavar="WxH", help="default: %(default)s")
    parser.add_argument("--frames", type=int, default=3, help="timed frames in a turn; default: %(default)s")
    parser.add_argument("--turns", type=int, default=5, help="turns of each side; default: %(default)s")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the geometry; default: 1")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the figures here")
    options = parser.parse_args()
    if min(options.frames, options.turns) < 1:
        parser.error("--frames and --turns must be 1 or more")
    if options.json and not options.json.parent.is_dir():
        parser.error(f"there is no folder {options.json.parent}")
    options.size = options.size.lower()
    return options


def main() -> None:
    options = parse_options()
    names = options.names or WORKLOADS
    scene = ["--size", options.size, "--seed", options.seed, "--scale", options.scale]
    timing = ["--frames", options.frames, "--method", ",".join(METHODS), "--no-error", "--no-profile"]
    timings: dict[str, dict[str, Timing]] = {}
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        pellucid("bench", *names, *scene, "--export", folder)
        for name in names:
            print(f"timing {name}", file=sys.stderr)
            # The two sides take turns, so that a change in the machine's speed hits both.
            turns = []
            for _ in range(options.turns):
                turn = {it: time_vtk(folder, name, it == PEELING, options) for it in (PEELING, ONE_PASS)}
                report = pellucid("bench", name, *scene, *timing, "--device", "lavapipe", "--json", "-")
                turn |= {it["method"]: Timing(it["frame_ms"]["median"]) for it in report["results"]}
                turns.append(turn)
            timings[name] = {
                key: Timing(statistics.median(turn[key].median_ms for turn in turns), first.rmse)
                for key, first in turns[0].items()
            }

    times = {name: {key: it.median_ms for key, it in row.items()} for name, row in timings.items()}
    errors = {
        name: {key: it.rmse for key, it in row.items() if it.rmse is not None}
        for name, row in timings.items()
    }
    ratios = {name: {f"{a} / {b}": row[a] / row[b] for a, b in RATIOS} for name, row in times.items()}
    means = {key: statistics.geometric_mean(row[key] for row in ratios.values()) for key in ratios[names[0]]}

    versions = f"Pellucid {report['program_version']} and VTK {vtk.__version__}"
    effort = f"median of {options.turns} turns of {options.frames} frames"
    print(f"{versions} on {report['device']['driver']}, {options.size}, {effort}")
    print("\n".join(f"! {warning}" for warning in report["warnings"]))
    print_table("ms a frame", times, 1)
    print_table("ratio of times", ratios | {"geometric mean": means}, 2)
    print_table("RMSE", errors, 4)
    if options.json:
        results = {name: {key: asdict(it) for key, it in row.items()} for name, row in timings.items()}
        whole = {
            "vtk": vtk.__version__,
            "device": report["device"],
            "results": results,
            "geometric_means": means,
        }
        staged = options.json.with_name(f".{options.json.name}.part")
        staged.write_text(json.dumps(whole, indent=2) + "\n")
        staged.replace(options.json)


if __name__ == "__main__":
    main()
