"""When each metamer of the main shoot appears, is full grown, branches and flowers."""

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.organ_kinds import NODULE
from ..plant.tables import Plant

FULL_GROWN = 0.95  # of the length that a leaf's blade reaches in the end
_LONG_AFTER = 4  # times the run, by when every blade has stopped growing
_SAMPLES = 4001


@dataclass(frozen=True, eq=False)
class ChronologyRow:
    """One metamer with its leaf, or a stretch of the shoot that has none. All times are days."""

    name: str
    appears: float
    grown: float | None  # which may be after the run; None without a leaf
    ends: float  # when the leaf is lost, or the run ends
    branches: Floats  # the first days of those that it bears
    flowers: Floats  # of those on it, or on its branches
    nodules: Floats
    stage: str = ""  # its code on the day `grown`, with a decimal if it has one


def _main_internodes(plant: Plant, main: Bools) -> Ints:
    """For each organ, the internode of the main shoot that it hangs from, or -1."""
    above = np.append(np.where(main, np.arange(len(main)), plant.organs.parent), -1)
    while not np.array_equal(above, further := above[above]):
        above = further
    return above[:-1]


def _grown_days(plant: Plant, blades: Ints) -> Floats:
    """When each of these is full grown, by its own curves, however soon the run ends."""
    frames, days = plant.frames, np.linspace(0, _LONG_AFTER * plant.last_day, _SAMPLES)
    kept = np.isin(frames.organ, blades)
    surface = (frames.shape[kept] >= 0)[:, None]
    pieces = np.where(surface, frames.along.only(kept).at(days), frames.length.only(kept).at(days))
    grown = []
    for blade in blades:
        length = np.maximum.accumulate(pieces[frames.organ[kept] == blade].sum(axis=0))
        after = max(int((length >= FULL_GROWN * length[-1]).argmax()), 1)
        around = slice(after - 1, after + 1)
        grown.append(np.interp(FULL_GROWN * length[-1], length[around], days[around]))
    return np.maximum(grown, plant.organs.birth[blades])


def _stage_code(plant: Plant, blade: int, day: float) -> str:
    only = np.arange(len(plant.organs)) == blade
    stage = plant.organs.stage.only(only).at(np.array([day]))[0, 0]
    return f"{plant.organs.code[blade]}" + ("" if np.isnan(stage) else f".{round(stage * 10)}")


def chronology(plant: Plant) -> list[ChronologyRow]:
    """From the roots up. Metamers that follow each other without a leaf share a line."""
    organs, end, none = plant.organs, float(plant.last_day), np.empty(0)
    real = (organs.birth <= end) & (organs.birth < organs.death)
    stem = real & (organs.role == "internode")
    main = stem & (organs.order == 0)
    bearer = _main_internodes(plant, main)
    leafy = real & (organs.order == 0) & np.isin(organs.role, ("blade", "cotyledon"))
    blades = np.flatnonzero(leafy & (organs.part <= 1) & (bearer >= 0))
    blade_of = dict(zip(bearer[blades][::-1].tolist(), blades[::-1].tolist(), strict=True))
    grown = dict(zip(blades.tolist(), _grown_days(plant, blades).tolist(), strict=True))
    branching = stem & (organs.order == 1) & (organs.order[organs.parent] == 0)
    flowering = real & (organs.role == "flower")

    stretches: list[list[int]] = []
    for row in sorted(np.flatnonzero(main).tolist(), key=lambda row: organs.id[row]):
        if stretches and row not in blade_of and stretches[-1][0] not in blade_of:
            stretches[-1].append(row)
        else:
            stretches.append([row])
    nodules = organs.birth[real & (organs.role == NODULE)]
    lines = [ChronologyRow("roots", 0.0, None, end, none, none, nodules)] if len(nodules) else []
    for rows in stretches:
        blade, own = blade_of.get(rows[0]), np.isin(bearer, rows)
        lines.append(
            ChronologyRow(
                "\N{EN DASH}".join(dict.fromkeys(organs.code[[rows[0], rows[-1]]].tolist())),
                max(float(organs.birth[rows[0]]), 0.0),
                None if blade is None else grown[blade],
                end if blade is None else min(float(organs.death[blade]), end),
                organs.birth[own & branching],
                organs.birth[own & flowering],
                none,
                "" if blade is None else _stage_code(plant, blade, grown[blade]),
            )
        )
    return lines
