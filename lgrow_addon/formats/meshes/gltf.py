"""Binary glTF 2.0, in which plants grow by morph targets or by bones."""

import json
import struct
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...engine.animation.export_scene import ExportedPlant, ExportScene
from ...engine.animation.morph_targets import MorphGroup, morph_steps, tick_for
from ...engine.animation.skinning import POSITION, ROTATION, SCALE, Bones, Skin, skin_steps
from ...engine.base import quaternions
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ...engine.display.coloured_mesh import WorldMesh
from ..constants import SOFTWARE

MAX_NODES = 200_000
_DRAW_CALL_COST = 10_000  # in morph target vertices, which one more mesh must save
_Y_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]], np.float32)
_Y_UP_ROTATION = np.array([[1], [-1], [0], [0]]) / 2**0.5
_COMPONENTS = {"uint8": 5121, "uint16": 5123, "uint32": 5125, "float32": 5126}
_TYPES = {(): "SCALAR", (2,): "VEC2", (3,): "VEC3", (4,): "VEC4", (4, 4): "MAT4"}
_VERTICES, _INDICES = 34962, 34963  # ARRAY_BUFFER and ELEMENT_ARRAY_BUFFER
_MATERIAL = {
    "name": "LGrow plant",
    "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.7},
    "doubleSided": True,
}
_Part = tuple[int, int | None]  # a mesh, and its animation sampler if it has one


def _y_up(vectors: Floats) -> Floats:
    return vectors.astype(np.float32) @ _Y_UP[:3, :3].T


def _node_transforms(transforms: Floats) -> dict[str, Floats]:
    """Bones' (n, 10) transforms as nodes have them. Y is up, but a bone keeps its own axes."""
    rotation = quaternions.multiply(_Y_UP_ROTATION, transforms[:, ROTATION].T)
    rotation /= np.linalg.norm(rotation, axis=0)
    return {
        "translation": _y_up(transforms[:, POSITION]),
        "rotation": np.roll(rotation.T, -1, axis=1).astype("<f4"),
        "scale": transforms[:, SCALE].astype("<f4"),
    }


def _inverse_bind_matrices(bones: Bones) -> Floats:
    """Those of the root and of each bone, column by column: (1 + bones, 4, 4)."""
    matrices = np.tile(np.eye(4), (1 + len(bones.rest), 1, 1))
    matrices[1:, :3, :3] = quaternions.matrix(bones.rest[:, ROTATION].T).transpose(2, 0, 1)
    matrices[1:, :3, 3] = bones.rest[:, POSITION]
    matrices[1:] = np.linalg.inv(_Y_UP @ matrices[1:])
    matrices[:, 3] = (0, 0, 0, 1)
    return matrices.transpose(0, 2, 1).astype("<f4")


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
        """Store (n,) or (n, width) values, and return their accessor."""
        data = values.tobytes()
        view = {"buffer": 0, "byteOffset": self.size, "byteLength": len(data)}
        self.chunks.append(data + bytes(-len(data) % 4))
        self.size += len(self.chunks[-1])
        accessor: dict[str, Any] = {
            "bufferView": self.add("bufferViews", view | ({"target": target} if target else {})),
            "componentType": _COMPONENTS[values.dtype.name],
            "count": len(values),
            "type": _TYPES[values.shape[1:]],
        }
        if values.dtype == np.uint8:
            accessor["normalized"] = True
        if bounded:
            columns = values.reshape(len(values), -1).T
            accessor["min"] = [float(column.min()) for column in columns]
            accessor["max"] = [float(column.max()) for column in columns]
        return self.add("accessors", accessor)

    def mesh(self, name: str, world: WorldMesh, group: MorphGroup | None = None) -> int:
        indices = world.triangles.ravel().astype("<u2" if len(world.points) < 65535 else "<u4")
        uv = world.uv * [1, -1] + [0, 1]  # glTF counts from a picture's top
        primitive: dict[str, Any] = {
            "attributes": {
                "POSITION": self.array(_y_up(world.points), _VERTICES, bounded=True),
                "NORMAL": self.array(_y_up(world.normals), _VERTICES),
                "TEXCOORD_0": self.array(uv.astype("<f4"), _VERTICES),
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
            roots.append(self.add_root(exported, place, children))
        return roots

    def add_root(self, exported: ExportedPlant, place: Floats, children: list[int]) -> int:
        root: dict[str, Any] = {"name": exported.preset.legend}
        if not np.array_equal(place, np.eye(4)):
            root["matrix"] = (_Y_UP @ place @ _Y_UP.T).T.ravel().tolist()
        return self.add("nodes", root | ({"children": children} if children else {}))

    def skinned_mesh(self, name: str, skin: Skin) -> int:
        mesh = self.mesh(name, skin.mesh)
        joints = np.zeros((len(skin.mesh.points), 4), "<u2")
        joints[:, 0] = 1 + skin.bones.of_vertex
        weights = np.tile(np.array([255, 0, 0, 0], np.uint8), (len(joints), 1))
        self.lists["meshes"][mesh]["primitives"][0]["attributes"] |= {
            "JOINTS_0": self.array(joints, _VERTICES),
            "WEIGHTS_0": self.array(weights, _VERTICES),
        }
        return mesh

    def bone_samplers(self, bones: Bones, frames_per_second: float) -> list[dict[str, int]]:
        """For each bone, a sampler for each part of its transform."""
        seconds = (bones.frames / frames_per_second).astype("<f4")
        parts, samplers = _node_transforms(bones.transforms), []
        for keys in bones.rows():
            times = self.array(seconds[keys], bounded=True)
            samplers.append(
                {
                    path: self.add("samplers", {"input": times, "output": self.array(values[keys])})
                    for path, values in parts.items()
                }
            )
        return samplers

    def add_skinned_copies(self, exported: ExportedPlant, skin: Skin, rate: float) -> list[int]:
        """Add joints for each copy. Its mesh is a root too, as only its joints can place it."""
        name, bones, roots = exported.preset.name, skin.bones, []
        mesh, samplers = self.skinned_mesh(name, skin), self.bone_samplers(bones, rate)
        binds = self.array(_inverse_bind_matrices(bones))
        # A viewer that does not play shows the last frame.
        last = _node_transforms(bones.transforms[bones.counts.cumsum() - 1])
        nodes = [
            {"name": str(bone)} | {path: values[index].tolist() for path, values in last.items()}
            for index, bone in enumerate(bones.names)
        ]
        for place in exported.places:
            joints = [self.add("nodes", node) for node in nodes]
            self.lists["channels"] += [
                {"sampler": sampler, "target": {"node": joint, "path": path}}
                for joint, own in zip(joints, samplers, strict=True)
                for path, sampler in own.items()
            ]
            root = self.add("nodes", {"name": "root", "children": joints})
            entry = {"joints": [root, *joints], "skeleton": root, "inverseBindMatrices": binds}
            skinned = {"name": name, "mesh": mesh, "skin": self.add("skins", entry)}
            if np.linalg.det(place) < 0:  # Blender turns the bones of a mirrored armature round
                root = self.add("nodes", {"name": "armature", "children": [root]})
            roots += [self.add_root(exported, place, [root]), self.add("nodes", skinned)]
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


def write_steps(export: ExportScene, path: Path, stamp: str) -> Steps[None]:
    """Write a .glb file, whose first frame is at 0 seconds."""
    builder, roots, spent = _GltfBuilder(), [], 0
    frames = np.arange(export.frames, dtype=float)
    plants, skins = export.exported_plants, {}
    for exported in plants:
        exported.check_places("glTF")
    if skinned := export.skinned or any(each.sways for each in plants):
        skins = yield from skin_steps([each for each in plants if each.moves])
    for number, exported in enumerate(plants):
        meshes: list[_Part] = []
        if exported in skins:
            yield Progress("Writing", number, len(plants))
            roots += builder.add_skinned_copies(exported, skins[exported], export.frames_per_second)
            continue
        if exported.moves and not skinned:
            tick = tick_for(exported.ages)
            groups = yield from morph_steps(exported.plant_mesh, tick, _DRAW_CALL_COST, spent)
            for group in groups:
                yield Progress("Writing", len(meshes), len(groups))
                moments, weights = group.weights(frames, exported.ages)
                sampler = builder.sampler(moments / export.frames_per_second, weights)
                meshes.append((builder.mesh(exported.preset.name, group.basis, group), sampler))
                spent += group.shapes.size // 3
        elif len((world := next(exported.meshes())).points):
            meshes.append((builder.mesh(exported.preset.name, world), None))
        if len(builder.lists["nodes"]) + len(exported.places) * (len(meshes) + 1) > MAX_NODES:
            raise LGrowError(
                f"the plants need more than {MAX_NODES:,} glTF nodes. "
                "Give the plot fewer plants, or export one day."
            )
        roots += builder.add_copies(exported, meshes)
    builder.write(path, roots, stamp)
