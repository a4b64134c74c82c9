"""Render settings for each look."""

from typing import Any

import bpy
from bpy.types import Scene

from ..engine.errors import LGrowError, suggest
from . import versions
from .datablocks import mark, role_of
from .nodes import Graph
from .opengl import has_opengl

LOOKS = ("flat",)


def check_look(look: str) -> None:
    """Refuse a look that LGrow does not have."""
    if look not in LOOKS:
        raise LGrowError(f"there is no look named {look!r}. {suggest(look, LOOKS)}")


def plain_colours(scene: Any) -> None:
    """Let colours reach the file as they are: no film curve, no dither, and white is white."""
    scene.display_settings.display_device = "sRGB"
    scene.view_settings.view_transform, scene.view_settings.look = "Standard", "None"
    scene.view_settings.exposure, scene.view_settings.gamma = 0.0, 1.0
    scene.render.dither_intensity = 0.0


def flat_shading(shading: Any) -> None:
    """The flat look for Workbench, in a render or in a viewport."""
    shading.light, shading.color_type = "FLAT", "VERTEX"
    shading.show_specular_highlight = shading.show_object_outline = False
    shading.show_shadows = shading.show_cavity = shading.show_backface_culling = False


def _white_world(scene: Scene) -> None:
    if scene.world is None or not role_of(scene.world):
        scene.world = world = mark(bpy.data.worlds.new("LGrow white"))
        world.color = (1.02, 1.02, 1.02)  # antialiasing rounds 1.0 down to just off white
        g = Graph(versions.node_tree(world))
        g.node("ShaderNodeOutputWorld", {0: g("ShaderNodeBackground", {"Color": (1, 1, 1, 1)})})


def _flat_cycles(scene: Any) -> None:
    """The materials glow, so samples only smooth the edges, and no ray needs to bounce."""
    cycles = scene.cycles
    cycles.samples, cycles.max_bounces, cycles.filter_width = 8, 0, 1.0
    cycles.use_adaptive_sampling = cycles.use_denoising = False
    scene.world.cycles.sampling_method = "NONE"


def apply_look(scene: Any, look: str) -> None:
    """Set a look. Both engines are prepared, so that a saved file can be rendered with either."""
    check_look(look)
    plain_colours(scene)
    _white_world(scene)
    flat_shading(scene.display.shading)
    scene.display.render_aa = "8"
    scene.render.film_transparent = False
    if hasattr(scene, "cycles"):
        _flat_cycles(scene)
    scene.render.engine = (
        "BLENDER_WORKBENCH" if has_opengl() or not hasattr(scene, "cycles") else "CYCLES"
    )
