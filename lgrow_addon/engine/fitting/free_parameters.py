"""The unknowns of a fit: a whole parameter at once, one of its rows, or one number."""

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
from .parameter_vector import CLEAN_UP, ParameterSlice, ParameterVector

_OF_THE_RUN = ("plant.days", "sampling.days", CLEAN_UP, "shape.detail")
# The prior's standard deviation for an unknown that was named, one tried first, and any other.
_NAMED, _FIRST, _MINOR = 3.0, 0.7, 0.5


def can_fit(parameter: Parameter) -> bool:
    """Whether a fit can adjust this. Colours, drawn shapes and the run's settings it cannot."""
    fittable = isinstance(parameter, Numeric | Choice | Switch)
    return fittable and not isinstance(parameter, Choices) and parameter.key not in _OF_THE_RUN


@dataclass(frozen=True)
class Selection:
    """A parameter that may change, or a row or a single number of one."""

    key: str
    row: str = ""
    index: int | None = None
    named: bool = False  # whether the user asked for this very thing


@dataclass(frozen=True, eq=False)
class FreeParameter:
    """One unknown. An offset of 1 adds `amounts` to the numbers at `indices`: about a doubling."""

    name: str
    parameter: Numeric
    indices: Ints
    amounts: Floats
    parent: "FreeParameter | None"  # the unknown of which this is a part
    first: bool  # whether it is of a parameter to be tried first
    named: bool
    listed: bool  # False for one of the nodes that share their row's last value

    @property
    def depth(self) -> int:
        """How many ancestors it has."""
        return self.parent.depth + 1 if self.parent else 0

    @property
    def asked_for(self) -> bool:
        """Whether the user named it, or something of which it is a part."""
        return self.named or bool(self.parent and self.parent.asked_for)


def prior_for(unknowns: Sequence[FreeParameter]) -> Floats:
    """The precision matrix of a normal prior on the offsets: (unknowns, unknowns).

    It holds what the data barely determine near the preset's value, and keeps a curve from
    zigzagging, since neighbouring points are likely to be off alike.
    """
    sds = [_NAMED if u.named else _FIRST if u.first and not u.parent else _MINOR for u in unknowns]
    prior = np.diag([sd**-2 for sd in sds])
    for index, (unknown, after) in enumerate(pairwise(unknowns)):
        siblings = unknown.parent and unknown.parent is after.parent
        if siblings and isinstance(unknown.parameter, Function):
            prior[index : index + 2, index : index + 2] += np.array([[1, -1], [-1, 1]]) / _MINOR**2
    return prior


def _matches(key: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(key, pattern) for pattern in patterns)


def is_discrete(parameter: Parameter) -> bool:
    """Whether its values are tried one by one, because there is nothing between them."""
    if isinstance(parameter, Numeric):
        return parameter.whole and not isinstance(parameter, Row)
    return True


def default_selections(preset: Preset, group: str = "") -> list[Selection]:
    """What may change when the user names only a group, or nothing."""
    species, selections = preset.species, []
    for key, parameter in preset.species.declared.items():
        smooth = isinstance(parameter, Numeric) and not parameter.whole
        listed = key in preset.distributions and preset.distributions[key].one_of
        wanted = (smooth and not listed) or (not smooth and _matches(key, species.fit_first))
        if wanted and can_fit(parameter) and not _matches(key, species.fit_never):
            selections.append(Selection(key))
    return [each for each in selections if group in ("", each.key.split(".")[0])]


class ParameterSet:
    """The continuous unknowns of some selections, parents first, and the discrete parameters."""

    def __init__(self, preset: Preset, selections: Sequence[Selection], nodes: int) -> None:
        self.preset, self.vector, self.nodes = preset, ParameterVector(preset, nodes), nodes
        self.unknowns: list[FreeParameter] = []
        self.discrete: list[Parameter] = []
        # The highest index goes first, since a row's length is settled when it is added.
        for selection in sorted(dict.fromkeys(selections), key=lambda each: -(each.index or 0)):
            parameter = preset.species.declared[selection.key]
            if is_discrete(parameter):
                self.discrete.append(parameter)
            else:
                assert isinstance(parameter, Numeric)
                self.unknowns += self._tree(parameter, selection)

    def _free(self, part: ParameterSlice) -> Ints:
        """The indices of a slice that hold amounts, and not sentinels such as 99 for "never"."""
        sentinels = [getattr(part.parameter, name, None) for name in ("blank", "never")]
        numbers = self.vector.start[part.indices].tolist()
        return part.indices[[each not in sentinels for each in numbers]]

    def _tree(self, parameter: Numeric, selection: Selection) -> Iterator[FreeParameter]:
        """The unknowns of one selection: the whole, then each row, then each number."""
        key, index = selection.key, selection.index
        whole_table = isinstance(parameter, Table) and not selection.row
        rows = list(self.preset.values[key]) if whole_table else [selection.row]
        slices = [self.vector.add(parameter, row, index or 0) for row in rows]
        free = np.concatenate([self._free(part) for part in slices])
        if not len(free):
            return
        start, span = self.vector.start, parameter.high - parameter.low
        greatest = np.abs(start[free]).max() or min(span / 10, 1 if parameter.low >= 0 else span)
        first = selection.named or _matches(key, self.preset.species.fit_first)

        def unknown(
            name: str, indices: Ints, parent: FreeParameter | None, *, listed: bool = True
        ) -> FreeParameter:
            amounts = start[indices]
            if len(indices) == 1 or not amounts.any():
                least = 0.3 * greatest if parameter.low >= 0 else max(0.3 * greatest, span / 20)
                amounts = np.maximum(np.abs(amounts), least if start[free].any() else greatest)
            named = selection.named and not parent
            return FreeParameter(name, parameter, indices, amounts, parent, first, named, listed)

        if index is not None:
            single = slices[0].indices[index : index + 1]
            if np.isin(single, free).any():
                yield unknown(f"{slices[0].name}[{index}]", single, None)
            return
        yield (root := unknown(key if whole_table else slices[0].name, free, None))
        for part in slices:
            indices, parent = self._free(part), root
            if len(slices) > 1 and len(indices):
                yield (parent := unknown(part.name, indices, root))
            # The last value listed stands for all that follow, which may also change together.
            tail, owner = indices[indices >= part.indices[0] + part.listed - 1], parent
            if 1 < len(tail) < len(indices):
                yield (owner := unknown(f"{part.name}[{part.listed - 1}] on", tail, parent))
            for single in indices[:, None] if len(indices) > 1 else ():
                at = int(single[0] - part.indices[0])
                name = part.name + (f" at {part.x[at]:g}" if part.x else f"[{at}]")
                shared = len(tail) > 1 and single[0] in tail
                yield unknown(name, single, owner if shared else parent, listed=not shared)

    def numbers(self, offsets: Floats) -> Floats:
        """The vector at (unknowns,) offsets. Its numbers may be past their limits."""
        numbers = self.vector.start.copy()
        for index in np.flatnonzero(offsets):
            numbers[self.unknowns[index].indices] += offsets[index] * self.unknowns[index].amounts
        return numbers

    def step_bounds(self, offsets: Floats) -> tuple[Floats, Floats]:
        """The least and greatest offsets for one step, within the limits: twice (unknowns,)."""
        vector, numbers = self.vector, self.numbers(offsets)
        # At a size of 0 the gradient vanishes, so no later step could bring it back.
        sized = (vector.low >= 0) & (numbers > 0.1 * vector.start) & (vector.start > 0)
        down = np.where(sized, np.maximum(vector.low, 0.3 * numbers), vector.low) - numbers
        up, room = vector.high - numbers, np.zeros((2, len(offsets)))
        for index, unknown in enumerate(self.unknowns):
            moving = unknown.indices[unknown.amounts != 0]
            ends = np.array([down[moving], up[moving]]) / unknown.amounts[unknown.amounts != 0]
            room[:, index] = ends.min(axis=0).min(), ends.max(axis=0).max()
        return offsets + room[0].clip(-1, 0), offsets + room[1].clip(0, 1 + np.abs(offsets))
