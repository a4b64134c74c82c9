"""The new scenes in which LGrow renders, so that no setting of the user's reaches a picture."""

from collections.abc import Iterator
from contextlib import contextmanager
from operator import attrgetter
from typing import Any

import bpy
from bpy.types import LayerCollection, Object, Scene

from ..appearance.looks import set_flat_shading, set_standard_colours
from ..blender import compat

# All that is taken over from a figure's scene, beside its world. Order matters: each of the colour
# settings limits the choices of the next.
_COPIED_SETTINGS = {
    "render": ("engine", "fps", "fps_base", "film_transparent", "threads_mode", "threads"),
    "display_settings": ("display_device",),
    "view_settings": ("view_transform", "look", "exposure", "gamma"),
    "display": ("render_aa",),
    "eevee": ("taa_render_samples",),
    "cycles": (
        *("samples", "use_adaptive_sampling", "adaptive_threshold", "filter_width"),
        *("use_denoising", "denoising_prefilter", "denoising_quality"),
        *("max_bounces", "diffuse_bounces", "glossy_bounces", "transmission_bounces"),
        *("caustics_reflective", "caustics_refractive"),
    ),
}


@contextmanager
def temporary_scene(name: str) -> Iterator[Any]:
    """An empty scene with Blender's default settings and standard colours, for the block."""
    scene: Any = bpy.data.scenes.new(name)
    try:
        set_standard_colours(scene)
        set_flat_shading(scene.display.shading)
        scene.eevee.use_shadows = True  # as in the start-up file
        scene.render.resolution_percentage = 100
        yield scene
    finally:
        bpy.data.scenes.remove(scene)


def copy_settings(figure: Scene, scene: Scene) -> None:
    """Give a temporary scene a figure's world, and the few settings that make its look."""
    scene.world = figure.world
    for group, names in _COPIED_SETTINGS.items():
        for name in names if hasattr(figure, group) else ():  # Cycles may be turned off
            setattr(getattr(scene, group), name, attrgetter(f"{group}.{name}")(figure))


def _shown_collection(figure: Scene) -> LayerCollection:
    """The root of the view layer that the user sees, or else of the first."""
    layer = bpy.context.view_layer
    seen = layer and layer.id_data == figure
    return compat.layer_collection(layer if seen else figure.view_layers[0])


def _copy_exclusions(source: LayerCollection, target: LayerCollection) -> None:
    for theirs, ours in zip(source.children, target.children, strict=True):
        if ours.exclude != theirs.exclude:  # any write would reset moves that have no keyframe
            ours.exclude = theirs.exclude
        _copy_exclusions(theirs, ours)


def link_contents(figure: Scene, scene: Scene) -> None:
    """Have a temporary scene show the objects and collections that a figure's scene shows."""
    for obj in figure.collection.objects:
        scene.collection.objects.link(obj)
    for collection in figure.collection.children:
        scene.collection.children.link(collection)
    _copy_exclusions(_shown_collection(figure), compat.layer_collection(scene.view_layers[0]))


def rendered_objects(layer: LayerCollection) -> Iterator[Object]:
    """The objects of the collections that a render shows. Some may be hidden themselves."""
    if not layer.collection.hide_render:
        yield from () if layer.exclude else layer.collection.objects
        for child in layer.children:
            yield from rendered_objects(child)


def shown_objects(figure: Scene) -> list[Object]:
    """The objects in those of a figure's collections that are rendered."""
    return list(dict.fromkeys(rendered_objects(_shown_collection(figure))))


def link_lights(figure: Scene, scene: Scene) -> None:
    """Have a temporary scene show the lights that a figure's scene shows."""
    for obj in shown_objects(figure):
        if obj.type == "LIGHT":
            scene.collection.objects.link(obj)
