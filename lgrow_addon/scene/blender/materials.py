"""Materials. Each stands for one kind of thing, and a look gives it its nodes."""

import bpy
from bpy.types import Material

from . import compat
from .datablocks import COLOUR, mark
from .node_builder import NodeBuilder


def paint_flat(material: Material) -> None:
    """Show the colour attribute. It needs no lamps, so Cycles gives what Workbench gives."""
    g = NodeBuilder(compat.node_tree(material))
    colour = g("ShaderNodeAttribute", attribute_name=COLOUR)
    glow = g("ShaderNodeEmission", {"Color": colour})
    g.node("ShaderNodeOutputMaterial", {"Surface": glow})
    if cycles := getattr(material, "cycles", None):
        cycles.emission_sampling = "NONE"  # or every leaf would be prepared as a lamp


def flat_material(kind: str, rgb: tuple[float, ...]) -> Material:
    """A material in the flat look, whose role is `kind`. A solid viewport shows it as `rgb`."""
    material = mark(bpy.data.materials.new(f"LGrow {kind}"), kind)
    material.diffuse_color = (*rgb, 1.0)
    material.roughness = 1.0
    material.specular_intensity = 0.0
    paint_flat(material)
    return material
