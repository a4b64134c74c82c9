"""Measure a tracing from its points, and say what in each row is not the file's own."""

from collections.abc import Callable, Iterator

import numpy as np

from ..base.arrays import Floats, Ints, Words
from ..base.organ_kinds import NODULE, ROOT
from ..digitised.lines import segment_lengths
from ..digitised.model import FLAT, ROUND, InferredFlag, Tracing, inferred_names
from .tree_descriptors import Row

# A blade's area as a share of its length times its width, where only those are known.
BLADE_SHARE = 2 / 3
_SAME_DATE = 0.005  # days: a date may be typed to two decimals
_WORDS = np.array([" ".join(inferred_names(bits)) for bits in range(2 * max(InferredFlag))])


def measure_organs(tracing: Tracing, day: float) -> Floats:
    """Length, width, area, base and tip of all organs on a day: (9, organs)."""
    (points, diameter), first = tracing.at(day), tracing.first
    step, before = segment_lengths(points, tracing.organ), np.roll(diameter, 1)
    mean, inside = (diameter + before) / 2, np.diff(tracing.organ, prepend=-1) == 0
    length, width = np.add.reduceat(step, first), np.maximum.reduceat(diameter, first)
    length = np.where(np.isnan(tracing.sizes[:, 0]), length, tracing.sizes[:, 0])
    width = np.where(np.isnan(tracing.sizes[:, 1]), width, tracing.sizes[:, 1])
    slant = np.hypot(step, (diameter - before) / 2) * (inside & (step > 0))
    flat, plain = np.isin(tracing.kind, FLAT), tracing.last - first == 1
    area = np.select(
        [
            np.isfinite(tracing.sizes[:, 2]),
            flat & plain,
            flat,
            np.isin(tracing.kind, ROUND) & plain,
        ],
        [
            tracing.sizes[:, 2],
            BLADE_SHARE * length * width,
            np.add.reduceat(mean * step, first),
            np.pi * length * width,
        ],
        np.pi * np.add.reduceat(mean * slant, first),
    )
    return np.vstack([length, width, area, points[first].T, points[tracing.last].T])


def inferred_flags(tracing: Tracing, day: float) -> Ints:
    """Each organ's `InferredFlag` on a day."""
    observed = tracing.still or np.abs(tracing.days - day).min() < _SAME_DATE
    plain = np.isin(tracing.kind, (*FLAT, *ROUND)) & (tracing.last - tracing.first == 1)
    unsized = plain | (tracing.guessed & (InferredFlag.LENGTH | InferredFlag.WIDTH) > 0)
    area = InferredFlag.AREA * (unsized & np.isnan(tracing.sizes[:, 2]))
    return tracing.guessed | area | (0 if observed else InferredFlag.DAY)


def ages(tracing: Tracing, day: float) -> Floats:
    """Each organ's age on a day, or NaN if that is unknown."""
    return np.maximum(tracing.moment(day) - tracing.birth, 0.0)


def _tops(tracing: Tracing, day: float) -> Floats:
    """How high each organ's line reaches, or the height that the file gives for the whole."""
    if tracing.height >= 0:
        return np.full(len(tracing), tracing.height)
    highest = np.maximum.reduceat(tracing.at(day)[0][:, 2], tracing.first)
    return highest * ~np.isin(tracing.kind, (ROOT, NODULE))


def _guesses_of_sums(tracing: Tracing, day: float) -> Ints:
    """Those of each organ's guesses that bear on a plant's height, leaf area or root length."""
    always, root = InferredFlag.SCALE | InferredFlag.DAY, tracing.kind == ROOT
    bearing = np.where(root, always | InferredFlag.LENGTH, always | InferredFlag.POSITION)
    return inferred_flags(tracing, day) & (bearing | InferredFlag.AREA * (tracing.kind == "blade"))


def describe_inferred(guessed: Ints) -> Words:
    """Guesses as the cells of a table."""
    return _WORDS[guessed]


def _plants(tracing: Tracing) -> list[tuple[int | None, Ints]]:
    """Each plant's number and rows."""
    rows = np.argsort(tracing.plant, kind="stable")
    numbers, starts = np.unique(tracing.plant[rows], return_index=True)
    return list(zip(numbers.tolist(), np.split(rows, starts[1:]), strict=True))


def whole_rows(
    tracing: Tracing, days: Floats, totals: Callable[[Ints, Floats, Floats], Row], *, apart: bool
) -> Iterator[Row]:
    """A row for each day and each plant, or unless they are taken `apart` for them all."""
    for day in days.tolist():
        (length, _, area), living = measure_organs(tracing, day)[:3], tracing.living(day)
        tops, guessed = _tops(tracing, day), _guesses_of_sums(tracing, day)
        for number, own in _plants(tracing) if apart else [(None, np.arange(len(tracing)))]:
            rows = own[living[own]]
            yield {
                "day": day,
                "height_mm": float(tops[rows].max(initial=0.0)),
                **totals(rows, length, area),
                "plant": number,
                "estimated": str(describe_inferred(np.bitwise_or.reduce(guessed[rows]))),
            }
