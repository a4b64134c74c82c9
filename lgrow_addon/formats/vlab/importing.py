"""Put the functions, timelines, contours and surfaces of L-studio and vlab into a preset."""

import os
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...engine.base.splines import trace
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import BadValueError, Parameter
from ...engine.parameters.shapes import CrossSection, Function, HalfBlade
from ...rules import Timeline
from .half_blades import left_half, straighten
from .reading import Item, read_vlab
from .refitting import as_function, as_section

VLAB_FILES = (".func", ".fset", ".tset", ".con", ".cset", ".s")
# How far a curve drawn with a mouse may pass a limit, as a share of its height.
SLACK = 0.05
_LISTED = 30
_TIMED, *_TIMING = Timeline("any.timeline", None, "Any timeline")


def _function(item: Item, parameter: Function) -> Floats:
    x, y = trace(item.control).T
    slack = SLACK * np.abs(y).max()
    if y.min() < parameter.low - slack or y.max() > parameter.high + slack:
        raise BadValueError(
            f"it runs from {y.min():.3g} to {y.max():.3g}, and the values must be "
            f"{parameter.limits()}. Redraw it, or choose another parameter."
        )
    if x[0] < -SLACK or x[-1] > 1 + SLACK:
        raise BadValueError("its x leaves the range 0 to 1. Redraw it within that.")
    control = as_function(item.control, parameter.low, parameter.high)
    first, last = parameter.span
    control[:, 0] = (first + control[:, 0] * (last - first)).round(9)
    return control


@lru_cache(maxsize=16)
def _blade(item: Item) -> Floats | None:
    half = left_half(item.control)
    return None if half is None else straighten(half)


def _timing(item: Item) -> dict[str, float]:
    """A timeline's start and length, by the ending of their keys."""
    timing = {}
    for number, value in zip(_TIMING, (item.start, round(item.end - item.start, 9)), strict=True):
        ending = number.key.removeprefix(_TIMED.key)
        try:
            timing[ending] = number.check(value)
        except BadValueError as bad:
            raise BadValueError(f"its {ending[1:]}: {bad.cause}") from None
    return timing


def _kinds(parameter: Parameter) -> tuple[str, ...]:
    """The kinds of item that a parameter takes."""
    if isinstance(parameter, Function):
        of_age = isinstance(_TIMED, Function) and parameter.of == _TIMED.of
        return ("function", "timeline") if of_age else ("function",)
    if isinstance(parameter, CrossSection):
        return ("contour",)
    return ("surface",) if isinstance(parameter, HalfBlade) else ()


def _value(item: Item, parameter: Parameter) -> object:
    if item.kind not in (kinds := _kinds(parameter)):
        takes = f"a {' or a '.join(kinds)}" if kinds else "no drawn shape"
        raise BadValueError(f"that takes {takes}. Choose another parameter, or another file.")
    if not len(item.control):
        raise BadValueError("it has no curve. Draw one, or choose another item.")
    if isinstance(parameter, Function):
        _timing(item)
        control: Floats | None = _function(item, parameter)
    elif isinstance(parameter, CrossSection):
        if item.closed != parameter.closed:
            wanted = "closed" if parameter.closed else "open"
            raise BadValueError(f"that takes a contour that is {wanted}. Change its type.")
        control = as_section(item.control, closed=item.closed, clamped=item.clamped)
    else:
        control = _blade(item)
    if control is None:
        raise BadValueError("it has no length or no width. Check its HEADING and UP.")
    parameter.check(control.tolist())
    return control.tolist()


def suits(item: Item, parameter: Parameter) -> bool:
    """Whether an item is of the kind that a parameter takes, and within its limits."""
    try:
        _value(item, parameter)
    except BadValueError:
        return False
    return True


def _declared(preset: Preset, key: str, place: object) -> Parameter:
    if key not in (declared := preset.species.declared):
        drawn = [name for name, each in declared.items() if _kinds(each)]
        raise LGrowError(
            f"{place}: {preset.species.name} has no parameter {key}. "
            + suggest(key, drawn or declared)
        )
    return declared[key]


def changes_for(item: Item, preset: Preset, key: str) -> dict[str, object]:
    """The changes that put an item into a parameter. A timeline sets its start and days too."""
    try:
        changes = {key: _value(item, _declared(preset, key, item.place))}
    except BadValueError as bad:
        cause = f"the {item.kind} {item.name} does not suit {key}: {bad.cause}"
        raise LGrowError(f"{item.place}: {cause}") from None
    if item.kind == "timeline":
        timing = {key + ending: value for ending, value in _timing(item).items()}
        changes |= {name: timing[name] for name in timing if name in preset.species.declared}
    return changes


def _chosen(items: Sequence[Item], name: str, parameter: Parameter, path: Path) -> Item:
    if name:
        named = [item for item in items if item.name == name]
        named = named or [item for item in items if item.name.lower() == name.lower()]
        if len(named) == 1:
            return named[0]
        if named:
            raise LGrowError(f"{named[1].place}: two items are named {name}. Rename one.")
        known = [item.name for item in items]
        raise LGrowError(f"{path}: has no item named {name}. {suggest(name, known)}")
    suitable = [item for item in items if suits(item, parameter)]
    suitable = suitable or [next((item for item in items if len(item.control)), items[0])]
    if len(suitable) > 1:
        names = ", ".join(item.name for item in suitable[:_LISTED])
        more = f" and {len(suitable) - _LISTED} more" if len(suitable) > _LISTED else ""
        raise LGrowError(
            f"{path}: has several items that suit {parameter.key}. Name one, as in "
            f"{path}:{suitable[0].name}. Choose from: {names}{more}."
        )
    return suitable[0]


def changes_from(source: str, preset: Preset, key: str) -> dict[str, object]:
    """As `changes_for`, given FILE or FILE:NAME. Without a name, one item alone must suit."""
    # A path may have colons of its own, as after a drive's letter.
    file, _, name = source.rpartition(":")
    if not file or "/" in name or "\\" in name or os.path.isfile(source):  # noqa: PTH113
        file, name = source, ""
    path = Path(os.path.expanduser(file))  # noqa: PTH111
    item = _chosen(read_vlab(path), name.strip(), _declared(preset, key, path), path)
    return changes_for(item, preset, key)
