"""Holds today's crate to what a released commit offered. Run it through tools/check-released.

tools/released holds what the released program itself printed: `--help` of each subcommand, and the
JSON of `pellucid` with BENCHMARK. A rebuilt program would take its names from today's library.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

GLSLC_OPTIONS = ["--target-env=vulkan1.2", "-fshader-stage=frag"]
ROOT = Path(__file__).resolve().parent.parent
RECORDED = ROOT / "tools/released"
BENCHMARK = ["bench", "panes", "--size", "64x36", "--frames", "3", "--scale", "0.1", "--method=auto,weighted"]
# The model that the scenes in the docs name.
SQUARE_OBJ = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 1 2 3 4\n"

Features = dict[str, list[str]]


def run(*command: str | Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


def metadata(folder: Path) -> Any:
    command = ["cargo", "metadata", "--no-deps", "--format-version=1"]
    return json.loads(subprocess.check_output(command, cwd=folder))


def export(commit: str, folder: Path) -> None:
    # The files get the commit's date, so cargo sees no change from one run to the next.
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)


def implied(features: Features, name: str) -> set[str]:
    """`name` and the features that it turns on."""
    return {name}.union(*(implied(features, other) for other in features[name] if other in features))


def check_features(released: Features, today: Features) -> Iterator[str]:
    for name in released:
        if name not in today:
            yield f"the feature `{name}` is gone"
        else:
            for lost in sorted(implied(released, name) - implied(today, name)):
                yield f"the feature `{name}` no longer turns on `{lost}`"


def options(text: str) -> Iterator[tuple[str, bool, list[str]]]:
    """Each flag in a help text, whether it takes a value, and the values that are listed for it."""
    for entry in re.split(r"\n(?= {2}-| {6}--)", text)[1:]:
        head = re.match(r" +(?:(-\w), )?(--[\w-]+)( <)?", entry)
        if not head:
            raise ValueError(f"not an option: {entry}")
        listed = re.search(r"\[possible values: (.*?)\]", " ".join(entry.split()))
        for flag in filter(None, head.group(1, 2)):
            yield flag, bool(head[3]), listed[1].split(", ") if listed else []


def check_flags(program: Path) -> Iterator[str]:
    """Asks the parser and not the help, so that a hidden alias counts. `--help` keeps it from running."""
    count = 0
    for text in (RECORDED / "help.txt").read_text().split("Usage: pellucid ")[1:]:
        command = re.findall(r"^[a-z]+", text)
        name = " ".join(["pellucid", *command])
        if run(program, *command, "--help").returncode != 0:
            yield f"`{name}` is gone"
            continue
        if "unexpected argument" not in run(program, *command, "--no-such-flag", "--help").stderr:
            yield f"`{name}` does not refuse an unknown flag in the words that this check looks for"
        for flag, takes_value, values in options(text):
            count += 1
            answer = run(program, *command, *([flag, "1"] if takes_value else [flag]), "--help")
            if answer.returncode != 0 and not (takes_value and "invalid value '1'" in answer.stderr):
                yield f"`{name} {flag}` is gone"
                continue
            for value in values:
                if run(program, *command, f"{flag}={value}", "--help").returncode != 0:
                    yield f"`{name} {flag}={value}` is gone"
    print(f"Tried {count} flags.")


def check_scenes(program: Path, released: Path, scratch: Path) -> Iterator[str]:
    scenes = sorted((released / "examples/scenes").rglob("*.toml"))
    (scratch / "square.obj").write_text(SQUARE_OBJ)
    for page in ["scene-files", "effects", "opengl"]:
        text = (released / f"docs/{page}.md").read_text()
        for number, block in enumerate(re.findall(r"```toml\n(.*?)```", text, re.DOTALL), 1):
            scenes.append(scratch / f"{page}-block-{number}.toml")
            scenes[-1].write_text(block)
    for scene in scenes:
        answer = run(program, "render", scene, "--size=32x18", "--method=reference", "-o", scratch / "s.png")
        if answer.returncode != 0:
            yield f"{scene.name} does not open: {answer.stderr.strip()}"
    print(f"Tried {len(scenes)} scene files.")


def field_paths(value: Any, prefix: str = "") -> set[str]:
    if isinstance(value, dict):
        return {prefix}.union(*(field_paths(item, f"{prefix}.{key}") for key, item in value.items()))
    if isinstance(value, list):
        return {prefix}.union(*(field_paths(item, prefix) for item in value))
    return {prefix}


def check_benchmark(program: Path) -> Iterator[str]:
    baseline = RECORDED / "benchmark.json"
    # Its times are another machine's, so no slowdown counts.
    answer = run(program, *BENCHMARK, "--baseline", baseline, "--threshold=1e9", "--json=-")
    if answer.returncode != 0:
        yield f"the released benchmark does not serve as a baseline: {answer.stderr.strip()}"
        return
    then, now = json.loads(baseline.read_text()), json.loads(answer.stdout)
    medians = [(result.get("baseline") or {}).get("median_ms", 0) for result in now["results"]]
    expected = [result["frame_ms"]["median"] for result in then["results"]]
    if [round(median, 6) for median in medians] != [round(median, 6) for median in expected]:
        yield f"the released benchmark's medians are {expected}, but were read as {medians}"
    if now["version"] == then["version"]:
        for path in sorted(field_paths(then) - field_paths(now)):
            yield f"the benchmark's field `{path}` is gone, though the format's version is the same"
    print(f"Tried a baseline of {len(expected)} results.")


def depend_on_today(released: Path, features: Features) -> None:
    """Turns the exported crate into a user of today's library."""
    manifest = (released / "Cargo.toml").read_text().split("[profile.")[0]
    manifest = manifest.replace('name = "pellucid"', 'name = "pellucid-released"\nautolib = false', 1)
    for name in features.keys() - {"default"}:
        manifest = manifest.replace(f"\n{name} = [", f'\n{name} = ["pellucid/{name}", ', 1)
    library = f"pellucid = {{ path = {json.dumps(str(ROOT))}, default-features = false }}"
    manifest = manifest.replace("[dependencies]", f"[dependencies]\n{library}")
    manifest = manifest.replace("[lints.rust]", '[lints.rust]\ndeprecated = "allow"')
    # With today's profiles and versions, the dependencies that are built already serve.
    today = (ROOT / "Cargo.toml").read_text()
    manifest += "".join(re.findall(r"^\[profile\..*?(?=^\[|\Z)", today, re.DOTALL | re.MULTILINE))
    manifest += "\n[profile.dev.package.pellucid-released]\nopt-level = 0\n\n[workspace]\n"
    (released / "Cargo.toml").write_text(manifest)
    shutil.copy(ROOT / "Cargo.lock", released)


def recompile_shading(released: Path, sources: Path) -> Iterator[str]:
    """SPIR-V belongs to one release, so the example's GLSL is compiled again, as a user's would be."""
    shaders = "".join(path.read_text() for path in (released / "shaders").glob("*.glsl"))
    for name in re.findall(r"^#pragma entry surface (\w+)", shaders, re.MULTILINE):
        module = released / f"examples/shaders/spv/{name}.spv"
        if not (sources / name).exists():
            yield f"the shader variant `{name}` is gone"
        elif module.exists():
            answer = run("glslc", *GLSLC_OPTIONS, sources / name, "-o", module)
            if answer.returncode != 0:
                yield f"the released GLSL does not compile into `{name}`: {answer.stderr.strip()}"


def compile_by_hand(released: Path) -> Iterator[str]:
    """The released manual's glslc command, for each of its variants, on today's shaders."""
    includes = [f"-I{ROOT / 'shaders/include'}", f"-I{released / 'examples/shaders'}"]
    for path in sorted((released / "shaders").glob("*.glsl")):
        for name, macros in re.findall(r"^#pragma entry surface (\w+)(.*)", path.read_text(), re.MULTILINE):
            source = ROOT / "shaders" / path.name
            options = [f"-D{macro}" for macro in ["CUSTOM_SHADING", *macros.split()]]
            options += [*GLSLC_OPTIONS, *includes, "-o", os.devnull]
            answer = run("glslc", *options, source)
            if answer.returncode != 0 or f"#pragma entry surface {name}{macros}\n" not in source.read_text():
                yield f"shaders/{path.name} no longer gives `{name}`: {answer.stderr.strip()}"


def check_code(released: Path, target: Path) -> Iterator[str]:
    # Only the intermediate files are shared, so the released program does not replace today's.
    folders = {"CARGO_BUILD_BUILD_DIR": str(target), "CARGO_TARGET_DIR": str(released / "target")}

    def succeeds(subcommand: str, *arguments: str | Path) -> bool:
        command = ["cargo", subcommand, "--quiet", "--all-features", *arguments]
        environment = os.environ | folders | {"CARGO_INCREMENTAL": "0"}
        return subprocess.run(command, cwd=released, env=environment, check=False).returncode == 0

    shutil.copy(ROOT / "tools/variant_sources.rs", released / "examples")
    sources = released / "variants"
    sources.mkdir()
    if not succeeds("build", "--bins", "--examples", "--tests"):
        yield "the released program, examples and tests do not build against today's library"
    elif not succeeds("run", "--example", "variant_sources", "--", sources):
        yield "today's library does not give the sources of its shader variants"
    else:
        yield from recompile_shading(released, sources)
        yield from compile_by_hand(released)
        if not succeeds("test", "--examples", "--no-fail-fast"):
            yield "the released examples fail with today's library"


def main(commit: str) -> int:
    today = metadata(ROOT)
    target = Path(today["target_directory"])
    subprocess.run(["cargo", "build", "--quiet", "--locked", "--bin", "pellucid"], cwd=ROOT, check=True)
    program = target / "debug/pellucid"

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        os.environ["PELLUCID_CACHE"] = str(scratch / "cache")
        released = scratch / "released"
        released.mkdir()
        export(commit, released)
        features = metadata(released)["packages"][0]["features"]
        depend_on_today(released, features)
        faults = [
            *check_features(features, today["packages"][0]["features"]),
            *check_flags(program),
            *check_scenes(program, released, scratch),
            *check_benchmark(program),
            *check_code(released, target),
        ]

    for fault in faults:
        print(f"error: {fault}", file=sys.stderr)
    if not faults:
        print(f"All that {commit[:7]} offered still works.")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
