"""Copy a plant into plain meshes with shape keys, for tools that know no Geometry Nodes."""

from collections.abc import Collection
from typing import Any

import bpy
import numpy as np
from bpy.types import Object, Scene

from ...engine.animation.morph_targets import MorphGroup, frame_key_steps, morph_steps, tick_for
from ...engine.base.argument_types import check_types
from ...engine.base.arrays import Floats
from ...engine.base.progress import Progress, Steps, finish
from ..blender import datablocks as db
from ..plant.state import is_tree
from ..plant.timeline import frames_of
from .copies import put_in_place, refuse_empty, single_plant_steps
from .keyframes import add_curve, new_action
from .plain_meshes import ROLE, new_objects

# One mesh is handier than several, so another is made only to save this many vertices on keys.
# A tree would then be over the limit.
_MIN_SAVING, _MIN_TREE_SAVING = 2_000_000, 20_000
_FRAME = "lgrow_frame"


def _add_keys(obj: Any, group: MorphGroup, label: str, frames: Floats, times: Floats) -> None:
    """`times` say where each frame lies among the group's `days`."""
    obj.shape_key_add(name="Basis", from_mix=False)
    curves = new_action(obj.data.shape_keys)
    moments, weights = group.weights(frames, times)
    for time, shape, own in zip(group.days, group.shapes, weights.T, strict=True):
        block = obj.shape_key_add(name=label.format(time), from_mix=False)
        block.points.foreach_set("co", shape.ravel())
        changes = np.diff(own) != 0
        needed = np.append(True, changes) | np.append(changes, False)
        add_curve(curves, block.path_from_id("value"), moments[needed], own[needed])


def _span_frames(root: Object, frames: Floats) -> None:
    """By default, Blender's FBX exporter bakes shape keys only over an object's own action."""
    root[_FRAME] = frames[0]
    ends = np.unique(frames[[0, -1]])
    add_curve(new_action(root), f'["{_FRAME}"]', ends, ends)


def shape_key_steps(scene: Scene, obj: Object, hide: Collection[str] = ()) -> Steps[Object]:
    """Do as `add_shape_keys` does, a little at a time. Closed early, it leaves nothing."""
    exported = yield from single_plant_steps(scene, obj, hide)
    name, frames = f"{obj.name} shape keys", frames_of(scene)
    if exported.in_wind:
        label, times = "Frame {:.0f}", frames
        groups = yield from frame_key_steps(exported, frames, obj.name)
    else:
        label, times = "Day {:.3f}", exported.ages
        min_saving = _MIN_TREE_SAVING if is_tree(obj) else _MIN_SAVING
        groups = yield from morph_steps(exported.plant_mesh, tick_for(times), min_saving)
    if not groups:
        refuse_empty(obj)
    with db.all_or_nothing():
        kinds = exported.plant_mesh.plant.organs.kind
        made = new_objects(name, [group.basis for group in groups], kinds)
        root = made[0] if len(made) == 1 else db.mark(bpy.data.objects.new(name, None), ROLE)
        for done, (each, group) in enumerate(zip(made, groups, strict=True)):
            yield Progress("Making meshes", done, len(groups))
            _add_keys(each, group, label, frames, times)
            each.parent = None if each == root else root
        _span_frames(root, frames)
        put_in_place(scene, obj, root, made)
    return root


@check_types
def add_shape_keys(scene: Scene, obj: Object) -> Object:
    """Add a copy of a plant that grows by shape keys, where the plant stands and with its timing.

    Return the mesh's object. A large plant gets several, under the empty that is returned.
    """
    return finish(shape_key_steps(scene, obj))
