"""Sample a plant's poses just densely enough that straight interpolation can stand in for them."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from .arrays import Floats, Ints
from .errors import LGrowError
from .plant import Plant
from .pose import Pose, pose
from .riders import Riders, riders_of
from .steps import Progress, Steps, finish

if TYPE_CHECKING:
    from .tracing.model import Tracing

# An interval is halved while its midpoint is off by more than this share of the plant's reach.
TOLERANCE, WOOD_TOLERANCE = 1e-3, 3e-3
MIN_TOLERANCE_MM = 0.02
MAX_HALVINGS = 6
# The first is known before any sampling, so nearly every plant that is too big is refused at once.
MAX_DAILY_KEYS, MAX_KEYS = 500_000, 10_000_000
# Frames times days posed in one go, which bounds the memory that posing takes.
_BATCH, _WOOD_BATCH = 100_000, 300_000
# A signal moves where nothing else does, so a plant that has one is sampled at least this often.
_SIGNAL_SAMPLES_PER_DAY = 16
# A traced root's tip turns at every point, so no refining would end. Its samples are spread evenly.
_TRACED_KEYS, _TRACED_SAMPLES = 600_000, (6, 100)


@dataclass(frozen=True, eq=False)
class Tracks:
    """A run of keys for each drawn frame, covering the days on which its organ shows.

    Track t on `days[k]` is key `offset[t] + k`, from before it appears until it is gone.
    All tracks share their days, so organs that touch on the keys also touch between them.
    """

    days: Floats  # (days,)
    frame: Ints  # (tracks,), like the next three
    offset: Ints
    appears: Floats
    vanishes: Floats
    position: Floats  # (keys, 3)
    rotation: Floats  # (keys, 4)
    scale: Floats  # (keys, 2)
    colour: Floats  # (keys, 3)
    signals: dict[str, Floats]  # (keys,): concentrations, by the substance's name
    riders: Riders | None  # what a tree bears; its tracks are its wood alone


def _transforms(posed: Pose, frames: Ints) -> Floats:
    """Position, rotation and scale in one array: (days, 9, frames)."""
    parts = [part[:, frames] for part in (posed.position, posed.rotation, posed.scale)]
    return np.ascontiguousarray(np.concatenate(parts).transpose(2, 0, 1))


def _excess(before: Floats, middle: Floats, after: Floats, share: float) -> Floats:
    """For each interval, how far a unit shape's vertices stray, in tolerances."""
    miss = (before + after) / 2 - middle
    a, b, true = before[:, 3:7], after[:, 3:7], middle[:, 3:7]
    halfway = a + b * np.copysign(1, (a * b).sum(axis=1, keepdims=True))
    halfway /= np.linalg.norm(halfway, axis=1, keepdims=True)
    halfway *= np.copysign(1, (halfway * true).sum(axis=1, keepdims=True))
    radians = 2 * np.linalg.norm(halfway - true, axis=1)
    size = np.maximum(before[:, 7:], after[:, 7:]).max(axis=1)
    error = np.linalg.norm(miss[:, :3], axis=1) + np.abs(miss[:, 7:]).max(axis=1) + radians * size
    reach = np.linalg.norm(middle[:, :3], axis=1).max(axis=1, initial=0)
    tolerance = np.maximum(share * reach, MIN_TOLERANCE_MM)
    return (error * (size > 0)).max(axis=1, initial=0) / tolerance


def _refine(
    plant: Plant, frames: Ints, days: Floats, progress: Progress
) -> Steps[tuple[Floats, Floats]]:
    """Add samples between `days` where they are needed. Return the days and their transforms."""
    transforms = _transforms(pose(plant, days, np.float32), frames)
    left = np.arange(len(days) - 1)
    right, share = left + 1, WOOD_TOLERANCE if plant.frames.wood else TOLERANCE
    for halving in range(0 if plant.tracing else MAX_HALVINGS):
        yield progress._replace(done=progress.done + halving)
        midpoints = (days[left] + days[right]) / 2
        middle = _transforms(pose(plant, midpoints, np.float32), frames)
        split = _excess(transforms[left], middle, transforms[right], share) > 1
        if not split.any():
            break
        added = len(days) + np.arange(split.sum())
        days = np.concatenate([days, midpoints[split]])
        transforms = np.concatenate([transforms, middle[split]])
        left, right = np.concatenate([left[split], added]), np.concatenate([added, right[split]])
    order = np.argsort(days)
    return days[order], transforms[order]


def _refuse_above(limit: int, keys: float, which: str) -> None:
    if keys > limit:
        raise LGrowError(
            f"the animation needs more than {limit:,} keys {which}. "
            "Lower plant.days, or grow fewer organs."
        )


def _traced_days(plant: Plant, tracing: "Tracing") -> Floats:
    """Its dates, and as many moments between them as its size allows."""
    if tracing.still:
        return np.array([0.0, plant.last_day])
    end = min(float(tracing.days[-1]), plant.last_day)
    count = int(np.clip(_TRACED_KEYS // len(plant.frames), *_TRACED_SAMPLES))
    dates = np.unique([0, *tracing.days.clip(max=end), plant.last_day])
    between = np.linspace(0, end, count)
    # Blender's single precision must tell the moments apart.
    clear = np.abs(between[:, None] - dates).min(axis=1) > end / count / 4
    return np.union1d(dates, between[clear])


def _grid(plant: Plant) -> tuple[Floats, Floats, int]:
    """The days that tracks begin and end on, those always sampled, and how many make a batch."""
    if plant.tracing:
        days = _traced_days(plant, plant.tracing)
        return days, days, max(1, _WOOD_BATCH // len(plant.frames))
    if plant.frames.wood:
        days = np.unique([0, *plant.frames.wood.days.clip(max=plant.last_day), plant.last_day])
        return days, days, max(1, _WOOD_BATCH // len(plant.frames))
    per_day = _SIGNAL_SAMPLES_PER_DAY if plant.signals else 1
    days = np.arange(plant.last_day * per_day + 1) / per_day
    return days[::per_day], days, per_day * max(1, _BATCH // (per_day * len(plant.frames)))


def sample(plant: Plant) -> Tracks:
    """Sample on every whole day, or a tree's wood at its equilibria, and wherever motion curves."""
    return finish(sample_steps(plant))


def sample_steps(plant: Plant) -> Steps[Tracks]:
    """Do as `sample` does, a little at a time."""
    riders, plant = riders_of(plant), plant.tree.wood if plant.tree else plant
    frames, (ends, always, span) = np.flatnonzero(plant.frames.organ >= 0), _grid(plant)
    organ = plant.frames.organ[frames]
    appears, vanishes = (days[organ] for days in plant.organs.shown)
    # Rounding outward brackets each organ's showing.
    first = (ends.searchsorted(appears, "right") - 1).clip(0, len(ends) - 2)
    last = ends.searchsorted(vanishes).clip(first + 1, len(ends) - 1)
    start, end = ends[first], ends[last]
    if plant.frames.wood or plant.tracing:
        _refuse_above(MAX_KEYS, (last - first + 1).sum(), "in all")
    else:
        _refuse_above(MAX_DAILY_KEYS, (last - first + 1).sum(), "on whole days alone")

    all_days: list[Floats] = []
    batches = []
    begins = range(0, len(always) - 1, span)
    for done, begin in enumerate(begins):
        progress = Progress("Baking", done * MAX_HALVINGS, len(begins) * MAX_HALVINGS)
        grid = always[begin : begin + span + 1]
        # Most organs of a flowering plant are yet to come or already gone.
        tracks = np.flatnonzero((start <= grid[-1]) & (grid[0] <= end))
        kept = plant.frames.with_ancestors(frames[tracks])
        part = replace(plant, frames=plant.frames.only(kept))
        own = kept.cumsum()[frames[tracks]] - 1
        days, transforms = yield from _refine(part, own, grid, progress)
        if begin:
            days, transforms = days[1:], transforms[1:]
        at, among = np.nonzero((start[tracks] <= days[:, None]) & (days[:, None] <= end[tracks]))
        colour = plant.organs.tint(days).astype(np.float32)[organ[tracks[among]], :, at]
        keys = np.hstack([transforms[at, :, among], colour])
        batches.append((tracks[among], at + sum(map(len, all_days)), keys))
        all_days.append(days)
        _refuse_above(MAX_KEYS, sum(len(batch[0]) for batch in batches), "in all")

    days = np.concatenate(all_days)
    first, last = np.searchsorted(days, start), np.searchsorted(days, end)
    counts = last - first + 1
    offset = np.cumsum(counts) - counts - first
    table = np.empty((counts.sum(), 12), np.float32)
    while batches:
        owners, moments, keys = batches.pop()
        table[offset[owners] + moments] = keys
    position, rotation, scale, colour = np.split(table, [3, 7, 9], axis=1)
    signals = {
        each.name: each.at(
            frames.repeat(counts), days[np.arange(len(table)) - offset.repeat(counts)]
        )
        for each in plant.signals
    }
    return Tracks(
        days, frames, offset, appears, vanishes, position, rotation, scale, colour, signals, riders
    )
