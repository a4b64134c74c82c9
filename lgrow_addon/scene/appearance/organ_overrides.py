"""Colour or hide a baked plant's organs one by one."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from bpy.types import Mesh, NodesModifier, Object

from ...engine.base.arrays import Floats, Ints
from ...engine.display.false_colours import FalseColours, hidden_organs
from ...engine.plant.tables import Organs
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import REAL_LEAVES
from ..blender.overrides import override
from ..plant.growth_nodes import INSTANCE_KEYS, INSTANCES
from ..plant.state import growth_modifiers

_MADE_REAL, _LONG_AGO = "lgrow_made_real", -1e9


def _rows_of(organs: Organs, table: Mesh) -> Ints:
    return np.argsort(organs.id)[db.values_of(table, "organ") - 1]


def _key_tables(modifier: NodesModifier) -> Iterator[tuple[Mesh, Mesh, Ints, Floats]]:
    """Each table of tracks or instances with its keys, and each key's row in it, and day."""
    tables = {name: compat.get_input(modifier, name) for name in compat.pointer_inputs(modifier)}
    tracks, keys, days = tables["Tracks"].data, tables["Keys"].data, tables["Days"].data
    days, offset = db.values_of(days, "day"), db.values_of(tracks, "offset")
    first = (days.searchsorted(db.values_of(tracks, "appears"), "right") - 1).clip(0, len(days) - 2)
    key = np.arange(len(keys.vertices))
    # Keys from before a track appears are never shown, and go to the track before.
    track = ((offset + first).searchsorted(key, "right") - 1).clip(0)
    yield tracks, keys, track, days[(key - offset[track]).clip(0, len(days) - 1)]
    if tables.get(INSTANCES):
        instances, keys = tables[INSTANCES].data, tables[INSTANCE_KEYS].data
        instance = db.values_of(instances, "last").searchsorted(np.arange(len(keys.vertices)))
        yield instances, keys, instance, db.values_of(keys, "day")


def override_organs(
    modifier: NodesModifier, organs: Organs, colours: FalseColours | None, hide: Collection[str]
) -> None:
    """Override a baked plant's tints with false colours, and have hidden organs never show."""
    for table, keys, owner, days in list(_key_tables(modifier)):
        rows = _rows_of(organs, table)
        if hide:
            hidden, vanishes = hidden_organs(organs, hide)[rows], db.values_of(table, "vanishes")
            override(table, "vanishes", np.where(hidden, _LONG_AGO, vanishes))
        if colours:
            override(keys, "tint", colours.of(organs, rows[owner], days))


def set_real_leaves(plants: Sequence[Object], *, real: bool) -> None:
    """A tree's viewport instances are pre-shaded, so false colours need its real leaves."""
    for obj, modifier in growth_modifiers(plants):
        if INSTANCES in compat.pointer_inputs(modifier):
            if real and not compat.get_input(modifier, REAL_LEAVES):
                obj[_MADE_REAL] = True
            if obj.get(_MADE_REAL):
                compat.set_input(modifier, REAL_LEAVES, real)
                obj.update_tag()
                if not real:
                    del obj[_MADE_REAL]
