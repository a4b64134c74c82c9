"""FBX, in which plants grow by bones. A worker process writes it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from ...engine.animation.export_scene import ExportedPlant, ExportScene
from ...engine.animation.skinning import Bones, skin_steps
from ...engine.base.progress import Steps
from ...engine.display.coloured_mesh import WorldMesh
from ...formats.exports import check_still_size
from . import worker

_Part = tuple[ExportedPlant, WorldMesh, Bones | None]


def _arrays(parts: Iterable[_Part]) -> Iterator[NDArray[Any]]:
    for exported, mesh, bones in parts:
        yield from (*mesh, exported.plant_mesh.plant.organs.kind, *(bones or ()))


def write_steps(export_scene: ExportScene, path: Path) -> Steps[None]:
    """Write an FBX file. A plant that does not move has no armature."""
    plants = export_scene.exported_plants
    for each in plants:
        each.check_places("FBX")
    check_still_size(
        replace(export_scene, exported_plants=[each for each in plants if not each.moves]), path
    )
    skins = yield from skin_steps([each for each in plants if each.moves])
    parts: list[_Part] = []
    for each in plants:
        mesh, bones = skins.get(each) or (next(each.meshes()), None)
        if len(mesh.points):
            parts.append((each, mesh, bones))
    entries = [
        {"name": each.preset.name, "places": each.places.tolist(), "skinned": bool(bones)}
        for each, _, bones in parts
    ]
    yield from worker.write_steps(export_scene, path, {"plants": entries}, _arrays(parts))
