"""One day of some plants as Wavefront OBJ or as PLY, with the id of every organ."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..engine.arrays import Floats, Ints
from ..engine.drawing import Solid
from ..engine.exhibits import Exhibit, Specimen
from ..engine.false_colours import KINDS
from ..engine.steps import Progress, Steps
from .stamps import SOFTWARE

# Readers limit a line's length, strip its spaces, and carry it on if it ends in a backslash.
_LINE = re.compile(r".{1,200}(?<![ \\])(?! )|.+?(?<![ \\])(?! )")
_PLY_TYPES = {"<f4": "float", "u1": "uchar", "<i4": "int"}
_VERTEX = [
    *((name, "<f4") for name in ("x", "y", "z", "nx", "ny", "nz")),
    *((name, "u1") for name in ("red", "green", "blue")),
    *(("organ", "<i4"), ("kind", "u1"), ("plant", "<i4")),
]
_FACE = np.dtype([("corners", "u1"), ("vertices", "<i4", 3)])


def _srgb(linear: Floats) -> Floats:
    return np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def _comments(stamp: str, up: str) -> Iterator[str]:
    yield f"{SOFTWARE}. Metres, {up} up. Joined, the lgrow_stamp lines say in JSON what made this."
    # Some readers take these words for the header's end wherever they stand.
    for line in _LINE.findall(stamp.replace("end_header", r"end\u005fheader")):
        yield f"lgrow_stamp {line}"


def _lines(form: str, rows: Floats | Ints) -> str:
    return (form * len(rows)) % tuple(rows.ravel().tolist())


def _groups(specimen: Specimen, solid: Solid, before: int) -> Iterator[tuple[str, str]]:
    """Each organ's name and faces."""
    first = solid.triangles[:, 0]
    order = np.argsort(solid.organ[first], kind="stable")
    for faces in np.split(order, np.flatnonzero(np.diff(solid.organ[first[order]])) + 1):
        if len(faces):
            vertex = first[faces[0]]
            kind = specimen.drawing.plant.organs.kind[solid.organ[vertex]]
            corners = (solid.triangles[faces] + before + 1).repeat(2, axis=1)
            yield f"{kind}_{solid.ids[vertex]}", _lines("f %d//%d %d//%d %d//%d\n", corners)


def obj_steps(exhibit: Exhibit, path: Path, stamp: str) -> Steps[None]:
    """Write an object for each plant, and in it a group such as `blade_12` for each organ."""
    plants, before = sum(len(each.places) for each in exhibit.specimens), 0
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(f"# {line}\n" for line in _comments(stamp, "Y"))
        for number, (specimen, solid) in enumerate(exhibit.solids(), 1):
            yield Progress("Writing", number - 1, plants)
            points, normals = (each[:, [0, 2, 1]] * [1, 1, -1] for each in solid[:2])
            name = re.sub(r"[^\w-]+", "_", specimen.preset.name, flags=re.ASCII)
            file.write(f"o plant{number}_{name}\n")
            rows = np.hstack([points, _srgb(solid.colours)])
            file.write(_lines("v %.6f %.6f %.6f %.3f %.3f %.3f\n", rows))
            file.write(_lines("vn %.3f %.3f %.3f\n", normals))
            prefix = f"plant{number}_" * (plants > 1)
            for group, faces in _groups(specimen, solid, before):
                file.write(f"g {prefix}{group}\n{faces}")
            before += len(points)


def ply_steps(exhibit: Exhibit, path: Path, stamp: str) -> Steps[None]:
    """Write one binary mesh, whose vertices say their organ, its kind and its plant."""
    plants, before = sum(len(each.places) for each in exhibit.specimens), 0
    vertices, faces, codes = [], [], {kind: code for code, kind in enumerate(KINDS, 1)}
    for number, (specimen, solid) in enumerate(exhibit.solids(), 1):
        yield Progress("Writing", number - 1, plants)
        kinds = np.array([codes.get(kind, 0) for kind in specimen.drawing.plant.organs.kind])
        colours = np.round(255 * _srgb(solid.colours))
        columns = (*solid.points.T, *solid.normals.T, *colours.T, solid.ids, kinds[solid.organ])
        vertices.append(np.empty(len(solid.points), _VERTEX))
        for (name, _), column in zip(_VERTEX, (*columns, number), strict=True):
            vertices[-1][name] = column
        faces.append(np.empty(len(solid.triangles), _FACE))
        faces[-1]["corners"], faces[-1]["vertices"] = 3, solid.triangles + before
        before += len(solid.points)
    header = [
        *("ply", "format binary_little_endian 1.0"),
        *(f"comment {line}" for line in _comments(stamp, "Z")),
        "comment kind " + " ".join(f"{code}={kind}" for kind, code in codes.items()),
        f"element vertex {before}",
        *(f"property {_PLY_TYPES[kind]} {name}" for name, kind in _VERTEX),
        f"element face {sum(map(len, faces))}",
        *("property list uchar int vertex_indices", "end_header", ""),
    ]
    with path.open("wb") as file:
        file.write("\n".join(header).encode("ascii"))
        file.writelines(part.tobytes() for part in (*vertices, *faces))
