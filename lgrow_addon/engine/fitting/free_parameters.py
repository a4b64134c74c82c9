"""What a fit may turn: a whole parameter at once, one of its rows, or one number."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats, Ints
from ..model.preset import Preset
from ..parameters.declarations import Choice, Numeric, Parameter, Row, Switch, Table
from ..parameters.shapes import Function
from ..parameters.tables import Choices
from .parameter_vector import CLEAN_UP, Cells, Strip

_OF_THE_RUN = ("plant.days", "sampling.days", CLEAN_UP, "shape.detail")
# How far a knob is expected to turn: one that was named, one that is tried first, and any other.
_NAMED, _FIRST, _MINOR = 3.0, 0.7, 0.5


def can_fit(parameter: Parameter) -> bool:
    """Whether a fit can adjust this. Colours, drawn shapes and the run's settings it cannot."""
    fittable = isinstance(parameter, Numeric | Choice | Switch)
    return fittable and not isinstance(parameter, Choices) and parameter.key not in _OF_THE_RUN


@dataclass(frozen=True)
class Selection:
    """A parameter that may change, or a row or a cell of one."""

    key: str
    row: str = ""
    index: int | None = None
    named: bool = False  # whether the user asked for this very thing


@dataclass(frozen=True, eq=False)
class FreeParameter:
    """A turn of 1 adds `amounts` to `cells`, which about doubles them."""

    name: str
    parameter: Numeric
    cells: Ints
    amounts: Floats
    parent: "FreeParameter | None"  # the knob of which this turns a part
    first: bool  # whether it is of a parameter to be tried first
    named: bool
    listed: bool  # False for one of the nodes that share their row's last value

    @property
    def depth(self) -> int:
        """How many knobs it is a part of."""
        return self.parent.depth + 1 if self.parent else 0

    @property
    def asked_for(self) -> bool:
        """Whether the user named it, or something of which it is a part."""
        return self.named or bool(self.parent and self.parent.asked_for)


def prior_for(knobs: Sequence[FreeParameter]) -> Floats:
    """The curvature of a normal prior on the turns: (knobs, knobs).

    It holds what the data barely determine near the preset's value, and keeps a curve from
    zigzagging, since neighbouring points are likely to be off alike.
    """
    deviations = [
        _NAMED if k.named else _FIRST if k.first and not k.parent else _MINOR for k in knobs
    ]
    prior = np.diag([sd**-2 for sd in deviations])
    for index, (knob, after) in enumerate(pairwise(knobs)):
        if isinstance(knob.parameter, Function) and knob.parent and knob.parent is after.parent:
            prior[index : index + 2, index : index + 2] += np.array([[1, -1], [-1, 1]]) / _MINOR**2
    return prior


def _matches(key: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(key, pattern) for pattern in patterns)


def is_stepped(parameter: Parameter) -> bool:
    """Whether its values are tried one by one, because there is nothing between them."""
    if isinstance(parameter, Numeric):
        return parameter.whole and not isinstance(parameter, Row)
    return True


def default_selections(preset: Preset, group: str = "") -> list[Selection]:
    """What may change when the user names only a group, or nothing."""
    species, picks = preset.species, []
    for key, parameter in preset.species.declared.items():
        smooth = isinstance(parameter, Numeric) and not parameter.whole
        listed = key in preset.distributions and preset.distributions[key].one_of
        wanted = (smooth and not listed) or (not smooth and _matches(key, species.fit_first))
        if wanted and can_fit(parameter) and not _matches(key, species.fit_never):
            picks.append(Selection(key))
    return [pick for pick in picks if group in ("", pick.key.split(".")[0])]


class ParameterSet:
    """The knobs for some picks, parents first, and the parameters that are stepped instead."""

    def __init__(self, preset: Preset, picks: Sequence[Selection], nodes: int) -> None:
        self.preset, self.cells, self.nodes = preset, Cells(preset, nodes), nodes
        self.knobs: list[FreeParameter] = []
        self.stepped: list[Parameter] = []
        # The farthest cell goes first, since a row's length is settled when it is added.
        for pick in sorted(dict.fromkeys(picks), key=lambda pick: -(pick.index or 0)):
            parameter = preset.species.declared[pick.key]
            if is_stepped(parameter):
                self.stepped.append(parameter)
            else:
                assert isinstance(parameter, Numeric)
                self.knobs += self._tree(parameter, pick)

    def _free(self, strip: Strip) -> Ints:
        """A strip's cells that hold amounts, and not marks."""
        marks = [getattr(strip.parameter, name, None) for name in ("blank", "never")]
        return strip.cells[[each not in marks for each in self.cells.start[strip.cells].tolist()]]

    def _tree(self, parameter: Numeric, pick: Selection) -> Iterator[FreeParameter]:
        whole_table = isinstance(parameter, Table) and not pick.row
        rows = list(self.preset.values[pick.key]) if whole_table else [pick.row]
        strips = [self.cells.strip(parameter, row, pick.index or 0) for row in rows]
        free = np.concatenate([self._free(strip) for strip in strips])
        if not len(free):
            return
        start, span = self.cells.start, parameter.high - parameter.low
        greatest = np.abs(start[free]).max() or min(span / 10, 1 if parameter.low >= 0 else span)
        first = pick.named or _matches(pick.key, self.preset.species.fit_first)

        def knob(
            name: str, cells: Ints, parent: FreeParameter | None, *, listed: bool = True
        ) -> FreeParameter:
            amounts = start[cells]
            if len(cells) == 1 or not amounts.any():
                least = 0.3 * greatest if parameter.low >= 0 else max(0.3 * greatest, span / 20)
                amounts = np.maximum(np.abs(amounts), least if start[free].any() else greatest)
            named = pick.named and not parent
            return FreeParameter(name, parameter, cells, amounts, parent, first, named, listed)

        if pick.index is not None:
            cell = strips[0].cells[pick.index : pick.index + 1]
            if np.isin(cell, free).any():
                yield knob(f"{strips[0].name}[{pick.index}]", cell, None)
            return
        yield (root := knob(pick.key if whole_table else strips[0].name, free, None))
        for strip in strips:
            cells, parent = self._free(strip), root
            if len(strips) > 1 and len(cells):
                yield (parent := knob(strip.name, cells, root))
            # The last value listed stands for all that follow, which may also change together.
            tail, owner = cells[cells >= strip.cells[0] + strip.listed - 1], parent
            if 1 < len(tail) < len(cells):
                yield (owner := knob(f"{strip.name}[{strip.listed - 1}] on", tail, parent))
            for cell in cells[:, None] if len(cells) > 1 else ():
                index = int(cell[0] - strip.cells[0])
                part = (
                    f" at {strip.x[index]:g}" if isinstance(parameter, Function) else f"[{index}]"
                )
                shared = len(tail) > 1 and cell[0] in tail
                yield knob(strip.name + part, cell, owner if shared else parent, listed=not shared)

    def numbers(self, turns: Floats) -> Floats:
        """The cells when the (knobs,) are turned so far. They may be past their limits."""
        numbers = self.cells.start.copy()
        for index in np.flatnonzero(turns):
            numbers[self.knobs[index].cells] += turns[index] * self.knobs[index].amounts
        return numbers

    def room(self, turns: Floats) -> tuple[Floats, Floats]:
        """The least and greatest turns for one step, within the limits: twice (knobs,)."""
        cells, numbers = self.cells, self.numbers(turns)
        # A size that reached nothing would no longer show how to bring it back.
        sized = (cells.low >= 0) & (numbers > 0.1 * cells.start) & (cells.start > 0)
        down = np.where(sized, np.maximum(cells.low, 0.3 * numbers), cells.low) - numbers
        up, room = cells.high - numbers, np.zeros((2, len(turns)))
        for index, knob in enumerate(self.knobs):
            moving = knob.cells[knob.amounts != 0]
            ends = np.array([down[moving], up[moving]]) / knob.amounts[knob.amounts != 0]
            room[:, index] = ends.min(axis=0).min(), ends.max(axis=0).max()
        return turns + room[0].clip(-1, 0), turns + room[1].clip(0, 1 + np.abs(turns))
