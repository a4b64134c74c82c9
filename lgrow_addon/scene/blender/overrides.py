"""Change a baked attribute so that the change can be taken back, also after reopening a file."""

from collections.abc import Callable
from typing import Any

from bpy.types import Mesh

from ...engine.base.arrays import Floats
from . import datablocks as db

_BACKUP = "own "  # begins the name of the attribute that keeps the original values


def restore(mesh: Any, *names: str) -> None:
    """Give these attributes their original values back."""
    for name in names:
        if _BACKUP + name in mesh.attributes:
            db.set_attribute(mesh, name, db.values_of(mesh, _BACKUP + name))
            mesh.attributes.remove(mesh.attributes[_BACKUP + name])
            mesh.update()


def override(mesh: Mesh, name: str, values: Floats) -> None:
    """Give an attribute other values, and keep the original ones."""
    if _BACKUP + name not in mesh.attributes:  # a duplicate that shares the mesh may have made it
        db.set_attribute(mesh, _BACKUP + name, db.values_of(mesh, name))
    db.set_attribute(mesh, name, values)
    mesh.update()


def change_attribute(mesh: Mesh, name: str, change: Callable[[Floats], Floats]) -> None:
    """Override an attribute with a function of what it holds."""
    override(mesh, name, change(db.values_of(mesh, name)))
