"""Sample a plant's poses just densely enough that straight interpolation can stand in for them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError
from ..base.progress import Progress, Steps, finish
from ..plant.pose import Pose, pose
from ..plant.tables import Plant, Sampling
from .instance_tracks import InstanceTracks, instance_tracks_of

# An interval is halved while its midpoint is off by more than the pose source's tolerance.
MIN_TOLERANCE_MM = 0.02
MAX_HALVINGS = 6
# The first is known before any sampling, so nearly every plant that is too big is refused at once.
MAX_DAILY_KEYS, MAX_KEYS = 500_000, 10_000_000
# Frames times days posed in one go, which bounds the memory that posing takes.
_BATCH, _UNEVEN_BATCH = 100_000, 300_000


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
    instance_tracks: InstanceTracks | None  # what a tree bears; its tracks are its wood alone


class _Sample(NamedTuple):
    day: float
    transforms: Floats  # (9, frames)


def _transforms(posed: Pose, frames: Ints) -> Floats:
    """Position, rotation and scale in one array: (days, 9, frames)."""
    parts = [part[:, frames] for part in (posed.position, posed.rotation, posed.scale)]
    return np.concatenate(parts).transpose(2, 0, 1)


def _excess(before: Floats, middle: Floats, after: Floats, *, share: float) -> Floats:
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
    plant: Plant, frames: Ints, days: Floats, halvings: int, progress: Progress
) -> Steps[list[_Sample]]:
    """Sample on `days`, and between them where that is needed. Return the samples in order."""

    def on(moments: Floats) -> list[_Sample]:
        transforms = _transforms(pose(plant, moments, np.float32), frames)
        return [
            _Sample(day, each.copy())
            for day, each in zip(moments.tolist(), transforms, strict=True)
        ]

    samples, share = on(days), plant.source.tolerance
    spans, size = list(pairwise(samples)), max(len(days), _BATCH // (len(plant.frames) or 1))
    for halving in range(halvings):
        coarse, spans = spans, []
        for first in range(0, len(coarse), size):
            yield progress._replace(done=progress.done + halving)
            left, right = zip(*coarse[first : first + size], strict=True)
            middle = on(np.array([(a.day + b.day) / 2 for a, b in zip(left, right, strict=True)]))
            stacks = (
                np.stack([each.transforms for each in part]) for part in (left, middle, right)
            )
            for row in np.flatnonzero(_excess(*stacks, share=share) > 1).tolist():
                samples.append(middle[row])
                spans += [(left[row], middle[row]), (middle[row], right[row])]
    return sorted(samples, key=attrgetter("day"))


def _refuse_above(plant: Plant, limit: int, keys: float, which: str) -> None:
    if keys > limit:
        raise LGrowError(
            f"{plant.name}: the animation needs more than {limit:,} keys {which}. "
            + plant.size_advice
        )


def sample(plant: Plant) -> Tracks:
    """Sample on every whole day, or a tree's wood at its equilibria, and wherever motion curves."""
    return finish(sample_steps(plant))


class _Runs(NamedTuple):
    """The days from which and until which each track has keys: (tracks,)."""

    start: Floats
    end: Floats

    def on(self, day: float) -> Bools:
        return (self.start <= day) & (day <= self.end)


def _samples(
    plant: Plant, frames: Ints, runs: _Runs, sampling: Sampling
) -> Iterator[Progress | _Sample]:
    """Every sample in order, with only the tracks that have keys then."""
    always, per_day = sampling.days, sampling.per_day
    halvings = MAX_HALVINGS if sampling.refined else 0
    if per_day:  # a batch is whole days
        span = per_day * max(1, _BATCH // (per_day * len(plant.frames)))
    else:
        span = max(1, _UNEVEN_BATCH // len(plant.frames))
    begins = range(0, len(always) - 1, span)
    for done, begin in enumerate(begins):
        progress = Progress("Baking", done * MAX_HALVINGS, len(begins) * MAX_HALVINGS)
        grid = always[begin : begin + span + 1]
        # Most organs of a flowering plant are yet to come or already gone.
        tracks = np.flatnonzero((runs.start <= grid[-1]) & (grid[0] <= runs.end))
        part, new_row = plant.with_frames(frames[tracks])
        samples = yield from _refine(part, new_row[frames[tracks]], grid, halvings, progress)
        for day, transforms in samples[bool(begin) :]:
            yield _Sample(day, transforms[:, runs.on(day)[tracks]])


def _table(
    plant: Plant, organ: Ints, runs: _Runs, offset: Ints, days: Floats, by_day: Floats
) -> list[Floats]:
    """The keys' positions, rotations, scales and colours, from their (keys, 9) transforms."""
    columns: list[Floats] = [np.empty((len(by_day), width), np.float32) for width in (3, 4, 2, 3)]
    size = max(_BATCH // len(plant.organs), 1)
    for first in range(0, len(days), size):
        for moment, tint in enumerate(plant.organs.tint(days[first : first + size]).T, first):
            (tracks,) = runs.on(days[moment]).nonzero()
            transforms, by_day = by_day[: len(tracks)], by_day[len(tracks) :]
            parts = (*np.split(transforms, [3, 7], axis=1), tint.T[organ[tracks]])
            for column, part in zip(columns, parts, strict=True):
                column[offset[tracks] + moment] = part
    return columns


def sample_steps(whole: Plant) -> Steps[Tracks]:
    """Do as `sample` does, a little at a time."""
    instance_tracks, plant = instance_tracks_of(whole), whole.source.without_instances(whole)
    frames, sampling = np.flatnonzero(plant.frames.organ >= 0), plant.source.sampling(plant)
    ends = sampling.days[:: sampling.per_day or 1]  # on which tracks begin and end
    organ = plant.frames.organ[frames]
    appears, vanishes = (days[organ] for days in plant.organs.shown)
    # Rounding outward brackets each organ's showing.
    first = (ends.searchsorted(appears, "right") - 1).clip(0, len(ends) - 2)
    last = ends.searchsorted(vanishes).clip(first + 1, len(ends) - 1)
    # The keys gather in one block, which goes back to the system whole.
    runs, moments, keys, gathered = _Runs(ends[first], ends[last]), [], 0, bytearray()
    if sampling.per_day:
        _refuse_above(whole, MAX_DAILY_KEYS, (last - first + 1).sum(), "on whole days alone")
    else:
        _refuse_above(whole, MAX_KEYS, (last - first + 1).sum(), "in all")
    for step in _samples(plant, frames, runs, sampling):
        if isinstance(step, Progress):
            yield step
        else:
            moments.append(step.day)
            gathered += step.transforms.T.tobytes()
            _refuse_above(whole, MAX_KEYS, keys := keys + step.transforms.shape[1], "in all")

    days = np.array(moments)
    first, last = np.searchsorted(days, runs.start), np.searchsorted(days, runs.end)
    counts = last - first + 1
    offset = np.cumsum(counts) - counts - first
    by_day = np.frombuffer(gathered, np.float32).reshape(-1, 9)
    position, rotation, scale, colour = _table(plant, organ, runs, offset, days, by_day)
    signals = {
        each.name: each.at(frames.repeat(counts), days[np.arange(keys) - offset.repeat(counts)])
        for each in plant.signals
    }
    return Tracks(
        days,
        frames,
        offset,
        appears,
        vanishes,
        position,
        rotation,
        scale,
        colour,
        signals,
        instance_tracks,
    )
