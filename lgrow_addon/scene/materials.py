"""Materials that need no lamps, so that Cycles and EEVEE give what Workbench gives."""

import bpy
from bpy.types import Material

from . import versions
from .datablocks import COLOUR, mark
from .nodes import Graph

# In the camera's own axes, where the shader's Z points away: from the upper left, in front.
_KEY_LIGHT = (-0.4, 0.55, -0.73)
_AMBIENT, _DIRECT = 0.5, 0.62


def flat_material(name: str, rgb: tuple[float, ...], *, shaded: bool) -> Material:
    """A material that shows the colour attribute. `rgb` stands in for it in a solid viewport."""
    material = mark(bpy.data.materials.new(f"LGrow {name}"))
    material.diffuse_color = (*rgb, 1.0)
    material.roughness = 1.0
    material.specular_intensity = 0.0
    g = Graph(versions.node_tree(material))
    light = 1.0
    if shaded:
        normal = g(
            "ShaderNodeVectorTransform",
            {0: g.node("ShaderNodeNewGeometry").outputs["Normal"]},
            vector_type="NORMAL",
            convert_from="WORLD",
            convert_to="CAMERA",
        )
        facing = g.math("MAXIMUM", g.vector("DOT_PRODUCT", normal, _KEY_LIGHT), 0)
        light = g.math("MULTIPLY_ADD", facing, _DIRECT, _AMBIENT)
    colour = g("ShaderNodeAttribute", attribute_name=COLOUR)
    glow = g("ShaderNodeEmission", {"Color": colour, "Strength": light})
    g.node("ShaderNodeOutputMaterial", {"Surface": glow})
    if cycles := getattr(material, "cycles", None):
        cycles.emission_sampling = "NONE"  # or every leaf would be prepared as a lamp
    return material
