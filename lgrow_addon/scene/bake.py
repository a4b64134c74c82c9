"""Bake a plant into plain Blender data, which plays and renders without the add-on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object, Scene

from ..engine.arrays import Floats, Ints
from ..engine.grain import shape_grain, sweep_grain
from ..engine.meshes import sweep_skin
from ..engine.plant import Plant
from ..engine.preset import Preset, grow
from ..engine.shapes import Shape
from ..engine.tracks import Tracks, sample
from . import datablocks as db
from .ground import lay_ground
from .growth_nodes import SIGNAL, growth_group
from .materials import flat_material
from .nodes import add_modifier
from .placing import place_beside
from .plants import (
    GROUND,
    LABELS,
    LEGEND,
    PLANT,
    check_plant,
    last_day_of,
    plants_in,
    put_last,
    remember,
)
from .timeline import FRAMES_PER_DAY, FRAMES_PER_SECOND, check_pace, fit_frame_range, key_age
from .viewports import hide_startup_cube

# Brightness from midrib to margin. A pale rib and a dark edge tell overlapping leaves apart.
_TONES = ((0.0, 0.08, 0.8, 1.0), (1.75, 0.95, 1.05, 0.55))
_NEVER = 1e9


def _tone(across: Floats) -> Floats:
    return np.nan_to_num(np.interp(np.abs(across), *_TONES), nan=1.0)


def _materials(plant: Plant) -> tuple[list[Material], Ints]:
    """A material for each kind of organ, and each organ's index among them."""
    kinds, eldest, index = np.unique(plant.organs.kind, return_index=True, return_inverse=True)
    colours = plant.organs.colour.at(np.array([float(plant.last_day)])).reshape(-1, 3)[eldest]
    pairs = zip(kinds, colours, strict=True)
    return [flat_material(kind, tuple(rgb)) for kind, rgb in pairs], index


def _sweep_mesh(
    name: str, plant: Plant, tracks: Tracks, materials: list[Material], slot: Ints
) -> Mesh:
    skin = sweep_skin(plant)
    organ = plant.frames.organ[skin.frame]
    attributes = {
        "track": np.searchsorted(tracks.frame, skin.frame),
        "organ": plant.organs.id[organ],
        "tone": _tone(skin.across),
        "facing": skin.normal,
        "grain": sweep_grain(plant, skin),
    }
    mesh = db.new_mesh(name, skin.local, skin.triangles, attributes)
    db.set_attribute(mesh, "material_index", slot[organ[skin.triangles[:, 0]]], "FACE")
    return db.dress(mesh, *materials)


def _shape_mesh(name: str, shape: Shape, material: Material) -> Mesh:
    attributes = {"tone": _tone(shape.across), "facing": shape.normals, "grain": shape_grain(shape)}
    return db.dress(db.new_mesh(name, shape.vertices, shape.triangles, attributes), material)


def bake(name: str, plant: Plant, tracks: Tracks) -> Object:
    """An object, in no scene yet, that shows the plant at its Age."""
    materials, slot = _materials(plant)
    organ, shape = plant.frames.organ[tracks.frame], plant.frames.shape[tracks.frame]
    surfaces = shape >= 0
    pairs, pair = np.unique(
        np.stack([shape, slot[organ]], axis=1)[surfaces], axis=0, return_inverse=True
    )
    shape[surfaces] = pair.ravel()

    track_columns = {
        "offset": tracks.offset,
        "appears": tracks.appears,
        "vanishes": np.minimum(tracks.vanishes, _NEVER),
        "shape": shape,
        "organ": plant.organs.id[organ],
    }
    key_columns = {
        "turn": tracks.rotation,
        "size": tracks.scale[:, [0, 1, 1]] * db.METRES_PER_MM,
        "tint": tracks.colour,
        **{SIGNAL + name: np.nan_to_num(each, nan=-1) for name, each in tracks.signals.items()},
    }
    tables = {
        "Days": db.new_mesh(
            f"{name} days", np.zeros((len(tracks.days), 3)), (), {"day": tracks.days}
        ),
        "Tracks": db.new_mesh(f"{name} tracks", np.zeros((len(organ), 3)), (), track_columns),
        "Keys": db.new_mesh(f"{name} keys", tracks.position * db.METRES_PER_MM, (), key_columns),
    }
    shapes = [
        _shape_mesh(f"{name} shape", plant.shapes[index], materials[kind]) for index, kind in pairs
    ]
    obj = db.mark(bpy.data.objects.new(name, _sweep_mesh(name, plant, tracks, materials, slot)))
    inputs = {key: db.table_object(mesh) for key, mesh in tables.items()}
    add_modifier(
        obj, growth_group(), {**inputs, "Shapes": db.shape_collection(f"{name} shapes", shapes)}
    )
    return obj


@contextmanager
def planting(scene: Scene, frames_per_day: float) -> Iterator[Callable[[Object], None]]:
    """Add to a scene all or nothing. The block hands its finished object to what this yields."""
    others = plants_in(scene)

    def place(obj: Object) -> None:
        put_last(obj, others)
        key_age(obj, last_day_of(obj), frames_per_day)
        place_beside(obj, others)
        lay_ground(scene)

    with db.all_or_nothing():
        yield place
    fit_frame_range(scene)
    if not others:
        scene.render.fps, scene.render.fps_base = FRAMES_PER_SECOND, 1.0
        hide_startup_cube(scene)


def add_plant(
    scene: Scene, preset: Preset, *, seed: int | None = None, frames_per_day: float = FRAMES_PER_DAY
) -> Object:
    """Grow a plant, bake it, and stand it on the ground to the right of any others.

    Day d falls on frame `d * frames_per_day`, and the scene's frame range is set to match.
    """
    return add_grown(scene, preset, seed, grow(preset, seed), frames_per_day)


def add_grown(
    scene: Scene, preset: Preset, seed: int | None, plant: Plant, frames_per_day: float
) -> Object:
    """Do as `add_plant` does, with the plant that this preset and seed have already grown."""
    check_pace(plant.last_day, frames_per_day)
    tracks = sample(plant)
    with planting(scene, frames_per_day) as place:
        obj = db.mark(bake(preset.name, plant, tracks), PLANT)
        scene.collection.objects.link(obj)
        remember(obj, preset, seed, plant)
        place(obj)
    return obj


def remove_plant(obj: Object) -> None:
    """Remove a plant with its labels and its data. The ground shrinks to those left."""
    check_plant(obj)
    scenes = list(obj.users_scene)
    db.remove([obj, *(child for child in obj.children if db.role_of(child) in (LABELS, LEGEND))])
    for scene in scenes:
        if plants_in(scene):
            lay_ground(scene)
            fit_frame_range(scene)
        else:
            db.remove(db.with_role(scene, GROUND))
