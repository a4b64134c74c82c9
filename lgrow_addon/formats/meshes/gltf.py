"""Binary glTF 2.0, in which plants grow by morph targets."""

import json
import struct
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.animation.export_scene import ExportedPlant, ExportScene
from ...engine.animation.morph_targets import MorphGroup, morph_steps, tick_for
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ...engine.display.coloured_mesh import WorldMesh
from ..constants import SOFTWARE

MAX_NODES = 200_000
_DRAW_CALL_COST = 10_000  # in morph target vertices, which one more mesh must save
_Y_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]], np.float32)
_COMPONENTS = {"uint16": 5123, "uint32": 5125, "float32": 5126}
_VERTICES, _INDICES = 34962, 34963  # ARRAY_BUFFER and ELEMENT_ARRAY_BUFFER
_MATERIAL = {
    "name": "LGrow plant",
    "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.7},
    "doubleSided": True,
}
_Part = tuple[int, int | None]  # a mesh, and its animation sampler if it has one


def _y_up(vectors: Floats) -> Floats:
    return vectors.astype(np.float32) @ _Y_UP[:3, :3].T


class _GltfBuilder:
    """The lists of a glTF file, and the bytes that they point to."""

    def __init__(self) -> None:
        self.lists: dict[str, list[Any]] = defaultdict(list)
        self.chunks: list[bytes] = []
        self.size = 0

    def add(self, kind: str, entry: Any) -> int:
        self.lists[kind].append(entry)
        return len(self.lists[kind]) - 1

    def array(self, values: NDArray[Any], target: int = 0, *, bounded: bool = False) -> int:
        """Store (n,) or (n, 3) values, and return their accessor."""
        data = values.tobytes()
        view = {"buffer": 0, "byteOffset": self.size, "byteLength": len(data)}
        self.chunks.append(data + bytes(-len(data) % 4))
        self.size += len(self.chunks[-1])
        accessor: dict[str, Any] = {
            "bufferView": self.add("bufferViews", view | ({"target": target} if target else {})),
            "componentType": _COMPONENTS[values.dtype.name],
            "count": len(values),
            "type": "VEC3" if values.ndim > 1 else "SCALAR",
        }
        if bounded:
            columns = values.reshape(len(values), -1).T
            accessor["min"] = [float(column.min()) for column in columns]
            accessor["max"] = [float(column.max()) for column in columns]
        return self.add("accessors", accessor)

    def mesh(self, name: str, world: WorldMesh, group: MorphGroup | None = None) -> int:
        indices = world.triangles.ravel().astype("<u2" if len(world.points) < 65535 else "<u4")
        primitive: dict[str, Any] = {
            "attributes": {
                "POSITION": self.array(_y_up(world.points), _VERTICES, bounded=True),
                "NORMAL": self.array(_y_up(world.normals), _VERTICES),
                "COLOR_0": self.array(world.colours.astype("<f4"), _VERTICES),
                "_ORGAN": self.array(world.ids.astype("<f4"), _VERTICES),
            },
            "indices": self.array(indices, _INDICES),
            "material": 0,
        }
        mesh: dict[str, Any] = {"name": name, "primitives": [primitive]}
        if group:
            primitive["targets"] = [
                {"POSITION": self.array(_y_up(shape - world.points), _VERTICES, bounded=True)}
                for shape in group.shapes
            ]
            mesh["extras"] = {"targetNames": [f"Day {day:.3f}" for day in group.days]}
            mesh["weights"] = [0] * (len(group.days) - 1) + [1]  # for a viewer that does not play
        return self.add("meshes", mesh)

    def sampler(self, seconds: Floats, weights: Floats) -> int:
        times, first = np.unique(seconds.astype("<f4"), return_index=True)
        output = self.array(weights[first].astype("<f4").ravel())
        return self.add("samplers", {"input": self.array(times, bounded=True), "output": output})

    def add_copies(self, exported: ExportedPlant, meshes: list[_Part]) -> list[int]:
        """Add a node for each copy, above a node for each mesh with its sampler."""
        roots, name = [], exported.preset.name
        for place in exported.places:
            children = [self.add("nodes", {"name": name, "mesh": mesh}) for mesh, _ in meshes]
            self.lists["channels"] += [
                {"sampler": sampler, "target": {"node": node, "path": "weights"}}
                for node, (_, sampler) in zip(children, meshes, strict=True)
                if sampler is not None
            ]
            root: dict[str, Any] = {"name": exported.preset.legend}
            if not np.array_equal(place, np.eye(4)):
                root["matrix"] = (_Y_UP @ place @ _Y_UP.T).T.ravel().tolist()
            roots.append(self.add("nodes", root | ({"children": children} if children else {})))
        return roots

    def write(self, path: Path, roots: list[int], stamp: str) -> None:
        samplers, channels = (self.lists.pop(kind, []) for kind in ("samplers", "channels"))
        if channels:
            self.add("animations", {"name": "Growth", "samplers": samplers, "channels": channels})
        document = {
            "asset": {"version": "2.0", "generator": SOFTWARE, "extras": {"lgrow_stamp": stamp}},
            "scene": 0,
            # Blender's importer shows a scene's extras, and not the asset's.
            "scenes": [{"nodes": roots, "extras": {"lgrow_stamp": stamp}}],
            "materials": [_MATERIAL],
            "buffers": [{"byteLength": self.size}],
            **self.lists,
        }
        text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode()
        text += b" " * (-len(text) % 4)
        with path.open("wb") as file:
            file.write(struct.pack("<4sII", b"glTF", 2, 28 + len(text) + self.size))
            file.write(struct.pack("<I4s", len(text), b"JSON") + text)
            file.write(struct.pack("<I4s", self.size, b"BIN\0"))
            file.writelines(self.chunks)


def _check_orthogonal(exported: ExportedPlant) -> None:
    axes = exported.places[:, :3, :3]
    products = axes.transpose(0, 2, 1) @ axes
    squares = products.diagonal(axis1=1, axis2=2)
    shear = np.abs(products - squares[:, None] * np.eye(3)).max()
    if not squares.all() or shear > 1e-5 * squares.max():
        raise LGrowError(
            f"{exported.preset.name} is scaled so that glTF cannot place it. "
            "Give it one scale, which is not 0, along X, Y and Z."
        )


def write_steps(export: ExportScene, path: Path, stamp: str) -> Steps[None]:
    """Write a .glb file, whose first frame is at 0 seconds."""
    builder, roots, spent = _GltfBuilder(), [], 0
    frames = np.arange(export.frames, dtype=float)
    for exported in export.exported_plants:
        _check_orthogonal(exported)
        meshes: list[_Part] = []
        if exported.moves:
            tick = tick_for(exported.ages)
            groups = yield from morph_steps(exported.plant_mesh, tick, _DRAW_CALL_COST, spent)
            for group in groups:
                yield Progress("Writing", len(meshes), len(groups))
                moments, weights = group.weights(frames, exported.ages)
                sampler = builder.sampler(moments / export.frames_per_second, weights)
                meshes.append((builder.mesh(exported.preset.name, group.basis, group), sampler))
                spent += group.shapes.size // 3
        elif len((world := exported.plant_mesh.at(exported.days[0])).points):
            meshes.append((builder.mesh(exported.preset.name, world), None))
        if len(builder.lists["nodes"]) + len(exported.places) * (len(meshes) + 1) > MAX_NODES:
            raise LGrowError(
                f"the plants need more than {MAX_NODES:,} glTF nodes. "
                "Give the plot fewer plants, or export one day."
            )
        roots += builder.add_copies(exported, meshes)
    builder.write(path, roots, stamp)
