"""Times the loading of large models, smooth normals included. Run by tools/bench-load."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

MOST_SECONDS = 3.0
MOST_GROWTH = 12.0
MOST_SEARCH_SHARE = 0.2
# Rings and vertices a ring, for 500,000 and 5,000,000 triangles.
SIZES = [(500, 500), (2000, 1250)]


def torus(rings: int, sides: int) -> tuple[np.ndarray, np.ndarray]:
    """A closed surface, as rough at any size as a scan is: some of its edges are creases."""
    ring, side = np.divmod(np.arange(rings * sides), sides)
    u, v = 2 * np.pi * ring / rings, 2 * np.pi * side / sides
    radius = 1 + np.random.default_rng(1).normal(0, 0.4 / sides, len(u))
    reach = 2 + radius * np.cos(v)
    points = np.stack([reach * np.cos(u), reach * np.sin(u), radius * np.sin(v)], 1).astype("<f4")
    a, b, c, d = (
        (ring + i) % rings * sides + (side + j) % sides for i, j in [(0, 0), (1, 0), (1, 1), (0, 1)]
    )
    return points, np.stack([a, b, c, a, c, d], 1).reshape(-1, 3)


def write(path: Path, points: np.ndarray, triangles: np.ndarray) -> None:
    if path.suffix == ".stl":
        facets: np.ndarray = np.zeros(
            len(triangles), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]
        )
        facets["corners"] = points[triangles]
        path.write_bytes(bytes(80) + len(facets).to_bytes(4, "little") + facets.tobytes())
        return
    faces = np.zeros(len(triangles), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, triangles
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
        "property float x\nproperty float y\nproperty float z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    path.write_bytes(header.encode() + points.tobytes() + faces.tobytes())


def measure(program: Path, path: Path, triangles: int, runs: int) -> tuple[float, float]:
    """The median seconds and peak megabytes; the latter is NaN where the system does not tell."""
    results = [json.loads(subprocess.check_output([program, path])) for _ in range(runs)]
    if results[0]["triangles"] != triangles:
        sys.exit(f"{path}: {results[0]['triangles']} triangles were read, not {triangles}")
    seconds = statistics.median(result["seconds"] for result in results)
    return seconds, statistics.median(result["peak_bytes"] or float("nan") for result in results) / 1e6


def search_share(program: Path, path: Path, runs: int) -> float:
    """The time to find coplanar faces as a share of the time to load, each pair taken in one run."""
    results = [json.loads(subprocess.check_output([program, path, "--search"])) for _ in range(runs)]
    return float(statistics.median(result["search_seconds"] / result["seconds"] for result in results))


def processor_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="inspect-model")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="write the models to this folder, and leave them there")
    args = parser.parse_args()
    missed = False
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        for extension in ["ply", "stl"]:
            figures = []
            for rings, sides in SIZES:
                count = 2 * rings * sides
                path = folder / f"torus-{count}.{extension}"
                write(path, *torus(rings, sides))
                before = processor_seconds()
                seconds, megabytes = measure(args.program, path, count, args.runs)
                busy = (processor_seconds() - before) / args.runs
                figures.append((seconds, megabytes))
                print(
                    f"{extension} {count:>9,} triangles: {seconds:.2f} s ({busy:.2f} s of processor), {megabytes:.0f} MB"
                )
            time, memory = (large / small for small, large in zip(*figures, strict=True))
            print(
                f"{extension} ten times the triangles: {time:.1f} times the time, {memory:.1f} times the memory"
            )
            missed |= figures[1][0] >= MOST_SECONDS or time > MOST_GROWTH or memory > MOST_GROWTH

            path = folder / f"torus-1000000.{extension}"
            write(path, *torus(1000, 500))
            share = search_share(args.program, path, args.runs)
            print(f"{extension} 1,000,000 triangles: finding coplanar faces adds {share:.0%} to the load")
            missed |= share > MOST_SEARCH_SHARE
    print(
        f"{'Missed' if missed else 'Met'}: under {MOST_SECONDS:g} s, at most {MOST_GROWTH:g} times the cost,"
        f" and at most {MOST_SEARCH_SHARE:.0%} more for the search"
    )
    return 3 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
