"""The formats in which grown plants leave LGrow, and the writing of those that need no Blender."""

from collections.abc import Collection
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..engine.animation.export_scene import ExportScene, export_scene_steps
from ..engine.base.argument_types import check_types
from ..engine.base.errors import LGrowError
from ..engine.base.progress import Steps, finish
from ..engine.model.preset import Preset
from .disk.staging import check_writable, staged_file
from .meshes import gltf, obj_ply
from .metadata import stamp
from .structures import write_structure
from .web import page

MAX_STILL_VERTICES = 10_000_000


class Format(NamedTuple):
    """What a kind of file can hold."""

    name: str
    meaning: str
    animated: bool = False
    meshed: bool = True  # or else one plant's structure
    dated: bool = False  # whether a last day's file also says when each point grew
    skinned: bool = False  # whether it can hold bones
    needs_blender: bool = False
    player: bool = False  # whether it is a page that shows each plant by itself, in still air

    @property
    def cached(self) -> bool:
        """Whether it holds a mesh for each frame."""
        return self.animated and not (self.skinned or self.player)

    @property
    def timed(self) -> bool:
        """Whether the whole growth is more in it than the last day."""
        return self.animated or self.dated


FORMATS = {
    ".glb": Format(
        "glTF", "Growth by shape keys or bones, for the web, slides and games", True, skinned=True
    ),
    ".fbx": Format(
        "FBX",
        "Growth by bones, for game engines and other 3D programs",
        True,
        skinned=True,
        needs_blender=True,
    ),
    ".usdc": Format("USD", "A mesh for each frame", True, needs_blender=True),
    ".usd": Format("USD", "The same as .usdc", True, needs_blender=True),
    ".usda": Format(
        "USD text", "A mesh for each frame, in a much larger file", True, needs_blender=True
    ),
    ".usdz": Format(
        "USD package", "A mesh for each frame, in an archive", True, needs_blender=True
    ),
    ".abc": Format("Alembic", "A mesh for each frame", True, needs_blender=True),
    ".obj": Format("OBJ", "One day, with a group for each organ"),
    ".ply": Format("PLY", "One day, with each vertex's organ"),
    ".mtg": Format("MTG", "One day of one plant's structure, for OpenAlea", meshed=False),
    ".rsml": Format("RSML", "One plant's roots", meshed=False, dated=True),
    ".html": Format("Web page", "A player that works offline in a browser", True, player=True),
}
_WRITERS = {
    ".glb": gltf.write_steps,
    ".obj": obj_ply.obj_steps,
    ".ply": obj_ply.ply_steps,
    ".html": page.write_steps,
}


def check_format(path: Path) -> Format:
    """The format of a file that is about to be written."""
    if path.suffix.lower() not in FORMATS:
        raise LGrowError(
            f"{path}: LGrow cannot export plants to this kind of file. "
            f"End its name in one of {', '.join(FORMATS)}."
        )
    check_writable(path.parent, [path.name])
    return FORMATS[path.suffix.lower()]


def check_skinned(path: Path, *, skinned: bool) -> None:
    """Refuse bones in a format that has none."""
    if skinned and not ((kind := FORMATS.get(path.suffix.lower())) and kind.skinned):
        raise LGrowError(f"{path}: cannot hold a skinned mesh. Export a .glb or an .fbx file.")


def stamp_of(export: ExportScene, path: Path) -> str:
    """What made a file. One that would show nothing is refused."""
    if not export.vertices():
        raise LGrowError(f"{path}: would be empty. Choose a later day, or hide fewer organs.")
    plants = export.exported_plants
    return stamp(
        [(each.preset, each.seed) for each in plants],
        days=[[float(day) for day in each.days[[0, -1]]] for each in plants],
        copies=[len(each.places) for each in plants],
        frames=export.frames,
        frames_per_second=export.frames_per_second,
        hide=sorted(export.hide),
        nodule_scale=export.nodule_scale,
        **({"wind": True} if any(each.in_wind for each in plants) else {}),
    )


def _write_structure(export: ExportScene, path: Path) -> None:
    first, *others = export.exported_plants
    if others or len(first.places) > 1:
        raise LGrowError(f"{path}: holds one plant. Export each to a file of its own.")
    if export.hide or export.nodule_scale != 1:
        raise LGrowError(f"{path}: holds every organ at its true size. Hide and enlarge none.")
    day = None if export.day is None else float(first.days[0])
    write_structure(path, first.preset, first.plant_mesh.plant, first.seed, day)


def check_still_size(export_scene: ExportScene, path: Path) -> None:
    """Refuse too large a still, in a format that writes each copy out."""
    if (vertices := export_scene.vertices()) > MAX_STILL_VERTICES:
        raise LGrowError(
            f"{path}: would hold {vertices:,} vertices, and the limit is {MAX_STILL_VERTICES:,}. "
            "Take fewer plants, or export a .glb file, in which copies take no room."
        )


def write_steps(export_scene: ExportScene, path: Path) -> Steps[None]:
    """Write a file that needs no Blender. Closed early, it leaves all as it was."""
    kind = check_format(path)
    if not kind.meshed:
        _write_structure(export_scene, path)
        return
    if not kind.animated:
        check_still_size(export_scene, path)
    with staged_file(path) as staged:
        yield from _WRITERS[staged.suffix](export_scene, staged, stamp_of(export_scene, path))


@check_types
def export_plant(
    preset: Preset,
    path: str | PathLike[str],
    *,
    seed: int | None = None,
    day: float | None = None,
    hide: Collection[str] = (),
    nodule_scale: float = 1,
    skinned: bool = False,
) -> None:
    """Grow a plant, and write it in the format that the path's ending names.

    Without `day`, that is its whole growth, or its last day if the format cannot move.
    A `skinned` .glb file grows by bones, and has no morph targets.
    """
    kind = check_format(path := Path(path).expanduser())
    check_skinned(path, skinned=skinned)
    if kind.needs_blender:
        cause = f"only Blender can write {kind.name}. Use lgrow_addon.scene.export_plants."
        raise LGrowError(f"{path}: {cause}")
    steps = export_scene_steps(
        [(preset, None)],
        seed,
        day,
        animated=kind.animated,
        hide=hide,
        nodule_scale=nodule_scale,
        skinned=skinned,
    )
    finish(write_steps(finish(steps), path))
