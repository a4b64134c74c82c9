"""The records that the turtle makes, and the plant's tables that are made of them."""

from collections import defaultdict
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..base import quaternions
from ..base.arrays import Bools, Floats, Ints, column, runs
from ..growth.colours import channels
from ..growth.curve_sets import CurveSet, Timed
from ..growth.curves import Curve, Numbers
from ..plant.tables import Organs, Turns, TurtleFrames, ids_by_birth
from .commands import Organ

ZERO: Timed = (0.0, 0.0)
NO_TROPISM = (0.0, 0.0, 0.0)
Indices: TypeAlias = int | Ints  # one, or one for each copy
Turned: TypeAlias = tuple[tuple[int, Timed], ...]  # (axis, degrees), in order


class OrganRecord(NamedTuple):
    """An organ, and where and when it was begun."""

    organ: Organ
    copies: int | None
    parent: Indices
    base_frame: Indices
    day: Numbers


@dataclass(slots=True)
class FrameRecord:
    """A frame, or the rings of a `Sweep`, each of which hangs from the one before."""

    copies: int | None
    rings: Indices
    last: Indices
    parent: Indices
    turns: Turned
    ground_probe: Timed
    upright: bool
    organ: Indices = -1
    levelled: bool = False
    length: Timed = ZERO
    tropism: tuple[float, ...] = NO_TROPISM
    along: Timed = ZERO
    across: Timed = ZERO  # a ring's is its diameter
    contour: int = -1
    sections: int = 1  # that its contour holds
    joins: Indices = -1
    shape: int = -1


def _counts(copies: list[int | None]) -> Ints | None:
    """The rows of each entry, unless all stand for one."""
    if copies.count(None) == len(copies):
        return None
    return np.array([1 if each is None else each for each in copies])


def organ_table(rows: list[OrganRecord]) -> Organs:
    """A row for each organ, or for each copy of each."""
    counts = _counts([row.copies for row in rows])

    def of(name: str, dtype: type) -> Any:
        return column([getattr(row.organ, name) for row in rows], dtype, counts)

    birth = column([row.day + row.organ.wait for row in rows], float, counts)
    colours = [(channels(row.organ.colour), row.day) for row in rows]
    return Organs(
        id=ids_by_birth(birth),
        parent=column([row.parent for row in rows], np.int64, counts),
        base_frame=column([row.base_frame for row in rows], np.int64, counts),
        kind=of("kind", str),
        code=of("code", str),
        part=of("part", np.int64),
        order=of("order", np.int64),
        rank=of("rank", np.int64),
        birth=birth,
        death=birth + of("lifespan", float),
        appear_days=of("appear_days", float),
        vanish_days=of("vanish_days", float),
        flush=of("flush", bool),
        stage=CurveSet([(row.organ.stage, row.day) for row in rows], counts),
        colour=tuple(
            CurveSet([(colour[channel], day) for colour, day in colours], counts)
            for channel in range(3)
        ),
    )


def _rotations(
    records: list[FrameRecord], counts: Ints | None, upright: Bools
) -> tuple[Floats, tuple[Turns, ...]]:
    """Each frame's first turns, as far as they never change, and batches of the others."""
    batches: defaultdict[tuple[bool, int, int], dict[int, Timed]] = defaultdict(dict)
    for row, record in enumerate(records):
        changes = False
        for place, (axis, degrees) in enumerate(record.turns):
            changes = changes or isinstance(degrees[0], Curve)
            batches[changes, place, axis][row] = degrees
    fixed = np.where(upright, quaternions.UPRIGHT[:, None], quaternions.NONE[:, None])
    firsts, turns = np.arange(len(records)) if counts is None else counts.cumsum() - counts, []
    for (changes, _, axis), batch in sorted(batches.items()):
        rows, entries = np.array(list(batch)), list(batch.values())
        own = None if counts is None else counts[rows]
        frames = rows if own is None else runs(firsts[rows], own)
        if changes:
            turns.append(Turns(frames, axis, CurveSet(entries, own)))
        else:
            angles = column([each for each, _ in entries], float, own)
            turned = quaternions.turned(fixed.take(frames, axis=1), axis, angles)
            for part, values in zip(fixed, turned, strict=True):
                part[frames] = values
    return fixed.T, tuple(turns)


def frame_table(records: list[FrameRecord]) -> TurtleFrames:
    """A row for each frame, or for each copy of each."""

    def of(name: str) -> list[Any]:
        return list(map(attrgetter(name), records))

    copies = _counts(of("copies"))
    rings = column(of("rings"), np.int64, copies)
    ring, before = runs(np.zeros_like(rings), rings), np.arange(rings.sum()) - 1
    counts = copies
    if ring.any():
        counts = rings if copies is None else np.add.reduceat(rings, copies.cumsum() - copies)

    def plain(name: str, dtype: type) -> Any:
        return column(of(name), dtype, copies).repeat(rings, axis=0)

    parent, joins = (np.where(ring, before, plain(name, np.int64)) for name in ("parent", "joins"))
    contour = plain("contour", np.int64) + ring * (plain("sections", np.int64) > 1)
    upright = plain("upright", bool)
    tropism = plain("tropism", float).reshape(-1, 3)
    tropism[joins < 0] = 0
    fixed, turns = _rotations(records, counts, upright)
    return TurtleFrames(
        parent=parent,
        organ=plain("organ", np.int64),
        upright=upright,
        fixed_rotation=fixed,
        turns=turns,
        levelled=plain("levelled", bool),
        ground_probe_mm=CurveSet(of("ground_probe"), counts),
        length=CurveSet(of("length"), counts),
        tropism=tropism,
        along=CurveSet(of("along"), counts),
        across=CurveSet(of("across"), counts).times(np.where(contour < 0, 1, 0.5)),
        contour=contour,
        joins=joins,
        shape=plain("shape", np.int64),
    )
