"""Build an armature of keyframed bones, and bind a mesh to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import bpy
import numpy as np
from bpy.types import Object

from ...engine.animation.skinning import POSITION, ROTATION, SCALE, Bones
from ...engine.base import quaternions
from ...engine.base.arrays import Floats
from ..blender import datablocks as db
from .keyframes import add_curve, new_action
from .plain_meshes import ROLE

# Blender drops a bone of no length, and a short one's direction is rounding error.
_LEAST_LENGTH = 0.01  # as a share of the plant's size
_CHANNELS = {"location": POSITION, "rotation_quaternion": ROTATION, "scale": SCALE}


@contextmanager
def _editing(armature: Object) -> Iterator[Any]:
    """An armature's edit bones, in a scene of its own, so that the user's keeps its mode."""
    scene = bpy.data.scenes.new("LGrow rigging")
    try:
        scene.collection.objects.link(armature)
        layer = scene.view_layers[0]
        layer.objects.active = armature
        context: Any = bpy.context
        with context.temp_override(
            scene=scene, view_layer=layer, active_object=armature, object=armature
        ):
            bpy.ops.object.mode_set(mode="EDIT")
            try:
                yield armature.data.edit_bones  # type: ignore[union-attr]
            finally:
                bpy.ops.object.mode_set(mode="OBJECT")
    finally:
        bpy.data.scenes.remove(scene)


def _add_bones(armature: Object, bones: Bones) -> None:
    heads = bones.rest[:, POSITION]
    least = _LEAST_LENGTH * max(np.abs(heads).max(), bones.length.max(), 0.001)
    axes = quaternions.matrix(bones.rest[:, ROTATION].T).T
    tails = heads + axes[:, 1] * np.maximum(bones.length, least)[:, None]
    with _editing(armature) as edit_bones:
        root = edit_bones.new(armature.name)
        root.tail = (0, 0, 10 * least)
        for name, head, tail, up in zip(bones.names, heads, tails, axes[:, 2], strict=True):
            bone = edit_bones.new(name)
            bone.head, bone.tail, bone.parent = head, tail, root
            bone.align_roll(up)


def _from_rest(bones: Bones) -> Floats:
    """The keys as pose bones have them, along their axes at rest: (keys, 10)."""
    rest, keys = bones.rest.repeat(bones.counts, axis=0).T, bones.transforms.T
    back = quaternions.inverse(rest[ROTATION])
    location = quaternions.rotate(back, keys[POSITION] - rest[POSITION])
    return np.vstack([location, quaternions.multiply(back, keys[ROTATION]), keys[SCALE]]).T


def _key_bones(armature: Any, bones: Bones, first_frame: int) -> None:
    curves, frames, keys = new_action(armature), bones.frames + first_frame, _from_rest(bones)
    # Blender's FBX exporter tries every action on every armature that has the bones for it.
    # The root has this armature's name, so a key on it keeps the action off other plants.
    add_curve(curves, armature.pose.bones[0].path_from_id("location"), frames[:1], np.zeros(1))
    for name, rows in zip(bones.names, bones.rows(), strict=True):
        for channel, columns in _CHANNELS.items():
            for index, values in enumerate(keys[rows, columns].T):
                add_curve(curves, f'pose.bones["{name}"].{channel}', frames[rows], values, index)


def _bind(obj: Any, armature: Object, bones: Bones) -> None:
    order = np.argsort(bones.of_vertex, kind="stable")
    groups = np.split(order, np.bincount(bones.of_vertex).cumsum()[:-1])
    for name, vertices in zip(bones.names, groups, strict=True):
        obj.vertex_groups.new(name=name).add(vertices.tolist(), 1, "REPLACE")
    obj.parent = obj.modifiers.new("Armature", "ARMATURE").object = armature


def new_armature(name: str, obj: Object, bones: Bones, first_frame: int) -> Object:
    """An armature in no scene, which moves a mesh object and becomes its parent."""
    data = db.mark(bpy.data.armatures.new(name))
    data.display_type = "WIRE"
    armature = db.mark(bpy.data.objects.new(name, data), ROLE)
    _add_bones(armature, bones)
    _key_bones(armature, bones, first_frame)
    _bind(obj, armature, bones)
    return armature
