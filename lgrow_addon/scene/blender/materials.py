"""Materials. Each stands for one kind of thing, and a look gives it its nodes."""

from collections.abc import Callable, Iterable
from typing import Any

import bpy
from bpy.types import Material

from ...engine.base.organ_kinds import Kind
from . import compat
from .datablocks import COLOUR, mark, role_of
from .node_builder import Input, NodeBuilder

_OWN_KIND, _LOOK = "lgrow_kind", "lgrow_look"
_OUTPUT = "Material Output"
_GAP = 600  # between two looks, in the node editor


def look_in(material: Material) -> str:
    """The look whose shader a material shows."""
    return str(material.get(_LOOK, "flat"))


def show_look(material: Any, look: str, shader: Callable[[NodeBuilder], Input]) -> None:
    """Make a look's output the active one, and build its shader if the material has none yet.

    No node is ever removed, so what the user has done to one look is there when it comes back.
    """
    tree = material.node_tree
    if first := tree.nodes.get(_OUTPUT):  # the first release kept one shader, and did not name it
        first.name = f"LGrow {look_in(material)}"
    if not (output := tree.nodes.get(f"LGrow {look}")):
        g = NodeBuilder(tree, min((node.location.y for node in tree.nodes), default=0) - _GAP)
        output = g.node("ShaderNodeOutputMaterial", {"Surface": shader(g)})
        output.name = output.label = f"LGrow {look}"
    output.is_active_output, material[_LOOK] = True, look
    if cycles := getattr(material, "cycles", None):
        cycles.emission_sampling = "NONE"  # or every leaf would be sampled as a light


def set_flat_shader(material: Material) -> None:
    """Emit the colour attribute. That needs no lights, so Cycles gives what Workbench gives."""
    show_look(
        material,
        "flat",
        lambda g: g(
            "ShaderNodeEmission", {"Color": g("ShaderNodeAttribute", attribute_name=COLOUR)}
        ),
    )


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
    compat.node_tree(material)
    set_flat_shader(material)
    return material
