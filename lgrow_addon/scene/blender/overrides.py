"""Change a baked attribute so that the change can be taken back, also after reopening a file."""

from collections.abc import Callable
from typing import Any

from bpy.types import Mesh

from ...engine.base.arrays import Floats
from . import datablocks as db

_OWN = "own "


def restore(mesh: Any, *names: str) -> None:
    """Give these attributes their own values back."""
    for name in names:
        if _OWN + name in mesh.attributes:
            db.set_attribute(mesh, name, db.values_of(mesh, _OWN + name))
            mesh.attributes.remove(mesh.attributes[_OWN + name])
            mesh.update()


def override(mesh: Mesh, name: str, values: Floats) -> None:
    """Give an attribute other values, and keep its own."""
    if _OWN + name not in mesh.attributes:  # which a duplicate that shares the mesh may have made
        db.set_attribute(mesh, _OWN + name, db.values_of(mesh, name))
    db.set_attribute(mesh, name, values)
    mesh.update()


def change_attribute(mesh: Mesh, name: str, change: Callable[[Floats], Floats]) -> None:
    """Override an attribute with a function of what it holds."""
    override(mesh, name, change(db.values_of(mesh, name)))
