"""One day of some plants as Wavefront OBJ or as PLY, with the id of every organ."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.animation.export_scene import ExportedPlant, ExportScene
from ...engine.base.arrays import Floats, Ints
from ...engine.base.organ_kinds import Kind, kind_numbers
from ...engine.base.progress import Progress, Steps
from ...engine.display.coloured_mesh import WorldMesh
from ...engine.growth.colours import srgb
from ..constants import SOFTWARE

# Readers limit a line's length, strip its spaces, and carry it on if it ends in a backslash.
_LINE = re.compile(r".{1,200}(?<![ \\])(?! )|.+?(?<![ \\])(?! )")
_PLY_TYPES = {"<f4": "float", "|u1": "uchar", "<i4": "int"}
_VERTEX = [
    *((name, "<f4") for name in ("x", "y", "z", "nx", "ny", "nz")),
    *((name, "u1") for name in ("red", "green", "blue")),
    *(("organ", "<i4"), ("kind", "u1"), ("plant", "<i4")),
]
_UV = [("s", "<f4"), ("t", "<f4")]
_FACE = np.dtype([("corners", "u1"), ("vertices", "<i4", 3)])


def _comments(stamp: str, up: str) -> Iterator[str]:
    yield f"{SOFTWARE}. Metres, {up} up. Joined, the lgrow_stamp lines say in JSON what made this."
    # Some readers take these words for the header's end wherever they stand.
    for line in _LINE.findall(stamp.replace("end_header", r"end\u005fheader")):
        yield f"lgrow_stamp {line}"


def _lines(form: str, rows: Floats | Ints) -> str:
    return (form * len(rows)) % tuple(rows.ravel().tolist())


def _groups(exported: ExportedPlant, world: WorldMesh, before: int) -> Iterator[tuple[str, str]]:
    """Each organ's name and faces."""
    first = world.triangles[:, 0]
    order = np.argsort(world.organ[first], kind="stable")
    for faces in np.split(order, np.flatnonzero(np.diff(world.organ[first[order]])) + 1):
        if len(faces):
            vertex = first[faces[0]]
            kind = exported.plant_mesh.plant.organs.kind[world.organ[vertex]]
            corners = (world.triangles[faces] + before + 1).repeat(3, axis=1)
            yield f"{kind}_{world.ids[vertex]}", _lines("f %d/%d/%d %d/%d/%d %d/%d/%d\n", corners)


def obj_steps(export: ExportScene, path: Path, stamp: str) -> Steps[None]:
    """Write an object for each plant, and in it a group such as `blade_12` for each organ."""
    plants, before = sum(len(each.places) for each in export.exported_plants), 0
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"# {line}\n" for line in _comments(stamp, "Y"))
        for number, (exported, world) in enumerate(export.meshes(), 1):
            yield Progress("Writing", number - 1, plants)
            points, normals = (each[:, [0, 2, 1]] * [1, 1, -1] for each in world[:2])
            name = re.sub(r"[^\w-]+", "_", exported.preset.name, flags=re.ASCII)
            file.write(f"o plant{number}_{name}\n")
            rows = np.hstack([points, srgb(world.colours)])
            file.write(_lines("v %.6f %.6f %.6f %.3f %.3f %.3f\n", rows))
            file.write(_lines("vt %.5f %.5f\n", world.uv))
            file.write(_lines("vn %.3f %.3f %.3f\n", normals))
            prefix = f"plant{number}_" if plants > 1 else ""
            for group, faces in _groups(exported, world, before):
                file.write(f"g {prefix}{group}\n{faces}")
            before += len(points)


def ply_vertices(columns: Sequence[Any], *, normals: bool = True) -> NDArray[np.void]:
    """Rows of position, normal, sRGB bytes, organ id, kind, plant and UV, from those columns.

    A point cloud, which has no normals, has no UVs either.
    """
    fields = _VERTEX + _UV if normals else [each for each in _VERTEX if each[0][0] != "n"]
    vertices = np.empty(len(columns[0]), fields)
    for (name, _), column in zip(fields, columns, strict=True):
        vertices[name] = column
    return vertices


def ply_header(
    stamp: str, own_kinds: Sequence[Kind], vertex: np.dtype[Any], vertices: int, faces: int | None
) -> bytes:
    """What comes before such rows. A point cloud has None for its faces."""
    kinds = " ".join(f"{code}={kind}" for kind, code in kind_numbers(own_kinds).items())
    lines = [
        *("ply", "format binary_little_endian 1.0"),
        *(f"comment {line}" for line in _comments(stamp, "Z")),
        f"comment kind {kinds}",
        f"element vertex {vertices}",
        *(f"property {_PLY_TYPES[vertex[name].str]} {name}" for name in vertex.names or ()),
    ]
    if faces is not None:
        lines += [f"element face {faces}", "property list uchar int vertex_indices"]
    return "\n".join([*lines, "end_header", ""]).encode("ascii")


def ply_steps(export: ExportScene, path: Path, stamp: str) -> Steps[None]:
    """Write one binary mesh, whose vertices say their organ, its kind and its plant."""
    plants, before = sum(len(each.places) for each in export.exported_plants), 0
    vertices, faces = [], []
    own_kinds = [k for each in export.exported_plants for k in each.preset.species.kinds]
    for number, (exported, world) in enumerate(export.meshes(), 1):
        yield Progress("Writing", number - 1, plants)
        kinds = exported.plant_mesh.plant.organs.numbered(kind_numbers(own_kinds))
        colours = np.round(255 * srgb(world.colours))
        columns = (*world.points.T, *world.normals.T, *colours.T, world.ids, kinds[world.organ])
        vertices.append(ply_vertices([*columns, number, *world.uv.T]))
        faces.append(np.empty(len(world.triangles), _FACE))
        faces[-1]["corners"], faces[-1]["vertices"] = 3, world.triangles + before
        before += len(world.points)
    with path.open("wb") as file:
        file.write(ply_header(stamp, own_kinds, vertices[0].dtype, before, sum(map(len, faces))))
        file.writelines(part.tobytes() for part in (*vertices, *faces))
