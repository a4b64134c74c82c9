"""Materials. Each stands for one kind of thing, and a look gives it its nodes."""

from collections.abc import Iterable

import bpy
from bpy.types import Material

from ...engine.base.organ_kinds import Kind
from . import compat
from .datablocks import COLOUR, mark, role_of
from .node_builder import NodeBuilder

_OWN_KIND = "lgrow_kind"


def set_flat_shader(material: Material) -> None:
    """Emit the colour attribute. That needs no lights, so Cycles gives what Workbench gives."""
    g = NodeBuilder(compat.node_tree(material))
    colour = g("ShaderNodeAttribute", attribute_name=COLOUR)
    glow = g("ShaderNodeEmission", {"Color": colour})
    g.node("ShaderNodeOutputMaterial", {"Surface": glow})
    if cycles := getattr(material, "cycles", None):
        cycles.emission_sampling = "NONE"  # or every leaf would be sampled as a light


def store_kind(material: Material, own_kinds: Iterable[Kind]) -> None:
    """Store on the material of a species' own kind what a render needs without the species."""
    for kind in own_kinds:
        if kind.name == role_of(material):
            material[_OWN_KIND] = {"role": kind.role, "colour": kind.colour}


def own_kind_of(material: Material) -> Kind | None:
    """What `store_kind` stored."""
    stored = material.get(_OWN_KIND)
    return Kind(str(role_of(material)), stored["role"], stored["colour"]) if stored else None


def shading_role(material: Material) -> str:
    """The role of a material's organs, or else the material's own role."""
    return kind.role if (kind := own_kind_of(material)) else role_of(material) or ""


def flat_material(kind: str, rgb: tuple[float, ...]) -> Material:
    """A material in the flat look, whose role is `kind`. A solid viewport shows it as `rgb`."""
    material = mark(bpy.data.materials.new(f"LGrow {kind}"), kind)
    material.diffuse_color = (*rgb, 1.0)
    material.roughness = 1.0
    material.specular_intensity = 0.0
    set_flat_shader(material)
    return material
