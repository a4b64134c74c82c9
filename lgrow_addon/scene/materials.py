"""Materials that need no lamps, so that Cycles and EEVEE give what Workbench gives."""

import bpy
from bpy.types import Material

from . import versions
from .datablocks import COLOUR, mark
from .nodes import Graph


def flat_material(name: str, rgb: tuple[float, ...]) -> Material:
    """A material that shows the colour attribute. `rgb` stands in for it in a solid viewport."""
    material = mark(bpy.data.materials.new(f"LGrow {name}"))
    material.diffuse_color = (*rgb, 1.0)
    material.roughness = 1.0
    material.specular_intensity = 0.0
    g = Graph(versions.node_tree(material))
    colour = g("ShaderNodeAttribute", attribute_name=COLOUR)
    glow = g("ShaderNodeEmission", {"Color": colour})
    g.node("ShaderNodeOutputMaterial", {"Surface": glow})
    if cycles := getattr(material, "cycles", None):
        cycles.emission_sampling = "NONE"  # or every leaf would be prepared as a lamp
    return material
