"""Growth as morph targets (shape keys).

One mesh would need all its vertices on every key. So organs that come and go at about the same
time make a group, with keys of its own. An organ that does not show is shrunk to a point.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import LGrowError
from ..base.progress import Progress, Steps
from ..display.coloured_mesh import METRES_PER_MM, PlantMesh, WorldMesh
from ..plant.meshes import BoundMesh
from ..plant.pose import Pose, pose
from ..plant.tables import Organs, Plant
from .export_scene import ExportedPlant, select_moments
from .instance_tracks import InstanceTracks
from .rest_pose import MAX_POSES, pose_steps, rest_mesh
from .tracks import MIN_TOLERANCE_MM, sample_steps

MAX_KEYED_VERTICES = 25_000_000
MAX_KEYED_FRAMES = 2_000  # in wind, where each has a key
# Blender merges keyframes that are closer than a hundredth of a frame.
_TICK_FRAMES, _LEAST_TICK_DAYS = 0.02, 1 / 128
_STRAIGHT_DAYS = 5e-4  # an Age that strays no further from a line is taken to follow it
_SHARE_KEYED = 0.15  # of a bake's samples, about, that a group needs
_MAX_EVENTS = 120  # in a group, since some viewers take no more than 256 keys
_BATCH = 200_000  # vertices times days that are placed in one go


@dataclass(frozen=True, eq=False)
class MorphGroup:
    """Some organs' keys. Before the first and after the last it stays as it is."""

    basis: WorldMesh  # with no key applied
    days: Floats  # (keys,)
    shapes: Floats  # (keys, vertices, 3), in metres

    def weights(self, frames: Floats, ages: Floats) -> tuple[Floats, Floats]:
        """The moments, in frames, between which the keys' weights change evenly, and the weights.

        The plant's age goes evenly from each of `ages` to the next, forward or back.
        """
        knots = _simplify(frames, ages[:, None, None], np.full(len(ages), _STRAIGHT_DAYS))
        frames, ages = frames[knots], ages[knots]
        rises = np.diff(ages)[:, None]
        share = (self.days - ages[:-1, None]) / np.where(rises == 0, np.inf, rises)
        span, key = np.nonzero((share > 0) & (share < 1))
        crossings = frames[span] + share[span, key] * np.diff(frames)[span]
        moments = np.concatenate([crossings, frames])
        # A crossing says all that a knot beside it would.
        apart = np.abs(frames[:, None] - crossings).min(axis=1, initial=1) > _TICK_FRAMES / 2
        kept = np.append(np.ones(len(crossings), bool), apart)
        moments, first = np.unique(moments[kept], return_index=True)
        days = np.concatenate([self.days[key], ages])[kept][first]
        place = np.interp(days, self.days, np.arange(len(self.days)))
        return moments, np.maximum(1 - np.abs(place[:, None] - np.arange(len(self.days))), 0)


def tick_for(ages: Floats) -> float:
    """The least time between two keys, in days, for a plant of these ages on successive frames."""
    steps = np.abs(np.diff(ages))
    days = _TICK_FRAMES * steps.sum() / max(np.count_nonzero(steps), 1)
    return float(2 ** np.ceil(np.log2(np.clip(days, _LEAST_TICK_DAYS, 0.5))))


def _lives(organs: Organs, tick: float, step: float) -> tuple[Floats, Floats]:
    """The ticks between which organs show. They are right on each `step`, and never too long."""
    appears, death = organs.shown[0], organs.death + 1e-9
    opens = np.ceil(appears / tick) * tick
    # What is born whole on a tick must be there on it, as that may be a day that someone measures.
    opens -= tick * ((organs.appear_days == 0) & (np.abs(opens - organs.birth) < 1e-9))
    return (
        np.maximum(opens, np.ceil(appears / step) * step - tick),
        np.minimum(np.floor(death / tick) * tick, np.floor(death / step) * step + tick),
    )


def _cohorts(rows: Ints, lives: Floats, sizes: Ints, days: Floats, worth: int) -> Iterator[Ints]:
    """Halve some organs by their birth or death, while that saves `worth` keyed vertices."""

    def cost(part: Ints) -> float:
        own = lives[:, part]
        moves = np.ptp(days.searchsorted([own.min(), own.max()])) * _SHARE_KEYED
        return sizes[part].sum() * (len(np.unique(own[0])) + 2 * len(np.unique(own[1])) + moves)

    splits = [
        (rows[early], rows[~early])
        for times in lives[:, rows]
        if not (early := times <= np.median(np.unique(times))).all()
    ]
    best = min(splits, key=lambda halves: sum(map(cost, halves)), default=None)
    crowded = len(np.unique(lives[:, rows])) > _MAX_EVENTS
    if best and (crowded or cost(rows) - sum(map(cost, best)) > worth):
        for half in best:
            yield from _cohorts(half, lives, sizes, days, worth)
    else:
        yield rows


def _pruned(drawn: PlantMesh) -> PlantMesh:
    """The same drawing of a plant without the frames that it does not need, which poses quicker."""
    plant = drawn.plant
    bases = plant.organs.base_frame[drawn.organ]
    plant, renumbered = plant.with_frames(np.union1d(drawn.mesh.frame, bases[bases >= 0]))
    mesh = replace(drawn.mesh, frame=renumbered[drawn.mesh.frame])
    return replace(drawn, plant=plant, mesh=mesh)


def _extremes(mesh: BoundMesh) -> Ints:
    """The outermost vertices on each frame, which stray furthest."""
    orders = [np.lexsort([axis, mesh.frame]) for axis in mesh.local.T]
    ends = np.flatnonzero(np.diff(np.sort(mesh.frame), append=-1))
    return np.unique([order[at] for order in orders for at in (ends, np.append(0, ends[:-1] + 1))])


def _place_vertices(
    drawn: PlantMesh, vertices: Ints, posed: Pose, at: Ints, lives: Floats
) -> Floats:
    """Some vertices on some of a pose's days, or their organs' bases: (days, vertices, 3)."""
    frame = drawn.mesh.frame[vertices]
    local = drawn.mesh.local[vertices].astype(np.float32)
    organ = drawn.organ[vertices]
    base, (opens, closes) = drawn.plant.organs.base_frame[organ], lives[:, organ, None]
    points = np.empty((len(at), len(vertices), 3), np.float32)
    for batch in np.array_split(np.arange(len(at)), 1 + points[..., 0].size // _BATCH):
        part = select_moments(posed, at[batch])
        bases = part.position[:, base] * (base >= 0)[:, None]
        shows = (opens < part.days) & (part.days < closes)
        points[batch] = np.where(shows, part.place(frame, local), bases).T
    return points


def _simplify(days: Floats, points: Floats, tolerance: Floats, keys: Iterable[int] = ()) -> Ints:
    """Add to some keys, after Douglas and Peucker, until no point strays between them."""
    kept = np.isin(np.arange(len(days)), [0, *keys, len(days) - 1])
    spans = list(pairwise(np.flatnonzero(kept)))
    while spans:
        first, last = spans.pop()
        if last - first > 1:
            inner = slice(first + 1, last)
            share = ((days[inner] - days[first]) / (days[last] - days[first])).astype(np.float32)
            miss = points[inner] - points[first]
            miss -= share[:, None, None] * (points[last] - points[first])
            excess = np.einsum("dvc,dvc->dv", miss, miss).max(axis=1) / tolerance[inner] ** 2
            if excess.max() > 1:
                kept[worst := first + 1 + excess.argmax()] = True
                spans += [(first, worst), (worst, last)]
    return np.flatnonzero(kept)


def _group(
    drawn: PlantMesh,
    lives: Floats,
    samples: Floats,
    allowed: tuple[Floats, Floats],
    tick: float,
) -> MorphGroup:
    """Key some organs on their births and deaths, and on those `samples` that they need."""
    last_day, own = drawn.plant.last_day, lives[:, np.unique(drawn.organ)]
    events = np.unique(own.clip(0, last_day))
    days = np.unique(np.concatenate([samples, events, own[0] + tick, own[1] - tick]))
    days = days[(events[0] <= days) & (days <= events[-1])]
    posed = pose(drawn.plant, days, np.float32)
    probes = _place_vertices(drawn, _extremes(drawn.mesh), posed, np.arange(len(days)), lives)
    keys = _simplify(days, probes, np.interp(days, *allowed), days.searchsorted(events))
    shapes = _place_vertices(drawn, np.arange(len(drawn.organ)), posed, keys, lives)
    # Outside its time a group waits at the plant's base, and so adds nothing to the bounds.
    before, after = int(events[0] > 0), int(events[-1] < last_day)
    shapes = np.pad(shapes, ((before, after), (0, 0), (0, 0)))
    days = np.concatenate([events[:before] - tick, days[keys], events[-1:][:after] + tick])
    basis, _ = rest_mesh(drawn, posed, lives, np.gradient(posed.days))
    return MorphGroup(basis, days, shapes * METRES_PER_MM)


def _instance_days(plant: Plant, instance_tracks: InstanceTracks | None, organs: Ints) -> Floats:
    """The whole days nearest to the keys that some of a tree's organs have for themselves."""
    if not instance_tracks:
        return np.empty(0)
    return instance_tracks.day[
        np.isin(plant.frames.organ[instance_tracks.frame], organs).repeat(instance_tracks.keys)
    ].round()


def _tolerances(plant: Plant) -> tuple[Floats, Floats]:
    """Some days, and as much as a bake may stray on each: a share of the plant's reach."""
    days = np.linspace(0, plant.last_day, 25)
    share = plant.source.tolerance
    return days, np.maximum(share * plant.extent(days).max(axis=0), MIN_TOLERANCE_MM)


def morph_steps(
    drawn: PlantMesh, tick: float, worth: int, spent: int = 0
) -> Steps[list[MorphGroup]]:
    """Key a plant's whole life. One more group must save `worth` vertices on keys.

    `spent` is how many of those other plants have used up.
    """
    plant = drawn.plant
    tracks = yield from sample_steps(plant)
    samples = np.append(tracks.days, (tracks.days[1:] + tracks.days[:-1]) / 2)
    samples = np.unique(np.round(samples / tick) * tick)
    # A tree drops thousands of leaves, each at a time of its own.
    lives = np.stack(_lives(plant.organs, tick, 1.0 if plant.source.perennial else tick))
    lives = lives.clip(-tick, plant.last_day + tick)
    sizes = np.bincount(drawn.organ, minlength=len(plant.organs))
    rows = np.flatnonzero((sizes > 0) & (lives[0] + tick < lives[1]))
    cohorts = list(_cohorts(rows, lives, sizes, samples, worth)) if len(rows) else []
    groups, allowed, done = [], _tolerances(plant), 0
    for cohort in cohorts:
        yield Progress("Keying", done, int(sizes[rows].sum()))
        part = _pruned(drawn.only(np.isin(np.arange(len(sizes)), cohort)))
        own = np.append(samples, _instance_days(plant, tracks.instance_tracks, cohort))
        groups.append(_group(part, lives, own, allowed, tick))
        done, spent = done + len(part.organ), spent + groups[-1].shapes.size // 3
        if spent > MAX_KEYED_VERTICES:
            raise LGrowError(
                f"the shape keys need more than {MAX_KEYED_VERTICES:,} vertices in all. "
                "Lower plant.days, take fewer plants or individuals, or export one day."
            )
    return groups


def frame_key_steps(exported: ExportedPlant, frames: Floats, name: str) -> Steps[list[MorphGroup]]:
    """Key each frame of a plant whose shape does not follow from its age, as in wind.

    The group's `days` are then the `frames`.
    """
    drawn = exported.shown_mesh()
    plant, vertices = drawn.plant, np.arange(len(drawn.organ))
    fit = min(
        MAX_KEYED_VERTICES // max(len(vertices), 1),
        MAX_POSES // len(plant.frames),
        MAX_KEYED_FRAMES,
    )
    if len(frames) > fit:
        raise LGrowError(
            f"{name} is in wind, so each of {len(frames):,} frames needs a shape key, and "
            f"only {fit:,} fit. Use Convert to Armature, or shorten the frame range."
        )
    if not len(vertices):
        return []
    posed, lives = (yield from pose_steps(exported)), np.stack(plant.organs.shown)
    shapes = _place_vertices(drawn, vertices, posed, np.arange(len(frames)), lives)
    basis, _ = rest_mesh(drawn, posed, lives, np.ones(len(frames)))
    return [MorphGroup(basis, frames, shapes * METRES_PER_MM)]
