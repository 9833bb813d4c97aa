"""The GLSL files, their entry points, and calls to glslc."""

import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

SHADERS = Path("shaders")
INCLUDES = SHADERS / "include"
EXAMPLES = Path("examples/shaders")
STAGING = tempfile.TemporaryDirectory()
STAGED_INCLUDES = Path(STAGING.name)
STAGES = {"vertex": "vert", "fragment": "frag", "surface": "frag", "compute": "comp"}


class ShaderError(Exception):
    """A mistake in the GLSL."""


@dataclass(frozen=True)
class Entry:
    """A `#pragma entry STAGE NAME [MACRO[=VALUE]...]` line. A `surface` calls the shading function."""

    source: Path
    stage: str
    name: str
    macros: tuple[str, ...]
    output: Path


def glsl_files(folder: Path) -> list[Path]:
    """Those directly in `shaders/` are only links, which keep the released paths."""
    return sorted(path for path in folder.rglob("*.glsl") if path.parent != SHADERS)


def pragmas(path: Path, kind: str) -> list[list[str]]:
    lines = re.findall(rf"^#pragma {kind} (.*)", path.read_text("utf-8"), re.MULTILINE)
    return [line.split() for line in lines]


def entries_in(folder: Path) -> list[Entry]:
    entries = []
    for path in glsl_files(folder):
        for words in pragmas(path, "entry"):
            if len(words) < 2 or words[0] not in STAGES:
                raise ShaderError(f"{path}: expected a stage and a name after `#pragma entry`")
            entries.append(Entry(path, words[0], words[1], tuple(words[2:]), folder / f"spv/{words[1]}.spv"))
    return entries


def example_variants(built_in: list[Entry]) -> list[Entry]:
    """The entries that `#pragma variants NAME...` wants built around the example's shading function."""
    names = [name for line in pragmas(EXAMPLES / "custom_shading.glsl", "variants") for name in line]
    return [
        Entry(it.source, it.stage, it.name, (*it.macros, "CUSTOM_SHADING"), EXAMPLES / f"spv/{it.name}.spv")
        for it in built_in
        if it.name in names
    ]


def glslc(entry: Entry, *options: str, appended: str | None = None) -> bytes:
    """What glslc writes for `entry`. `appended` is GLSL to add at its end."""
    command = [os.environ.get("GLSLC", "glslc"), f"-fshader-stage={STAGES[entry.stage]}", "-Werror"]
    command += [
        "--target-env=vulkan1.2",
        f"-I{INCLUDES}",
        f"-I{entry.source.parent}",
        f"-I{EXAMPLES}",
        f"-I{STAGED_INCLUDES}",
        "-o",
        "-",
        *options,
    ]
    command += [f"-D{macro}" if "=" in macro else f"-D{macro}=1" for macro in entry.macros]
    text = None if appended is None else entry.source.read_bytes() + appended.encode()
    command.append("-" if text else str(entry.source))
    result = subprocess.run(command, input=text, capture_output=True, check=False)
    if result.returncode != 0:
        raise ShaderError(f"{entry.name}: {result.stderr.decode().strip()}")
    return result.stdout


def preprocessed(entry: Entry) -> dict[Path, str]:
    """The text that each file contributes to `entry`, without comments and inactive branches."""
    parts = {entry.source: ""}
    current = entry.source
    for line in glslc(entry, "-E").decode().splitlines():
        if marker := re.match(r'#line \d+ "(.*)"', line):
            current = Path(marker[1])
        else:
            parts[current] = parts.get(current, "") + line + "\n"
    return parts
