"""Draw what the eye would miss: a signal as colour, and nodules larger than life.

Both change baked data and can be undone. The legend states them.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from bpy.types import Mesh, Object

from ..engine.arrays import Floats
from ..engine.colour_scale import ColourScale
from ..engine.errors import LGrowError, suggest
from ..engine.plant import NODULE
from . import datablocks as db
from . import versions
from .growth_nodes import SIGNAL, UNSHADED_TONE
from .plants import growing_in

NODULE_SCALE, MAX_NODULE_SCALE = 4, 20
_FOOT = np.array([-0.4, 0.0, 0.0])  # the point of a nodule's shape that stays on its root
_SCALE, _OWN = "lgrow_scale", "own "
_WHITENING = 2.4  # of nodules beside a signal, which in grey would be lost against the soil
_GREY_SHARE, _LUMINANCE = 0.8, (0.2126, 0.7152, 0.0722)


@dataclass(frozen=True)
class Emphasis:
    """What a picture changes, of what its plants have."""

    signal: ColourScale | None
    nodule_scale: float


def _inputs(plants: Sequence[Object], name: str) -> Iterator[tuple[Any, Any]]:
    """Each object that grows, with one input of its modifier."""
    for obj, modifier in growing_in(plants):
        if value := versions.get_input(modifier, name):
            yield obj, value


def _nodule_shapes(plants: Sequence[Object]) -> list[Mesh]:
    meshes = (obj.data for _, shapes in _inputs(plants, "Shapes") for obj in shapes.objects)
    return [mesh for mesh in meshes if any(m and db.role_of(m) == NODULE for m in mesh.materials)]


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


def emphasis_for(plants: Sequence[Object], signal: str | None, nodule_scale: float) -> Emphasis:
    """Check what is asked for, and choose one colour scale for all the plants."""
    check_nodule_scale(nodule_scale)
    scale = None
    if signal is not None:
        name = named_signal(signal, signals_in(plants))
        tables = [keys.data for _, keys in _inputs(plants, "Keys")]
        values = [db.values_of(t, SIGNAL + name) for t in tables if SIGNAL + name in t.attributes]
        scale = ColourScale.covering(name, np.concatenate(values))
    return Emphasis(scale, nodule_scale if has_nodules(plants) else 1.0)


def _restore(mesh: Mesh, name: str) -> None:
    if _OWN + name in mesh.attributes:
        db.set_attribute(mesh, name, db.values_of(mesh, _OWN + name))
        mesh.attributes.remove(mesh.attributes[_OWN + name])
        mesh.update()


def _change(mesh: Mesh, name: str, change: Callable[[Floats], Floats]) -> None:
    own = db.values_of(mesh, name)
    db.set_attribute(mesh, _OWN + name, own)
    db.set_attribute(mesh, name, change(own))
    mesh.update()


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


def emphasise(plants: Sequence[Object], emphasis: Emphasis) -> None:
    """Replace any earlier emphasis with this one."""
    for obj, keys in _inputs(plants, "Keys"):
        for mesh, name in ((keys.data, "tint"), (obj.data, "facing"), (obj.data, "tone")):
            _restore(mesh, name)
        if emphasis.signal:
            _paint(obj.data, keys.data, emphasis.signal)
    for mesh in _nodule_shapes(plants):
        factor = emphasis.nodule_scale / mesh.get(_SCALE, 1.0)
        db.set_attribute(
            mesh, "position", (db.values_of(mesh, "position") - _FOOT) * factor + _FOOT
        )
        _restore(mesh, "tone")
        if emphasis.signal:
            _change(mesh, "tone", lambda tone: tone * _WHITENING)
        mesh[_SCALE] = emphasis.nodule_scale
        mesh.update()
