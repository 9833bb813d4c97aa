"""Compiles the GLSL to SPIR-V with glslc, and generates the Rust side of the shaders' interface."""

import argparse
import hashlib
import re
import sys
import textwrap
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import engine_includes
from reflect import Item, items_of
from sources import (
    EXAMPLES,
    INCLUDES,
    SHADERS,
    STAGED_INCLUDES,
    Entry,
    ShaderError,
    entries_in,
    example_variants,
    glsl_files,
    glslc,
    preprocessed,
)

GENERATED = Path("src/shaders/generated.rs")
CHECKSUMS = SHADERS / "spv/SHA256SUMS"
HEADER = """//! Generated from `shaders/` by `tools/compile-shaders`. Do not edit.
#![allow(dead_code, reason = "it lists the whole interface, of which the CPU needs a part")]
"""


def module(name: str, about: str, items: list[str]) -> str:
    return f"\n/// {about}\npub mod {name} {{\n" + textwrap.indent("\n".join(items), "    ") + "\n}\n"


def entry_table(entries: list[Entry]) -> str:
    names = {entry.name for entry in entries}
    lines = ["use crate::shaders::built_in::{BuiltIn, built_in};"]
    for entry in entries:
        twin = f", {entry.name.upper()}_MS" if f"{entry.name}_ms" in names else ""
        lines.append(f'pub static {entry.name.upper()}: BuiltIn = built_in!("{entry.name}"{twin});')
    rows = [f"    &{entry.name.upper()}," for entry in entries]
    lines += ["pub static ALL: &[&BuiltIn] = &[", *rows, "];"]
    return module("entry", "Every compiled shader.", lines)


def source_table(entries: list[Entry]) -> str:
    def files(name: str, paths: list[Path]) -> list[str]:
        rows = [f'    ("{path.name}", include_str!("../../{path.as_posix()}")),' for path in paths]
        return [f"pub static {name}: &[(&str, &str)] = &[", *rows, "];"]

    surfaces = sorted({entry.source for entry in entries if entry.stage == "surface"}, key=lambda it: it.name)
    lines = files("SURFACE_SHADERS", surfaces) + files("INCLUDES", glsl_files(INCLUDES))
    return module("glsl", "The files that users' GLSL is built into, by name.", lines)


def interface(entries: list[Entry], items: list[Item], signature: int) -> str:
    by_file: dict[Path, dict[str, str]] = defaultdict(dict)
    for path, name, text in items:
        if by_file[path].setdefault(name, text) != text:
            raise ShaderError(f"{path}: {name} has two meanings:\n{text}\n{by_file[path][name]}")
    textures = sorted(
        (int(match[1]), name.lower())
        for _, name, text in set(items)
        if (match := re.search(r"= (\d+); // binding in set 2", text)) and match[1] != "0"
    )
    rows = "".join(f'    "{name}",\n' for _, name in textures)
    by_file[INCLUDES / "material.glsl"]["TEXTURE_SLOTS"] = (
        f"pub const TEXTURE_SLOTS: [&str; {len(textures)}] = [\n{rows}];"
    )
    by_file[INCLUDES / "list_layout.glsl"]["SIGNATURE"] = f"pub const SIGNATURE: u32 = {signature:#_x};"
    text = HEADER + entry_table(entries) + source_table(entries)
    for path, declared in sorted(by_file.items()):
        text += module(path.stem, f"`{path.as_posix()}`", [declared[name] for name in sorted(declared)])
    return text


def checksum_line(path: Path, contents: bytes) -> str:
    return f"{hashlib.sha256(contents).hexdigest()}  {path.as_posix()}\n"


def build(compile_all: bool) -> dict[Path, bytes]:
    """Every file that is generated, with its contents."""
    includes, signature = engine_includes.build()
    # The examples compile against these, so they are staged where only glslc sees them.
    for path, contents in includes.items():
        (STAGED_INCLUDES / path.name).write_bytes(contents)
    built_in = entries_in(SHADERS)
    entries = built_in + entries_in(EXAMPLES) + example_variants(built_in)
    listed = CHECKSUMS.read_text("utf-8") if CHECKSUMS.exists() else ""

    def unstaged(path: Path) -> Path:
        return engine_includes.FOLDER / path.name if path.parent == STAGED_INCLUDES else path

    def spirv(entry: Entry) -> bytes:
        # Versions of glslc differ in their output, so what has not changed is not compiled again.
        paths = [entry.output, *preprocessed(entry)]
        is_current = all(
            path.exists() and checksum_line(unstaged(path), path.read_bytes()) in listed for path in paths
        )
        return entry.output.read_bytes() if is_current and not compile_all else glslc(entry, "-O")

    with ThreadPoolExecutor() as pool:
        files = dict(zip([entry.output for entry in entries], pool.map(spirv, entries), strict=True))
        items = [item for found in pool.map(items_of, built_in) for item in found]
    files[GENERATED] = interface(built_in, items, signature).encode()
    files |= includes
    sources = {path: path.read_bytes() for path in glsl_files(SHADERS) + glsl_files(EXAMPLES)}
    files[CHECKSUMS] = "".join(checksum_line(*file) for file in sorted((sources | files).items())).encode()
    return files


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/compile-shaders", description=__doc__)
    parser.add_argument("--all", action="store_true", help="also compile the shaders that have not changed")
    parser.add_argument("--check", action="store_true", help="write nothing, and fail if any file is stale")
    arguments = parser.parse_args()
    try:
        # Everything compiles before anything is replaced, so an error leaves a consistent set behind.
        files = build(arguments.all)
    except ShaderError as error:
        print(error, file=sys.stderr)
        return 1
    changed = [path for path, contents in files.items() if not path.exists() or path.read_bytes() != contents]
    orphans = [path for it in (SHADERS, EXAMPLES) for path in it.glob("spv/*.spv") if path not in files]
    if arguments.check:
        for path in changed + orphans:
            print(f"{path} is stale: run tools/compile-shaders", file=sys.stderr)
        return int(bool(changed + orphans))
    for path in changed:
        path.write_bytes(files[path])
    for path in orphans:
        path.unlink()
    print(f"Wrote {len(changed)} files, and removed {len(orphans)}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
