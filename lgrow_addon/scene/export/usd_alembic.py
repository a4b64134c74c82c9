"""USD and Alembic, which hold a mesh for each frame. A worker process writes them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import bpy
from numpy.typing import NDArray

from ...engine.animation.export_scene import ExportScene
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ..blender import compat
from . import worker

MAX_VERTICES = 20_000_000  # on all frames together
_FRAMES_PER_DAY = (2, 1, 0.5, 0.2, 0.1, 0.05, 0.02)


def is_available(suffix: str) -> bool:
    """Whether this Blender was built with a format. Debian's, for one, has neither."""
    return bool(getattr(bpy.app.build_options, "alembic" if suffix.lower() == ".abc" else "usd"))


def check_available(path: Path) -> None:
    """Refuse a format that this Blender lacks."""
    if not is_available(path.suffix):
        name = "Alembic" if path.suffix.lower() == ".abc" else "USD"
        raise LGrowError(
            f"{path}: this Blender was built without {name}. "
            "Export a .glb file, or use the Blender from blender.org."
        )


def reduced_rate(export: ExportScene) -> float | None:
    """Fewer frames a day, if the frames of an evenly timed growth would be over the limit."""
    if export.frames < 2 or (vertices := export.vertices()) <= MAX_VERTICES:
        return None
    rate = (export.frames - 1) / max(each.days[-1] for each in export.exported_plants)
    return next((r for r in _FRAMES_PER_DAY if r / rate * vertices <= 0.95 * MAX_VERTICES), None)


def _meshes(export_scene: ExportScene) -> Iterator[Progress | NDArray[Any]]:
    frames = export_scene.frames
    meshes = [each.meshes() for each in export_scene.exported_plants]
    for frame in range(frames):
        yield Progress("Writing", frame, frames)
        for mesh in map(next, meshes):
            yield from (mesh.points, mesh.triangles, mesh.colours, mesh.ids, mesh.uv)


def write_steps(export_scene: ExportScene, path: Path) -> Steps[None]:
    """Write a USD or an Alembic file. Closed early, it leaves all as it was."""
    if (vertices := export_scene.vertices()) > MAX_VERTICES:
        raise LGrowError(
            f"{path}: its frames would hold {vertices:,} vertices, and the limit is "
            f"{MAX_VERTICES:,}. Lower the frames per day, take fewer days or plants, "
            "or export a .glb file."
        )
    plants = export_scene.exported_plants
    job = {
        "material": compat.usd_materials_read_colours(),
        "plants": [{"name": each.preset.name, "places": each.places.tolist()} for each in plants],
    }
    yield from worker.write_steps(export_scene, path, job, _meshes(export_scene))
