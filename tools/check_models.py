"""Renders a folder of models, and compares what was read with trimesh or VTK. Run by tools/check-models."""

import argparse
import csv
import json
import logging
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import numpy as np
import trimesh
from PIL import Image, ImageDraw
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeometry import vtkCompositeDataGeometryFilter
from vtkmodules.vtkIOGeometry import vtkGLTFReader, vtkOBJReader
from vtkmodules.vtkIOPLY import vtkPLYReader

CELL = (256, 192)
COLUMNS = 10
BACKDROP = (38, 40, 46, 255)
# As a share of the model's size or area.
TOLERANCE = 1e-4

# Files that trimesh misreads, and what it lacks. VTK reads these.
FOR_VTK = {
    "SimpleSparseAccessor.gltf": "sparse accessors",
    "MeshPrimitiveModes.gltf": "fans and loops",
    "box-negative-indices.obj": "relative indices between vertices",
    "platonic_shelf_big_endian.ply": "polygons of several sizes",
}
# Files of one concave polygon. trimesh cuts it as a fan, whose areas add up only with their signs.
FANS = {"concave_polygon.obj"}
# Files that both misread. Only their triangles are counted, against SOURCES.tsv.
FOR_THE_TABLE = {
    "pirate.glb": "meshopt",
    "GrassFieldInstanced.glb": "GPU instancing",
}


@dataclass
class Shapes:
    """In the world: the corners of triangles, and the ends of lines and points."""

    triangles: np.ndarray
    others: np.ndarray


class UriResolver(trimesh.resolvers.FilePathResolver):
    def get(self, name: str) -> bytes:
        return bytes(super().get(unquote(name)))


def strip_triangles(strip: np.ndarray) -> np.ndarray:
    windows = np.lib.stride_tricks.sliding_window_view(strip, 3)
    return windows[(windows >= 0).all(axis=1)]


def read_with_trimesh(path: Path) -> Shapes:
    scene = trimesh.load_scene(path, process=False, resolver=UriResolver(str(path)))
    triangles, others = [np.empty((0, 3, 3))], [np.empty((0, 3))]
    for node in scene.graph.nodes_geometry:
        matrix, name = scene.graph[node]
        geometry: Any = scene.geometry[name]
        placed = trimesh.transform_points(geometry.vertices, matrix)
        if strips := geometry.metadata.get("_ply_raw", {}).get("tristrips"):
            triangles.append(placed[strip_triangles(strips["data"]["vertex_indices"]["f1"].ravel())])
        elif isinstance(geometry, trimesh.Trimesh) and len(geometry.faces):
            triangles.append(placed[geometry.faces])
        else:
            others.append(placed)
    return Shapes(np.concatenate(triangles), np.concatenate(others))


def read_with_vtk(path: Path) -> Shapes:
    reader: Any = {".gltf": vtkGLTFReader, ".obj": vtkOBJReader, ".ply": vtkPLYReader}[path.suffix]()
    reader.SetFileName(str(path))
    reader.Update()
    joined, cut = vtkCompositeDataGeometryFilter(), vtkTriangleFilter()
    joined.SetInputConnection(reader.GetOutputPort())
    cut.SetInputConnection((joined if path.suffix == ".gltf" else reader).GetOutputPort())
    cut.Update()
    shapes = cut.GetOutput()
    points = vtk_to_numpy(shapes.GetPoints().GetData()).astype(np.float64)
    polygons, lines, dots = (
        points[vtk_to_numpy(cells.GetConnectivityArray())]
        for cells in (shapes.GetPolys(), shapes.GetLines(), shapes.GetVerts())
    )
    return Shapes(polygons.reshape(-1, 3, 3), np.concatenate([lines, dots]))


def differences(path: Path, ours: dict[str, Any], description: str) -> list[str]:
    if path.name in FOR_THE_TABLE:
        stated = int(re.findall(r"\[(\d+) triangles", description)[0])
        return [] if ours["triangles"] == stated else [f"{ours['triangles']} triangles, not {stated}"]
    peer, theirs = (
        ("VTK", read_with_vtk(path)) if path.name in FOR_VTK else ("trimesh", read_with_trimesh(path))
    )
    areas = trimesh.triangles.area(theirs.triangles)
    area = (
        np.linalg.norm(trimesh.triangles.cross(theirs.triangles).sum(axis=0)) / 2
        if path.name in FANS
        else areas.sum()
    )
    kept = theirs.triangles[areas > 0]
    points = np.concatenate([kept.reshape(-1, 3), theirs.others])
    bounds = np.array([points.min(axis=0), points.max(axis=0)])
    found = []
    if ours["triangles"] != len(kept):
        found.append(f"{ours['triangles']} triangles, but {peer} has {len(kept)}")
    if abs(ours["area"] - area) > TOLERANCE * area:
        found.append(f"an area of {ours['area']}, but {peer} has {area}")
    if np.abs(ours["bounds"] - bounds).max() > TOLERANCE * np.ptp(bounds, axis=0).max():
        found.append(f"bounds {ours['bounds']}, but {peer} has {bounds.tolist()}")
    return found


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise RuntimeError(f"exit status {done.returncode}: {done.stderr.strip()}")
    return done.stdout


def check(path: Path, description: str, programs: Path, options: list[str]) -> tuple[list[str], Image.Image]:
    """What is wrong with a model, and its picture."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "picture.png")
        size = f"{CELL[0]}x{CELL[1]}"
        run(
            programs / "pellucid",
            "render",
            path,
            "-o",
            output,
            "--size",
            size,
            "--background",
            "0,0,0,0",
            *options,
        )
        picture = Image.open(output).convert("RGBA")
    ours = json.loads(run(programs / "examples/inspect-model", path))
    problems = differences(path, ours, description)
    problems += [warning for warning in ours["warnings"] if "left out" in warning]
    if picture.getbbox() is None and not any("invisible" in warning for warning in ours["warnings"]):
        problems.append("its picture is empty")
    return problems, picture


def contact_sheet(pictures: dict[str, Image.Image]) -> Image.Image:
    rows = -(-len(pictures) // COLUMNS)
    sheet = Image.new("RGBA", (COLUMNS * CELL[0], rows * CELL[1]), BACKDROP)
    for at, (name, picture) in enumerate(pictures.items()):
        x, y = at % COLUMNS * CELL[0], at // COLUMNS * CELL[1]
        sheet.alpha_composite(picture, (x, y))
        ImageDraw.Draw(sheet).text((x + 4, y + 2), name, fill="yellow")
    return sheet


def main() -> int:
    own = sys.argv[1 : sys.argv.index("--")] if "--" in sys.argv else sys.argv[1:]
    options = sys.argv[len(own) + 2 :]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="cargo's output folder")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--sheet", type=Path, help="write a contact sheet; keep it out of the repository")
    args = parser.parse_args(own)
    logging.getLogger("trimesh").setLevel(logging.CRITICAL)
    with open(args.folder / "SOURCES.tsv", encoding="utf-8", newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
    pictures, failed = {}, 0
    for row in rows:
        try:
            problems, picture = check(
                args.folder / row["file"], row["what it exercises"], args.programs, options
            )
            pictures[str(Path(row["file"]).parent)] = picture
        except Exception as error:  # noqa: BLE001 - whatever stops one model must not hide the others
            problems = [f"{type(error).__name__}: {error}"]
        failed += bool(problems)
        for problem in problems:
            print(f"{row['file']}: {problem}", file=sys.stderr)
    if args.sheet:
        contact_sheet(pictures).save(args.sheet)
    partial = sum(Path(row["file"]).name in FOR_THE_TABLE for row in rows)
    print(f"{len(rows) - failed} of {len(rows)} models pass; {partial} had only their triangles counted")
    return 1 if failed or not rows else 0


if __name__ == "__main__":
    sys.exit(main())
