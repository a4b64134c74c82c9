"""Draw what the eye would miss: a signal or false colours, some organs alone, and large nodules.

All change baked data and can be undone. The legend explains the colours and the nodules.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass
from functools import lru_cache
from itertools import chain
from typing import Any

import numpy as np
from bpy.types import Material, Mesh, Object

from ...engine.analysis.cohorts import cohorts_of
from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...engine.base.organ_kinds import NODULE, Kind, kind_colours
from ...engine.display.colour_scale import Bar, ColourScale
from ...engine.display.coloured_mesh import check_nodule_scale, enlarge_nodule
from ...engine.display.false_colours import COHORT, FalseColours, check_colouring, check_hidden
from ..blender import compat
from ..blender import datablocks as db
from ..blender.materials import own_kind_of, shading_role
from ..blender.overrides import change_attribute, restore
from ..plant import state
from ..plant.growth_nodes import LUMINANCE, SIGNAL, UNSHADED
from ..plant.state import baked_mesh, growth_modifiers, plant_of
from .organ_materials import drawn_materials
from .organ_overrides import override_organs, set_real_leaves

NODULE_SCALE = 4
SCHEMATIC = "schematic"  # the look
_cohorts = lru_cache(maxsize=1)(cohorts_of)  # the sidebar asks on every redraw
_SCALE = "lgrow_scale"
_WHITENING = 2.4  # of nodules beside a signal, which in grey would be lost against the soil
_GREY_SHARE = 0.8


@dataclass(frozen=True)
class Highlight:
    """How a picture departs from its plants' true colours, sizes and organs."""

    signal: ColourScale | None = None
    nodule_scale: float = 1.0
    colours: FalseColours | None = None
    hide: frozenset[str] = frozenset()

    @property
    def bar(self) -> Bar | None:
        """The legend's colour bar."""
        return self.signal.bar if self.signal else self.colours.bar if self.colours else None

    @property
    def key(self) -> list[tuple[str, str]]:
        """The legend's meanings, with their colours."""
        return self.colours.key if self.colours else []

    @property
    def note(self) -> str:
        """What the legend says of sizes."""
        scale = self.nodule_scale
        return "" if scale == 1 else f"Nodules drawn \N{MULTIPLICATION SIGN}{scale:g}"


def _inputs(plants: Sequence[Object], name: str) -> Iterator[tuple[Any, Any]]:
    """Each object that grows, with one input of its modifier."""
    for obj, modifier in growth_modifiers(plants):
        if value := compat.get_input(modifier, name):
            yield obj, value


def _shapes(plants: Sequence[Object]) -> list[Mesh]:
    return [obj.data for _, shapes in _inputs(plants, "Shapes") for obj in shapes.objects]


def _meshes(plants: Sequence[Object]) -> list[Mesh]:
    """The shapes and the sweeps, each once, though duplicates share them."""
    return list({*_shapes(plants), *(baked_mesh(obj) for obj, _ in growth_modifiers(plants))})


def _nodule_shapes(plants: Sequence[Object]) -> list[Mesh]:
    meshes = _shapes(plants)
    return [mesh for mesh in meshes if NODULE in map(shading_role, drawn_materials(mesh))]


def _materials(plants: Sequence[Object]) -> list[Material]:
    return [each for mesh in _meshes(plants) for each in drawn_materials(mesh)]


def own_kinds_in(plants: Sequence[Object]) -> list[Kind]:
    """The kinds of organ that these plants make, and that are their species' own, by name."""
    return sorted(filter(None, {*map(own_kind_of, _materials(plants))}), key=astuple)


def kinds_in(plants: Sequence[Object]) -> dict[str, str]:
    """The kinds of organ that these plants make, each with its false colour."""
    made = set(map(db.role_of, _materials(plants)))
    colours = kind_colours(own_kinds_in(plants))
    return {kind: colour for kind, colour in colours.items() if kind in made}


def check_hidden_in(plants: Sequence[Object], hide: Iterable[str]) -> None:
    """Refuse to hide a kind of organ that none of these plants could have."""
    declared = (kind for obj in plants for kind in state.display_preset(obj).species.kinds)
    check_hidden(hide, [*own_kinds_in(plants), *declared])


def has_nodules(plants: Sequence[Object]) -> bool:
    """Whether any of these plants makes a nodule."""
    return bool(_nodule_shapes(plants))


def signals_in(plants: Sequence[Object]) -> list[str]:
    """The names of the signals that these plants were baked with."""
    names = (each.name for _, keys in _inputs(plants, "Keys") for each in keys.data.attributes)
    return sorted({name.removeprefix(SIGNAL) for name in names if name.startswith(SIGNAL)})


def find_signal(signal: str, known: Sequence[str]) -> str:
    """One of the known signals, named in any letter case."""
    for name in known:
        if name.lower() == signal.strip().lower():
            return name
    advice = suggest(signal, known) if known else "Grow a plant whose preset turns its signals on."
    raise LGrowError(f"no plant here has a signal named {signal!r}. {advice}")


def check_one_colouring(signal: str | None, colour_by: str | None, look: str) -> None:
    """Refuse colours that would hide each other."""
    if signal and colour_by:
        raise LGrowError("a signal and false colours cannot be shown together. Choose one.")
    if look == SCHEMATIC and (signal or colour_by):
        raise LGrowError(
            f"the schematic look has its own colours, and cannot show {signal or colour_by} too. "
            "Use the flat look."
        )


def highlight_for(
    plants: Sequence[Object],
    signal: str | None,
    nodule_scale: float,
    colour_by: str | None = None,
    hide: Iterable[str] = (),
    *,
    look: str = "flat",
) -> Highlight:
    """Check what is asked for, and choose one colour scale for all the plants."""
    check_nodule_scale(nodule_scale)
    check_colouring(colour_by)
    hide = frozenset(hide)
    if hide:
        check_hidden_in(plants, hide)
    check_one_colouring(signal, colour_by, look)
    scale = colours = None
    if look == SCHEMATIC:
        colours = FalseColours(COHORT, (), 0, 0, _cohorts(tuple(map(plant_of, plants))))
    if colour_by:
        kinds = tuple(each for each in kinds_in(plants).items() if each[0] not in hide)
        orders = (int(plant_of(obj).organs.order.max()) for obj in plants if colour_by == "order")
        oldest = max(map(state.last_day_of, plants))
        colours = FalseColours(colour_by, kinds, max(orders, default=0), oldest)
    if signal is not None:
        name = find_signal(signal, signals_in(plants))
        tables = [keys.data for _, keys in _inputs(plants, "Keys")]
        values = [db.values_of(t, SIGNAL + name) for t in tables if SIGNAL + name in t.attributes]
        scale = ColourScale.covering(name, np.concatenate(values))
    enlarged = has_nodules(plants) and NODULE not in hide
    return Highlight(scale, nodule_scale if enlarged else 1.0, colours, hide)


def _desaturate(tint: Floats) -> Floats:
    return tint + _GREY_SHARE * ((tint @ LUMINANCE)[:, None] - tint)


def _paint_signal(sweeps: Mesh, keys: Mesh, scale: ColourScale) -> None:
    """What carries no signal turns grey, and what does goes unshaded, to match the colour bar."""
    if SIGNAL + scale.name not in keys.attributes:
        change_attribute(keys, "tint", _desaturate)
        return
    values = db.values_of(keys, SIGNAL + scale.name)
    painted, carries = scale.colours(values), values[:, None] >= 0
    change_attribute(keys, "tint", lambda tint: np.where(carries, painted, _desaturate(tint)))
    change_attribute(sweeps, db.NORMAL, np.zeros_like)
    change_attribute(sweeps, db.BRIGHTNESS, lambda brightness: np.full_like(brightness, UNSHADED))


def _unshade(mesh: Mesh) -> None:
    """Show tints as the key does. A blade keeps its pale midrib and its dark margin."""
    change_attribute(mesh, db.NORMAL, np.zeros_like)
    change_attribute(mesh, db.BRIGHTNESS, lambda brightness: brightness * UNSHADED)
    if db.VERTEX_COLOUR in mesh.attributes:
        change_attribute(mesh, db.VERTEX_COLOUR, np.zeros_like)


def apply_highlight(plants: Sequence[Object], highlight: Highlight) -> None:
    """Replace any earlier highlight with this one."""
    for _, modifier in growth_modifiers(plants):
        for name in compat.pointer_inputs(modifier):
            if isinstance(table := compat.get_input(modifier, name), Object):
                restore(table.data, "tint", "vanishes")
    for mesh in _meshes(plants):
        restore(mesh, db.NORMAL, db.BRIGHTNESS, db.VERTEX_COLOUR)
        if highlight.colours and highlight.colours.cohorts:
            _unshade(mesh)
    for obj, keys in _inputs(plants, "Keys"):
        if highlight.signal:
            _paint_signal(baked_mesh(obj), keys.data, highlight.signal)
    if highlight.colours or highlight.hide:
        for modifier, plant in chain.from_iterable(map(state.modifiers_with_plants, plants)):
            override_organs(modifier, plant.organs, highlight.colours, highlight.hide)
    set_real_leaves(plants, real=bool(highlight.colours))
    for mesh in set(_nodule_shapes(plants)):
        factor = highlight.nodule_scale / mesh.get(_SCALE, 1.0)
        db.set_attribute(mesh, "position", enlarge_nodule(db.values_of(mesh, "position"), factor))
        if highlight.signal:
            change_attribute(mesh, db.BRIGHTNESS, lambda brightness: brightness * _WHITENING)
        mesh[_SCALE] = highlight.nodule_scale
        mesh.update()
