"""Draw what the eye would miss: a signal or false colours, some organs alone, and large nodules.

All change baked data and can be undone. The legend states them.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Mesh, NodesModifier, Object

from ..engine.arrays import Floats, Ints
from ..engine.colour_scale import ColourScale
from ..engine.errors import LGrowError, suggest
from ..engine.false_colours import KINDS, FalseColours, check_choices, hidden
from ..engine.plant import NODULE, Organs
from . import datablocks as db
from . import versions
from .growth_nodes import SIGNAL, UNSHADED_TONE
from .nodes import REAL
from .plants import baked_mesh, growing_in, grown_in, last_day_of, plant_of

NODULE_SCALE, MAX_NODULE_SCALE = 4, 20
_FOOT = np.array([-0.4, 0.0, 0.0])  # the point of a nodule's shape that stays on its root
_SCALE, _OWN, _MADE_REAL = "lgrow_scale", "own ", "lgrow_made_real"
_NEVER = 1e9
_WHITENING = 2.4  # of nodules beside a signal, which in grey would be lost against the soil
_GREY_SHARE, _LUMINANCE = 0.8, (0.2126, 0.7152, 0.0722)


@dataclass(frozen=True)
class Emphasis:
    """What a picture changes, of what its plants have."""

    signal: ColourScale | None = None
    nodule_scale: float = 1.0
    colours: FalseColours | None = None
    hide: frozenset[str] = frozenset()


def _inputs(plants: Sequence[Object], name: str) -> Iterator[tuple[Any, Any]]:
    """Each object that grows, with one input of its modifier."""
    for obj, modifier in growing_in(plants):
        if value := versions.get_input(modifier, name):
            yield obj, value


def _nodule_shapes(plants: Sequence[Object]) -> list[Mesh]:
    meshes = (obj.data for _, shapes in _inputs(plants, "Shapes") for obj in shapes.objects)
    return [mesh for mesh in meshes if any(m and db.role_of(m) == NODULE for m in mesh.materials)]


def kinds_in(plants: Sequence[Object]) -> list[str]:
    """The kinds of organ that these plants make."""
    meshes = [obj.data for _, shapes in _inputs(plants, "Shapes") for obj in shapes.objects]
    meshes += [baked_mesh(obj) for obj, _ in growing_in(plants)]
    roles = {db.role_of(material) for mesh in meshes for material in mesh.materials if material}
    return [kind for kind in KINDS if kind in roles]


def has_nodules(plants: Sequence[Object]) -> bool:
    """Whether any of these plants makes a nodule."""
    return bool(_nodule_shapes(plants))


def signals_in(plants: Sequence[Object]) -> list[str]:
    """The names of the signals that these plants were baked with."""
    names = (each.name for _, keys in _inputs(plants, "Keys") for each in keys.data.attributes)
    return sorted({name.removeprefix(SIGNAL) for name in names if name.startswith(SIGNAL)})


def check_nodule_scale(scale: float) -> None:
    """Refuse a scale that would hide the nodules, or the roots."""
    if not 1 <= scale <= MAX_NODULE_SCALE:
        raise LGrowError(
            f"a nodule scale of {scale:g} is not allowed. Give 1 to {MAX_NODULE_SCALE:g}."
        )


def named_signal(signal: str, known: Sequence[str]) -> str:
    """One of the known signals, named in any letter case."""
    for name in known:
        if name.lower() == signal.strip().lower():
            return name
    mend = suggest(signal, known) if known else "Grow a plant whose preset turns its signals on."
    raise LGrowError(f"no plant here has a signal named {signal!r}. {mend}")


def emphasis_for(
    plants: Sequence[Object],
    signal: str | None,
    nodule_scale: float,
    colour_by: str | None = None,
    hide: Iterable[str] = (),
) -> Emphasis:
    """Check what is asked for, and choose one colour scale for all the plants."""
    check_nodule_scale(nodule_scale)
    check_choices(colour_by, hide := frozenset([hide] if isinstance(hide, str) else hide))
    if signal and colour_by:
        raise LGrowError("a signal and false colours cannot be shown together. Choose one.")
    scale = colours = None
    if colour_by:
        kinds = tuple(kind for kind in kinds_in(plants) if kind not in hide)
        orders = (int(plant_of(obj).organs.order.max()) for obj in plants if colour_by == "order")
        oldest = max(map(last_day_of, plants))
        colours = FalseColours(colour_by, kinds, max(orders, default=0), oldest)
    if signal is not None:
        name = named_signal(signal, signals_in(plants))
        tables = [keys.data for _, keys in _inputs(plants, "Keys")]
        values = [db.values_of(t, SIGNAL + name) for t in tables if SIGNAL + name in t.attributes]
        scale = ColourScale.covering(name, np.concatenate(values))
    swollen = has_nodules(plants) and NODULE not in hide
    return Emphasis(scale, nodule_scale if swollen else 1.0, colours, hide)


def _restore(mesh: Any, *names: str) -> None:
    for name in names:
        if _OWN + name in mesh.attributes:
            db.set_attribute(mesh, name, db.values_of(mesh, _OWN + name))
            mesh.attributes.remove(mesh.attributes[_OWN + name])
            mesh.update()


def _replace(mesh: Mesh, name: str, values: Floats) -> None:
    if _OWN + name not in mesh.attributes:  # which a duplicate that shares the mesh may have made
        db.set_attribute(mesh, _OWN + name, db.values_of(mesh, name))
    db.set_attribute(mesh, name, values)
    mesh.update()


def _change(mesh: Mesh, name: str, change: Callable[[Floats], Floats]) -> None:
    _replace(mesh, name, change(db.values_of(mesh, name)))


def _greyed(tint: Floats) -> Floats:
    return tint + _GREY_SHARE * ((tint @ _LUMINANCE)[:, None] - tint)


def _paint(sweeps: Mesh, keys: Mesh, scale: ColourScale) -> None:
    """What carries no signal turns grey, and what does goes unshaded, to match the colour bar."""
    if SIGNAL + scale.name not in keys.attributes:
        _change(keys, "tint", _greyed)
        return
    values = db.values_of(keys, SIGNAL + scale.name)
    painted, carries = scale.colours(values), values[:, None] >= 0
    _change(keys, "tint", lambda tint: np.where(carries, painted, _greyed(tint)))
    _change(sweeps, "facing", np.zeros_like)
    _change(sweeps, "tone", lambda tone: np.full_like(tone, UNSHADED_TONE))


def _rows_of(organs: Organs, table: Mesh) -> Ints:
    return np.argsort(organs.id)[db.values_of(table, "organ") - 1]


def _keyed(modifier: NodesModifier) -> Iterator[tuple[Mesh, Mesh, Ints, Floats]]:
    """Each table of tracks or riders with its keys, and each key's row in that table, and day."""
    tables = {
        name: versions.get_input(modifier, name) for name in versions.pointer_inputs(modifier)
    }
    tracks, keys, days = tables["Tracks"].data, tables["Keys"].data, tables["Days"].data
    days, offset = db.values_of(days, "day"), db.values_of(tracks, "offset")
    first = (days.searchsorted(db.values_of(tracks, "appears"), "right") - 1).clip(0, len(days) - 2)
    key = np.arange(len(keys.vertices))
    # Keys from before a track appears are never shown, and go to the track before.
    track = ((offset + first).searchsorted(key, "right") - 1).clip(0)
    yield tracks, keys, track, days[(key - offset[track]).clip(0, len(days) - 1)]
    if tables.get("Riders"):
        riders, keys = tables["Riders"].data, tables["Rider Keys"].data
        rider = db.values_of(riders, "last").searchsorted(np.arange(len(keys.vertices)))
        yield riders, keys, rider, db.values_of(keys, "day")


def _single_out(modifier: NodesModifier, organs: Organs, emphasis: Emphasis) -> None:
    for table, keys, owner, days in list(_keyed(modifier)):
        rows = _rows_of(organs, table)
        if emphasis.hide:
            _replace(
                table,
                "vanishes",
                np.where(
                    hidden(organs, emphasis.hide)[rows], -_NEVER, db.values_of(table, "vanishes")
                ),
            )
        if emphasis.colours:
            _replace(keys, "tint", emphasis.colours.of(organs, rows[owner], days))


def _make_real(plants: Sequence[Object], *, real: bool) -> None:
    """A tree's swatches are ready coloured, so false colours need its real leaves."""
    for obj, modifier in growing_in(plants):
        if "Riders" in versions.pointer_inputs(modifier):
            if real and not versions.get_input(modifier, REAL):
                obj[_MADE_REAL] = True
            if obj.get(_MADE_REAL):
                versions.set_input(modifier, REAL, real)
                obj.update_tag()
                if not real:
                    del obj[_MADE_REAL]


def enlarged(points: Floats, factor: float) -> Floats:
    """A nodule's shape, so many times larger, and still on its root."""
    return (points - _FOOT) * factor + _FOOT


def emphasise(plants: Sequence[Object], emphasis: Emphasis) -> None:
    """Replace any earlier emphasis with this one."""
    for _, modifier in growing_in(plants):
        for name in versions.pointer_inputs(modifier):
            if isinstance(table := versions.get_input(modifier, name), Object):
                _restore(table.data, "tint", "vanishes")
    for obj, keys in _inputs(plants, "Keys"):
        _restore(baked_mesh(obj), "facing", "tone")
        if emphasis.signal:
            _paint(baked_mesh(obj), keys.data, emphasis.signal)
    for obj in plants if emphasis.colours or emphasis.hide else ():
        for modifier, plant in grown_in(obj):
            _single_out(modifier, plant.organs, emphasis)
    _make_real(plants, real=bool(emphasis.colours))
    for mesh in _nodule_shapes(plants):
        factor = emphasis.nodule_scale / mesh.get(_SCALE, 1.0)
        db.set_attribute(mesh, "position", enlarged(db.values_of(mesh, "position"), factor))
        _restore(mesh, "tone")
        if emphasis.signal:
            _change(mesh, "tone", lambda tone: tone * _WHITENING)
        mesh[_SCALE] = emphasis.nodule_scale
        mesh.update()
