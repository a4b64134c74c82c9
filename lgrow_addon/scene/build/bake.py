"""Bake a plant into plain Blender data, which plays and renders without the add-on."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object, Scene

from ...engine.animation.frame_rate import FRAMES_PER_SECOND, check_frames_per_day
from ...engine.animation.instance_tracks import InstanceTracks
from ...engine.animation.tracks import Tracks, sample, sample_steps
from ...engine.base.arrays import Floats, Ints
from ...engine.base.progress import Progress, Steps, finish
from ...engine.display.coloured_mesh import brightness_of
from ...engine.display.texture_coordinates import shape_uv, sweep_uv
from ...engine.model.growing import grow
from ...engine.model.preset import Preset
from ...engine.plant.meshes import sweep_mesh
from ...engine.plant.tables import Plant
from ...engine.shapes.surfaces import Shape
from ..appearance.ground import lay_ground
from ..appearance.lighting import remove_lights
from ..blender import compat
from ..blender import datablocks as db
from ..blender.materials import flat_material, note_kind
from ..blender.node_builder import add_modifier, modifier_of
from ..plant.growth_nodes import SIGNAL, growth_group, shining_through, tree_group
from ..plant.placement import place_beside
from ..plant.state import (
    GROUND,
    PARTS,
    PLANT,
    baked_mesh,
    check_plant,
    last_day_of,
    parts_of,
    plants_in,
    put_last,
    store_plant,
)
from ..plant.timeline import fit_frame_range, key_age, pace_in
from ..plant.viewport_instances import Swatch, swatches_for
from ..views.cameras import CAMERAS
from ..views.viewports import hide_startup_cube

_NEVER = 1e9


def _materials(plant: Plant, kept: Iterable[Material | None]) -> tuple[list[Material], Ints]:
    """A material for each kind of organ, and each organ's index among them."""
    kinds, eldest, index = np.unique(plant.organs.kind, return_index=True, return_inverse=True)
    colours = plant.organs.tint(np.array([float(plant.last_day)]))[eldest, :, 0]
    pairs, old = zip(kinds, colours, strict=True), {db.role_of(m): m for m in kept if m}
    materials = [old.get(kind) or flat_material(kind, tuple(rgb)) for kind, rgb in pairs]
    for material in materials:
        note_kind(material, plant.organs.own_kinds)
    return materials, index


def _sweep_mesh(
    name: str, plant: Plant, tracks: Tracks, materials: list[Material], slot: Ints
) -> Mesh:
    skin = sweep_mesh(plant)
    organ = plant.frames.organ[skin.frame]
    attributes = {
        "track": np.searchsorted(tracks.frame, skin.frame),
        "organ": plant.organs.id[organ],
        "tone": brightness_of(skin.across),
        "facing": skin.normal,
        "grain": sweep_uv(plant, skin),
    }
    mesh = db.new_mesh(name, skin.local, skin.triangles, attributes)
    db.set_attribute(mesh, "material_index", slot[organ[skin.triangles[:, 0]]], "FACE")
    return db.dress(mesh, *materials)


def _shape_mesh(name: str, shape: Shape, material: Material, swatch: Swatch | None = None) -> Mesh:
    attributes = {
        "tone": brightness_of(shape.across) if shape.brightness is None else shape.brightness,
        "facing": shape.normals,
        "grain": shape_uv(shape),
        **({} if shape.vertex_colour is None else {"dye": shape.vertex_colour}),
    }
    mesh = db.new_mesh(name, shape.vertices, shape.triangles, attributes)
    if swatch:
        db.set_attribute(mesh, "tint", np.tile(swatch.tint, (len(shape.vertices), 1)))
        unlit = attributes["tone"][:, None] * swatch.tint + attributes.get("dye", 0)
        db.set_colour(mesh, unlit * shining_through(shape.normals, swatch.sun)[:, None])
    return db.dress(mesh, material)


def _table(name: str, columns: Mapping[str, Floats | Ints]) -> Object:
    return db.table_object(db.new_mesh(name, np.zeros((len(columns["organ"]), 3)), (), columns))


def _keys(name: str, keys: Tracks | InstanceTracks, more: Mapping[str, Floats | Ints]) -> Object:
    # Wood is round, and nodes read one number as the same along every axis.
    wood = isinstance(keys, Tracks) and keys.instance_tracks
    mesh = db.new_mesh(name, keys.position * db.METRES_PER_MM)
    size = keys.scale[:, 0] if wood else keys.scale[:, [0, 1, 1]]
    db.set_attribute(mesh, "size", size * db.METRES_PER_MM)
    del size  # there may be millions of keys
    for key, values in {"turn": keys.rotation, "tint": keys.colour, **more}.items():
        db.set_attribute(mesh, key, values)
    return db.table_object(mesh)


def bake(name: str, plant: Plant, tracks: Tracks, kept: Iterable[Material | None] = ()) -> Object:
    """An object, in no scene yet, that shows the plant at its Age, in `kept` materials or new."""
    materials, slot = _materials(plant, kept)
    organ, shape = plant.frames.organ, plant.frames.shape.copy()
    # A shape gets a mesh for each kind of organ that has it.
    pairs, shape[shape >= 0] = np.unique(
        (shape * len(materials) + slot[organ])[shape >= 0], return_inverse=True
    )
    dressed = [
        (plant.shapes[index], materials[kind])
        for index, kind in zip(*np.divmod(pairs, len(materials)), strict=True)
    ]
    shapes = [_shape_mesh(f"{name} shape", *pair) for pair in dressed]

    def showing(frames: Ints) -> dict[str, Floats | Ints]:
        appears, vanishes = (days[organ[frames]] for days in plant.organs.shown)
        return {
            "appears": appears,
            "vanishes": np.minimum(vanishes, _NEVER),
            "shape": shape[frames],
            "organ": plant.organs.id[organ[frames]],
        }

    days = db.new_mesh(f"{name} days", np.zeros((len(tracks.days), 3)), (), {"day": tracks.days})
    signals = {SIGNAL + key: np.nan_to_num(each, nan=-1) for key, each in tracks.signals.items()}
    inputs = {
        "Days": db.table_object(days),
        "Tracks": _table(f"{name} tracks", {"offset": tracks.offset, **showing(tracks.frame)}),
        "Keys": _keys(f"{name} keys", tracks, signals),
        "Shapes": db.shape_collection(f"{name} shapes", shapes),
    }
    if instance_tracks := tracks.instance_tracks:
        ends = instance_tracks.keys.cumsum()
        runs = {
            "track": instance_tracks.node,
            "first": ends - instance_tracks.keys,
            "last": ends - 1,
        }
        inputs["Riders"] = _table(f"{name} riders", {**runs, **showing(instance_tracks.frame)})
        swatches, nearest = swatches_for(instance_tracks, shape[instance_tracks.frame])
        meshes = [_shape_mesh(f"{name} swatch", *dressed[each.shape], each) for each in swatches]
        inputs["Swatches"] = db.shape_collection(f"{name} swatches", meshes)
        more: dict[str, Floats | Ints] = {"day": instance_tracks.day, "shape": nearest}
        inputs["Rider Keys"] = _keys(f"{name} rider keys", instance_tracks, more)
    obj = db.mark(bpy.data.objects.new(name, _sweep_mesh(name, plant, tracks, materials, slot)))
    add_modifier(obj, tree_group() if instance_tracks else growth_group(), inputs)
    return obj


def show_as(obj: Object, baked: Object) -> None:
    """Give an object the mesh and the tables of another of its species."""
    ours, theirs = modifier_of(obj), modifier_of(baked)
    obj.data = baked_mesh(baked)
    if ours and theirs:
        for name in compat.pointer_inputs(theirs):
            compat.set_input(ours, name, compat.get_input(theirs, name))
    obj.update_tag()


def growth_steps(preset: Preset, seed: int | None) -> Steps[tuple[Plant, Tracks]]:
    """All that is slow in a bake. It touches no Blender data, so it can be dropped at any step."""
    yield Progress("Growing", 0, 1)
    plant = grow(preset, seed)
    return plant, (yield from sample_steps(plant))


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
    scene: Scene, preset: Preset, *, seed: int | None = None, frames_per_day: float | None = None
) -> Object:
    """Grow a plant, bake it, and stand it on the ground to the right of any others.

    Day d falls on frame `d * frames_per_day`, and the scene's frame range is set to match.
    """
    return finish(plant_steps(scene, preset, seed, frames_per_day))


def plant_steps(
    scene: Scene, preset: Preset, seed: int | None, frames_per_day: float | None
) -> Steps[Object]:
    """Do as `add_plant` does, a little at a time. Only the last step changes the scene."""
    check_frames_per_day(
        preset.values["plant.days"], pace := pace_in(scene, preset, frames_per_day)
    )
    plant, tracks = yield from growth_steps(preset, seed)
    return _add_baked(scene, preset, seed, plant, tracks, pace)


def add_grown(
    scene: Scene, preset: Preset, seed: int | None, plant: Plant, frames_per_day: float
) -> Object:
    """Do as `add_plant` does, with the plant that this preset and seed have already grown."""
    check_frames_per_day(plant.last_day, frames_per_day)
    return _add_baked(scene, preset, seed, plant, sample(plant), frames_per_day)


def _add_baked(
    scene: Scene, preset: Preset, seed: int | None, plant: Plant, tracks: Tracks, pace: float
) -> Object:
    with planting(scene, pace) as place:
        obj = db.mark(bake(preset.name, plant, tracks), PLANT)
        scene.collection.objects.link(obj)
        store_plant(obj, preset, seed, plant)
        place(obj)
    return obj


def remove_plant(obj: Object) -> None:
    """Remove a plant with its labels and its data. The ground shrinks to those left."""
    check_plant(obj)
    scenes = list(obj.users_scene)
    db.remove([obj, *parts_of(obj)])
    for scene in scenes:
        tidy_up(scene)


def _strays(scene: Scene) -> list[Object]:
    return [obj for obj in scene.objects if db.role_of(obj) in PARTS and not obj.parent]


def has_remains(scene: Scene) -> bool:
    """Whether a deleted plant has left anything behind."""
    return bool(_strays(scene) or db.unused())


def tidy_up(scene: Scene) -> bool:
    """Clear away what a deleted plant has left behind. Return whether that was any object."""
    plants, strays = plants_in(scene), _strays(scene)
    db.remove([*strays, *(part for obj in strays for part in parts_of(obj))])
    if plants:
        lay_ground(scene)
        fit_frame_range(scene)
    else:
        remove_lights(scene)
        roles = (GROUND, *CAMERAS.values())
        db.remove([obj for role in roles for obj in db.with_role(scene, role)])
    return bool(strays)
