"""Bake a plant into plain Blender data, which plays and renders without the add-on."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Material, Mesh, Object, Scene

from ...engine.animation.frame_rate import FRAMES_PER_SECOND, check_frames_per_day
from ...engine.animation.instance_tracks import InstanceTracks
from ...engine.animation.tracks import Tracks, sample, sample_steps
from ...engine.base.argument_types import check_types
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
from ..blender.materials import flat_material, store_kind
from ..blender.node_builder import add_modifier, modifier_of
from ..plant import growth_nodes, state
from ..plant.growth_nodes import SIGNAL, translucent_shading
from ..plant.placement import place_beside
from ..plant.state import GROUND, PARTS, PLANT, parts_of, plants_in
from ..plant.timeline import fit_frame_range, frames_per_day_in, key_age
from ..plant.viewport_instances import ShadedShape, shade_shapes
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
        store_kind(material, plant.organs.own_kinds)
    return materials, index


def _sweep_mesh(
    name: str, plant: Plant, tracks: Tracks, materials: list[Material], slot: Ints
) -> Mesh:
    bound = sweep_mesh(plant)
    organ = plant.frames.organ[bound.frame]
    attributes = {
        "track": np.searchsorted(tracks.frame, bound.frame),
        "organ": plant.organs.id[organ],
        db.BRIGHTNESS: brightness_of(bound.across),
        db.NORMAL: bound.normal,
        db.UV: sweep_uv(plant, bound),
    }
    mesh = db.new_mesh(name, bound.local, bound.triangles, attributes)
    db.set_attribute(mesh, "material_index", slot[organ[bound.triangles[:, 0]]], "FACE")
    return db.assign_materials(mesh, *materials)


def _shape_mesh(
    name: str, shape: Shape, material: Material, shaded: ShadedShape | None = None
) -> Mesh:
    brightness = brightness_of(shape.across) if shape.brightness is None else shape.brightness
    attributes = {db.BRIGHTNESS: brightness, db.NORMAL: shape.normals, db.UV: shape_uv(shape)}
    if shape.vertex_colour is not None:
        attributes[db.VERTEX_COLOUR] = shape.vertex_colour
    mesh = db.new_mesh(name, shape.vertices, shape.triangles, attributes)
    if shaded:
        db.set_attribute(mesh, "tint", np.tile(shaded.tint, (len(shape.vertices), 1)))
        unlit = brightness[:, None] * shaded.tint + attributes.get(db.VERTEX_COLOUR, 0)
        db.set_colour(mesh, unlit * translucent_shading(shape.normals, shaded.sun)[:, None])
    return db.assign_materials(mesh, material)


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
    has_shape = shape >= 0
    pair_ids = (shape * len(materials) + slot[organ])[has_shape]
    distinct, shape[has_shape] = np.unique(pair_ids, return_inverse=True)
    indices = zip(*np.divmod(distinct, len(materials)), strict=True)
    shape_pairs = [(plant.shapes[index], materials[kind]) for index, kind in indices]
    shapes = [_shape_mesh(f"{name} shape", *pair) for pair in shape_pairs]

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
    if instances := tracks.instance_tracks:  # which .blend files call riders
        ends = instances.keys.cumsum()
        runs = {"track": instances.node, "first": ends - instances.keys, "last": ends - 1}
        inputs[growth_nodes.INSTANCES] = _table(f"{name} riders", runs | showing(instances.frame))
        copies, nearest = shade_shapes(instances, shape[instances.frame])  # and these, swatches
        meshes = [_shape_mesh(f"{name} swatch", *shape_pairs[each.shape], each) for each in copies]
        inputs[growth_nodes.SHADED_SHAPES] = db.shape_collection(f"{name} swatches", meshes)
        more: dict[str, Floats | Ints] = {"day": instances.day, "shape": nearest}
        inputs[growth_nodes.INSTANCE_KEYS] = _keys(f"{name} rider keys", instances, more)
    obj = db.mark(bpy.data.objects.new(name, _sweep_mesh(name, plant, tracks, materials, slot)))
    group = growth_nodes.tree_group() if instances else growth_nodes.growth_group()
    add_modifier(obj, group, inputs)
    return obj


def copy_bake(obj: Object, baked: Object) -> None:
    """Give an object the mesh and the tables of another of its species."""
    ours, theirs = modifier_of(obj), modifier_of(baked)
    obj.data = state.baked_mesh(baked)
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
def add_to_scene(scene: Scene, frames_per_day: float) -> Iterator[Callable[[Object], None]]:
    """Add to a scene all or nothing. The `with` block calls what this yields on its object."""
    others = plants_in(scene)

    def place(obj: Object) -> None:
        state.put_last(obj, others)
        key_age(obj, state.last_day_of(obj), frames_per_day)
        place_beside(obj, others)
        lay_ground(scene)

    with db.all_or_nothing():
        yield place
    fit_frame_range(scene)
    if not others:
        scene.render.fps, scene.render.fps_base = FRAMES_PER_SECOND, 1.0
        hide_startup_cube(scene)


@check_types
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
    rate = frames_per_day_in(scene, preset, frames_per_day)
    check_frames_per_day(preset.values["plant.days"], rate)
    plant, tracks = yield from growth_steps(preset, seed)
    return _add_baked(scene, preset, seed, plant, tracks, rate)


def add_grown(
    scene: Scene, preset: Preset, seed: int | None, plant: Plant, frames_per_day: float
) -> Object:
    """Do as `add_plant` does, with the plant that this preset and seed have already grown."""
    check_frames_per_day(plant.last_day, frames_per_day)
    return _add_baked(scene, preset, seed, plant, sample(plant), frames_per_day)


def _add_baked(
    scene: Scene, preset: Preset, seed: int | None, plant: Plant, tracks: Tracks, rate: float
) -> Object:
    with add_to_scene(scene, rate) as place:
        obj = db.mark(bake(preset.name, plant, tracks), PLANT)
        scene.collection.objects.link(obj)
        state.store_plant(obj, preset, seed, plant)
        place(obj)
    return obj


@check_types
def remove_plant(obj: Object) -> None:
    """Remove a plant with its labels and its data. The ground shrinks to those left."""
    state.check_plant(obj)
    scenes = list(obj.users_scene)
    db.remove([obj, *parts_of(obj)])
    for scene in scenes:
        remove_orphans(scene)


def _orphans(scene: Scene) -> list[Object]:
    return [obj for obj in scene.objects if db.role_of(obj) in PARTS and not obj.parent]


def has_orphans(scene: Scene) -> bool:
    """Whether a deleted plant has left anything behind."""
    return bool(_orphans(scene) or db.unused())


def remove_orphans(scene: Scene) -> bool:
    """Clear away what a deleted plant has left behind. Return whether that was any object."""
    plants, orphans = plants_in(scene), _orphans(scene)
    db.remove([*orphans, *(part for obj in orphans for part in parts_of(obj))])
    if plants:
        lay_ground(scene)
        fit_frame_range(scene)
    else:
        remove_lights(scene)
        roles = (GROUND, *CAMERAS.values())
        db.remove([obj for role in roles for obj in db.with_role(scene, role)])
    return bool(orphans)
