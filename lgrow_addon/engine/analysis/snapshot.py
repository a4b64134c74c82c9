"""Any plant on one day as a tracing, which is what MTG and RSML files are written from."""

from dataclasses import replace

import numpy as np

from ..base import quaternions
from ..base.arrays import Floats, Ints
from ..base.organ_kinds import APEX, APPENDAGE, BRACT
from ..digitised.lines import normalise, segment_lengths
from ..digitised.model import Tracing, still_tracing
from ..digitised.posing import TracedSource
from ..plant.pose import pose
from ..plant.tables import Plant
from ..shapes.contours import spans
from . import digitised_measure
from .measure import measure_organs, plant_rows
from .organ_sizes import end_frames

_DRAWN_LIKE = {BRACT: "sepal", APPENDAGE: "pedicel"}
_TIMES_A_DAY, _MOST_TIMES = 16, 400


def _lines(plant: Plant, day: float, drawn: Floats) -> tuple[Ints, Floats]:
    """The organ of each point, and its (points, 7) place, diameter and upper side.

    A sweep's points are its rings. A surface has its base and its tip.
    """
    frames, posed, (first, _) = plant.frames, pose(plant, day), end_frames(plant)
    up = quaternions.rotate(posed.rotation[..., 0], np.array([[0.0], [0.0], [1.0]])).T
    span = np.append(spans(plant.contours), 0)
    table = np.column_stack(
        [posed.position[..., 0].T, span[frames.contour] * posed.scale[1, :, 0], up]
    )
    rings = np.flatnonzero(frames.contour >= 0)
    # A tree's internode starts from the last ring of the one below.
    continuing = np.flatnonzero(frames.joins[first] >= 0)
    surfaces = np.setdiff1d(np.arange(len(first)), frames.organ[rings])
    # The halves of a folded leaflet lean opposite ways.
    mean_up = np.zeros((len(first) + 1, 3))
    np.add.at(mean_up, frames.organ, up)
    ends = [
        np.column_stack([end.T, drawn[1], normalise(mean_up[:-1])])[surfaces]
        for end in (drawn[3:6], drawn[6:9])
    ]
    organ = np.concatenate([continuing, frames.organ[rings], surfaces, surfaces])
    order = np.argsort(organ, kind="stable")
    return organ[order], np.vstack([table[frames.joins[first[continuing]]], table[rings], *ends])[
        order
    ]


def _of_model(plant: Plant, day: float) -> Tracing:
    organs, days = plant.organs, np.array([day])
    (measured,), (drawn,) = measure_organs(plant, days), measure_organs(plant, days, flowers=False)
    organ, table = _lines(plant, day, drawn)
    copied = ("id", "code", "part", "order", "rank", "birth")
    # Files have only the standard kinds, so an organ of another is labelled with its own.
    standard = np.select(
        [organs.role == role for role in _DRAWN_LIKE], [*_DRAWN_LIKE.values()], organs.role
    )
    whole = still_tracing(
        *(organs.parent, organ, table[:, :3], table[:, 3], day),
        **{name: getattr(organs, name) for name in copied},
        kind=standard,
        label=np.where(standard == organs.kind, "", organs.kind),
        stage=organs.stage.at(days)[:, 0],
        colour=organs.tint(days)[..., 0],
        sizes=measured[:3].T,
        up=table[:, 4:],
    )
    living = whole.only(organs.living(day) & (organs.kind != APEX))
    return replace(living, height=float(next(plant_rows(plant, day))["height_mm"] or 0))


def _of_tracing(tracing: Tracing, day: float) -> Tracing:
    points, diameter = tracing.at(day)
    return replace(
        tracing,
        days=np.array([tracing.moment(day)]),
        guessed=digitised_measure.inferred_flags(tracing, day),
        sizes=digitised_measure.measure_organs(tracing, day)[:3].T,
        death=np.full(len(tracing), np.inf),
        reached=np.full(len(diameter), -np.inf),
        points=points[None],
        diameter=diameter[None],
    ).only(tracing.living(day))


def snapshot(plant: Plant, day: float) -> Tracing:
    """The living organs on a day, without the points that their tips have yet to reach."""
    source = plant.source
    still = (
        _of_tracing(source.tracing, day)
        if isinstance(source, TracedSource)
        else _of_model(plant, day)
    )
    if not len(still):
        return still
    kept = segment_lengths(still.points[0], still.organ) > 1e-9
    kept[still.last[np.add.reduceat(kept, still.first) == 0]] = kept[still.first] = True
    return replace(
        still,
        organ=still.organ[kept],
        up=still.up[kept],
        reached=still.reached[kept],
        points=still.points[:, kept],
        diameter=still.diameter[:, kept],
    )


def add_growth_times(still: Tracing, plant: Plant) -> Tracing:
    """A plant's snapshot, with the day on which each organ grew as long as each of its points."""
    end = float(still.days[-1])
    days = np.linspace(0, end, min(int(end * _TIMES_A_DAY) + 2, _MOST_TIMES))
    days = np.union1d(days, plant.source.observed_days())
    rows = np.argsort(plant.organs.id)
    rows = rows[plant.organs.id[rows].searchsorted(still.id)]
    lengths = np.array([each[0, rows] for each in measure_organs(plant, days, flowers=False)]).T
    step, reached = segment_lengths(still.points[0], still.organ), np.empty(len(still.organ))
    for row, birth in enumerate(np.nan_to_num(still.birth).clip(0, end).tolist()):
        own = slice(still.first[row], still.last[row] + 1)
        times = np.append(birth, days[days > birth])
        grown = np.append(lengths[row, 0] * (birth == 0), lengths[row, days > birth])
        grown, run = np.maximum.accumulate(grown), step[own].cumsum()
        # Where it stood still, the first of the days at that length counts.
        new = np.diff(grown, prepend=-1) > 1e-9
        run *= lengths[row, -1] / max(run[-1], 1e-12)
        reached[own] = np.interp(run, grown[new], times[new])
    return replace(still, reached=reached)
