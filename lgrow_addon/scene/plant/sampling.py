"""The values of a plant's modifier inputs on any frames, however they are animated."""

import math
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import bpy
from bpy.types import Object, Scene

from ..blender import compat

Sampler = Callable[[str, float], float]  # from a property's path and a frame


def curve_at(obj: Object, path: str) -> Any:
    """The F-curve of a property in the object's own action, or None."""
    return next((curve for curve in compat.fcurves(obj) if curve.data_path == path), None)


def strips_of(obj: Object) -> list[Any]:
    """The NLA strips that play."""
    animation = obj.animation_data
    tracks = animation.nla_tracks if animation and animation.use_nla else ()
    return [strip for track in tracks if not track.mute for strip in track.strips if not strip.mute]


def is_driven(obj: Object, path: str) -> bool:
    """Whether a property has a driver."""
    return bool(obj.animation_data and obj.animation_data.drivers.find(path))


def is_indirect(obj: Object, path: str) -> bool:
    """Whether more than its F-curve may decide a property: the NLA, or a driver."""
    return bool(strips_of(obj)) or is_driven(obj, path)


def go_to_frame(scene: Scene, frame: float) -> None:
    """Move the timeline to a frame, whole or not."""
    scene.frame_set(math.floor(frame), subframe=frame % 1)


@contextmanager
def _evaluator(obj: Object, like: Scene) -> Iterator[Sampler]:
    """Have Blender evaluate a copy with no geometry, so that the user's timeline does not move."""
    scene: Any = bpy.data.scenes.new("LGrow sampler")
    copy: Any = obj.copy()
    try:
        scene.render.fps, scene.render.fps_base = like.render.fps, like.render.fps_base
        copy.hide_viewport = False
        for modifier in copy.modifiers:
            modifier.show_viewport = False
        scene.collection.objects.link(copy)
        scene.frame_set(0)

        def value(path: str, frame: float) -> float:
            if frame != scene.frame_current_final:
                go_to_frame(scene, frame)
            return float(copy.evaluated_get(scene.view_layers[0].depsgraph).path_resolve(path))

        yield value
    finally:
        bpy.data.scenes.remove(scene)
        bpy.data.objects.remove(copy)


@contextmanager
def sampler_of(obj: Object, scene: Scene) -> Iterator[Sampler]:
    """A function that reads the object's properties on any frame. A panel may ask for this one."""
    with ExitStack() as stack:
        evaluators: list[Sampler] = []

        def value(path: str, frame: float) -> float:
            if not is_indirect(obj, path):
                curve = curve_at(obj, path)
                return float(
                    curve.evaluate(frame) if curve and not curve.mute else obj.path_resolve(path)
                )
            if frame == scene.frame_current_final and scene == bpy.context.scene:
                return float(obj.path_resolve(path))
            if not evaluators:
                evaluators.append(stack.enter_context(_evaluator(obj, scene)))
            return evaluators[0](path, frame)

        yield value
