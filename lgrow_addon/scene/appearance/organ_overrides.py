"""Colour or hide a baked plant's organs one by one."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from bpy.types import Mesh, NodesModifier, Object

from ...engine.base.arrays import Floats, Ints
from ...engine.display.false_colours import FalseColours, hidden_organs
from ...engine.plant.tables import Organs
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import REAL
from ..blender.overrides import override
from ..plant.state import growing_in

_MADE_REAL, _LONG_AGO = "lgrow_made_real", -1e9


def _rows_of(organs: Organs, table: Mesh) -> Ints:
    return np.argsort(organs.id)[db.values_of(table, "organ") - 1]


def _keyed(modifier: NodesModifier) -> Iterator[tuple[Mesh, Mesh, Ints, Floats]]:
    """Each table of tracks or riders with its keys, and each key's row in that table, and day."""
    tables = {name: compat.get_input(modifier, name) for name in compat.pointer_inputs(modifier)}
    tracks, keys, days = tables["Tracks"].data, tables["Keys"].data, tables["Days"].data
    days, offset = db.values_of(days, "day"), db.values_of(tracks, "offset")
    first = (days.searchsorted(db.values_of(tracks, "appears"), "right") - 1).clip(0, len(days) - 2)
    key = np.arange(len(keys.vertices))
    # Keys from before a track appears are never shown, and go to the track before.
    track = ((offset + first).searchsorted(key, "right") - 1).clip(0)
    yield tracks, keys, track, days[(key - offset[track]).clip(0, len(days) - 1)]
    if tables.get("Riders"):
        instance_tracks, keys = tables["Riders"].data, tables["Rider Keys"].data
        rider = db.values_of(instance_tracks, "last").searchsorted(np.arange(len(keys.vertices)))
        yield instance_tracks, keys, rider, db.values_of(keys, "day")


def single_out(
    modifier: NodesModifier, organs: Organs, colours: FalseColours | None, hide: Collection[str]
) -> None:
    """Override a baked plant's tints with false colours, and have hidden organs never show."""
    for table, keys, owner, days in list(_keyed(modifier)):
        rows = _rows_of(organs, table)
        if hide:
            vanishes = db.values_of(table, "vanishes")
            override(
                table, "vanishes", np.where(hidden_organs(organs, hide)[rows], _LONG_AGO, vanishes)
            )
        if colours:
            override(keys, "tint", colours.of(organs, rows[owner], days))


def make_real(plants: Sequence[Object], *, real: bool) -> None:
    """A tree's swatches are ready coloured, so false colours need its real leaves."""
    for obj, modifier in growing_in(plants):
        if "Riders" in compat.pointer_inputs(modifier):
            if real and not compat.get_input(modifier, REAL):
                obj[_MADE_REAL] = True
            if obj.get(_MADE_REAL):
                compat.set_input(modifier, REAL, real)
                obj.update_tag()
                if not real:
                    del obj[_MADE_REAL]
