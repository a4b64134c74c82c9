"""Keep the sidebar's fields in step with the species that have been added."""

from typing import Any

import bpy
from bpy.props import PointerProperty

from ...engine.model.species import Species
from ...formats.user_species.registry import WATCHERS
from ...species_registry import ADDED
from .editor import LGROW_PG_editor
from .fields import fields_for, fields_name

_groups: dict[Species, Any] = {}


def _keep_only(wanted: list[Species]) -> None:
    for species in [each for each in _groups if each not in wanted]:
        delattr(LGROW_PG_editor, fields_name(species))
        bpy.utils.unregister_class(_groups.pop(species))
    for species in [each for each in wanted if each not in _groups]:
        group = fields_for(species)
        bpy.utils.register_class(group)
        setattr(LGROW_PG_editor, fields_name(species), PointerProperty(type=group))
        _groups[species] = group


def _sync() -> None:
    _keep_only([preset.species for preset in ADDED.values()])


def register() -> None:
    """Give each added species its fields, now and whenever one comes."""
    _sync()
    WATCHERS.append(_sync)


def unregister() -> None:
    """Take the fields away."""
    WATCHERS.remove(_sync)
    _keep_only([])
