"""Bake a plant into plain Blender data, which plays and renders without the add-on."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np
from bpy.types import Collection, Mesh, Object, Scene

from ...engine.animation.frame_rate import FRAMES_PER_SECOND, check_frames_per_day
from ...engine.animation.instance_tracks import InstanceTracks
from ...engine.animation.tracks import Tracks, sample, sample_steps
from ...engine.animation.wind import Joints, joints_of
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats, Ints
from ...engine.base.checks import number
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps, finish
from ...engine.display.coloured_mesh import brightness_of
from ...engine.display.texture_coordinates import shape_uv, shape_uv_map, sweep_uv, sweep_uv_map
from ...engine.model.growing import grow
from ...engine.model.preset import Preset
from ...engine.plant.meshes import sweep_mesh
from ...engine.plant.tables import Plant
from ...engine.shapes.surfaces import Shape
from ..appearance.ground import lay_ground, refit_ground
from ..appearance.looks import set_plant_shaders
from ..appearance.organ_materials import Slots, fill_slots, give_materials, materials_for
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import add_modifier, modifier_of
from ..plant import growth_nodes, state
from ..plant.growth_nodes import AXES, SIGNAL, translucent_shading
from ..plant.placement import place_beside, world_matrix
from ..plant.state import PLANT, plants_in
from ..plant.timeline import Timing, fit_frame_range, frames_per_day_in, key_age
from ..plant.viewport_instances import ShadedShape, shade_shapes
from ..plant.wind_nodes import JOINTS
from ..views.ownership import claim_timeline, hide_startup_cube, is_users_scene

_NEVER = 1e9


def _sweep_mesh(name: str, plant: Plant, tracks: Tracks, materials: Slots, slot: Ints) -> Mesh:
    bound = sweep_mesh(plant)
    organ, triangles = plant.frames.organ[bound.frame], bound.triangles + len(AXES)
    attributes = {
        "track": np.searchsorted(tracks.frame, bound.frame),
        "organ": plant.organs.id[organ],
        db.BRIGHTNESS: brightness_of(bound.across),
        db.NORMAL: bound.normal,
        db.UV: sweep_uv(plant, bound),
    }
    # The axes are on no track, and so are never drawn.
    attributes = {key: np.insert(each, [0] * len(AXES), -1, 0) for key, each in attributes.items()}
    mesh = db.new_mesh(name, np.vstack([AXES, bound.local]), triangles, attributes)
    db.set_attribute(mesh, "material_index", slot[organ[bound.triangles[:, 0]]], "FACE")
    db.set_uv_map(mesh, sweep_uv_map(plant, bound), bound.triangles)
    return give_materials(mesh, materials, np.unique(plant.organs.kind).tolist())


def _shape_mesh(
    name: str, shape: Shape, slot: int, materials: Slots, shaded: ShadedShape | None = None
) -> Mesh:
    brightness = brightness_of(shape.across) if shape.brightness is None else shape.brightness
    attributes = {db.BRIGHTNESS: brightness, db.NORMAL: shape.normals, db.UV: shape_uv(shape)}
    if shape.vertex_colour is not None:
        attributes[db.VERTEX_COLOUR] = shape.vertex_colour
    mesh = db.new_mesh(name, shape.vertices, shape.triangles, attributes)
    db.set_attribute(mesh, "material_index", np.full(len(shape.triangles), slot), "FACE")
    db.set_uv_map(mesh, shape_uv_map(shape), shape.triangles)
    if shaded:
        db.set_attribute(mesh, "tint", np.tile(shaded.tint, (len(shape.vertices), 1)))
        unlit = brightness[:, None] * shaded.tint + attributes.get(db.VERTEX_COLOUR, 0)
        db.set_colour(mesh, unlit * translucent_shading(shape.normals, shaded.sun)[:, None])
    material = materials[slot]
    return give_materials(mesh, materials, [str(material and db.role_of(material))])


def _joint_table(name: str, joints: Joints, tour: tuple[Ints, Ints], tracks: Tracks) -> Object:
    """A row for each step of the tour. Where that leaves a joint, it turns the other way."""
    joint, sign = np.empty((2, 2 * len(joints.parent)), np.int64)
    for steps, own_sign in zip(tour, (1, -1), strict=True):
        joint[steps], sign[steps] = np.arange(len(steps)), own_sign
    ends = (tracks.frame.searchsorted(frames[joint]) for frames in (joints.pivot, joints.tip))
    pivot, tip = (tracks.offset.take(track, mode="clip") for track in ends)
    columns = {
        "pivot": pivot,
        "tip": tip,
        "appears": joints.appears[joint],
        "vanishes": np.minimum(joints.vanishes[joint], _NEVER),
        "flexibility": joints.flexibility[joint] * sign / db.METRES_PER_MM,
        "flutter": joints.flutter[joint] * sign[:, None],
        "lift": joints.lift[joint] * sign[:, None],
        "frequency": joints.frequency[joint],
        "phase": joints.phase[joint],
    }
    return db.table_object(db.new_mesh(name, np.zeros((len(joint), 3)), (), columns))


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


def bake(name: str, plant: Plant, tracks: Tracks, kept: Slots = ()) -> Object:
    """An object, in no scene yet, that shows the plant at its Age, in `kept` materials or new."""
    materials, slot = materials_for(plant, kept)
    joints = joints_of(plant)
    tour = joints.tour()
    organ, shape = plant.frames.organ, plant.frames.shape.copy()
    # A shape gets a mesh for each kind of organ that has it.
    has_shape = shape >= 0
    pair_ids = (shape * len(materials) + slot[organ])[has_shape]
    distinct, shape[has_shape] = np.unique(pair_ids, return_inverse=True)
    indices = zip(*np.divmod(distinct, len(materials)), strict=True)
    shape_pairs = [(plant.shapes[index], kind, materials) for index, kind in indices]
    shapes = [_shape_mesh(f"{name} shape", *pair) for pair in shape_pairs]

    def showing(frames: Ints) -> dict[str, Floats | Ints]:
        appears, vanishes = (days[organ[frames]] for days in plant.organs.shown)
        return {
            "appears": appears,
            "vanishes": np.minimum(vanishes, _NEVER),
            "shape": shape[frames],
            "joint": tour[0][joints.of_frame[frames]],
            "organ": plant.organs.id[organ[frames]],
        }

    days = db.new_mesh(f"{name} days", np.zeros((len(tracks.days), 3)), (), {"day": tracks.days})
    signals = {SIGNAL + key: np.nan_to_num(each, nan=-1) for key, each in tracks.signals.items()}
    inputs = {
        "Days": db.table_object(days),
        "Tracks": _table(f"{name} tracks", {"offset": tracks.offset, **showing(tracks.frame)}),
        "Keys": _keys(f"{name} keys", tracks, signals),
        "Shapes": db.shape_collection(f"{name} shapes", shapes),
        JOINTS: _joint_table(f"{name} joints", joints, tour, tracks),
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
    fill_slots(obj)
    return obj


def copy_bake(obj: Object, baked: Object) -> None:
    """Give an object the mesh and the tables of another of its species."""
    ours, theirs = modifier_of(obj), modifier_of(baked)
    obj.data = state.baked_mesh(baked)
    if ours and theirs:
        if ours.node_group != theirs.node_group:  # an earlier release's
            ours.node_group = theirs.node_group
        for name in compat.pointer_inputs(theirs):
            compat.set_input(ours, name, compat.get_input(theirs, name))
    obj.update_tag()


def growth_steps(preset: Preset, seed: int | None) -> Steps[tuple[Plant, Tracks]]:
    """All that is slow in a bake. It touches no Blender data, so it can be dropped at any step."""
    yield Progress("Growing", 0, 1)
    plant = grow(preset, seed)
    return plant, (yield from sample_steps(plant))


def _new_collection(scene: Scene, name: str) -> Collection:
    """A collection under the active one, if that is of this scene and can take it."""
    layer = bpy.context.view_layer if scene == bpy.context.scene else scene.view_layers[0]
    active: Any = layer and layer.active_layer_collection
    parent = active.collection if active else scene.collection
    if parent.library or parent.override_library or db.role_of(parent):
        parent = scene.collection
    collection = db.mark(bpy.data.collections.new(name), state.COLLECTION)
    parent.children.link(collection)
    return collection


def _checked_location(location: Sequence[float] | None) -> Floats | None:
    if location is not None and len(location) != 3:
        raise LGrowError(f"a location has 3 numbers, and not {len(location)}. Give x, y and z.")
    return None if location is None else np.array([number("the location", at) for at in location])


@contextmanager
def add_to_scene(
    scene: Scene, frames_per_day: float, location: Sequence[float] | None = None
) -> Iterator[Callable[[Object], None]]:
    """Add to a scene all or nothing. The `with` block calls what this yields on its object."""
    others, users, origin = plants_in(scene), is_users_scene(scene), _checked_location(location)
    if scene.library:
        raise LGrowError(
            f"scene {scene.name} is linked from another file. Grow in one of your own."
        )

    def place(obj: Object) -> None:
        _new_collection(scene, obj.name).objects.link(obj)
        state.put_last(obj, others)
        late = users or any(map(state.is_guest, others))
        key_age(
            obj, Timing(scene.frame_start if late else 0, state.last_day_of(obj) * frames_per_day)
        )
        obj.scale = (1 / scene.unit_settings.scale_length,) * 3
        if origin is not None:
            obj.location = origin.tolist()
        elif users or not others:
            obj.location = (
                world_matrix(others[-1])[:3, 3].tolist() if others else scene.cursor.location
            )
        if origin is None:
            place_beside(obj, others)
        if users:
            state.record_of(obj)[state.GUEST] = True
            set_plant_shaders(obj, "photo")
        else:
            (refit_ground if others else lay_ground)(scene)

    with db.all_or_nothing():
        yield place
    if not users:
        fit_frame_range(scene)
    if not (users or others):
        claim_timeline(scene)
        scene.render.fps, scene.render.fps_base = FRAMES_PER_SECOND, 1.0
        hide_startup_cube(scene)


@check_types
def add_plant(
    scene: Scene,
    preset: Preset,
    *,
    seed: int | None = None,
    frames_per_day: float | None = None,
    location: Sequence[float] | None = None,
) -> Object:
    """Grow a plant, and stand it at `location`, or else right of any others or at the 3D cursor.

    In an empty or start-up scene it gets a ground, day d falls on frame `d * frames_per_day`, and
    the frame range is set to match. In a scene with the user's things it gets lit materials, it
    starts on the range's first frame, and nothing else is changed.
    """
    return finish(plant_steps(scene, preset, seed, frames_per_day, location))


def plant_steps(
    scene: Scene,
    preset: Preset,
    seed: int | None,
    frames_per_day: float | None,
    location: Sequence[float] | None = None,
) -> Steps[Object]:
    """Do as `add_plant` does, a little at a time. Only the last step changes the scene."""
    rate = frames_per_day_in(scene, preset, frames_per_day)
    check_frames_per_day(preset.values["plant.days"], rate)
    plant, tracks = yield from growth_steps(preset, seed)
    with add_to_scene(scene, rate, location) as place:
        place(obj := _baked_plant(preset, seed, plant, tracks))
    return obj


def add_grown(
    scene: Scene, preset: Preset, seed: int | None, plant: Plant, frames_per_day: float
) -> Object:
    """Do as `add_plant` does, with the plant that this preset and seed have already grown."""
    check_frames_per_day(plant.last_day, frames_per_day)
    with add_to_scene(scene, frames_per_day) as place:
        place(obj := _baked_plant(preset, seed, plant, sample(plant)))
    return obj


def _baked_plant(preset: Preset, seed: int | None, plant: Plant, tracks: Tracks) -> Object:
    obj = db.mark(bake(preset.name, plant, tracks), PLANT)
    state.store_plant(obj, preset, seed, plant)
    return obj
