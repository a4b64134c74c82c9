"""Where the camera goes for a turntable or a close-up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import NODULE, ROOT
from ...engine.display.follow_target import FollowTarget, find_target
from ...engine.growth.colours import code_of
from ..appearance.ground import ground_points
from ..appearance.ground_meshes import GroundMesh
from ..blender.datablocks import METRES_PER_MM
from ..plant.placement import bounds, outline_of, to_world_axes
from ..plant.state import is_plot, plant_of
from ..views.cameras import axes_of
from .isolated_plant import IsolatedPlant, rotate_about_z
from .jobs import Frames, days_shown

_OUTLINES, _BEARINGS = 13, 16  # at which a turning plant's outline is taken
_SMOOTHING = 3  # frames, over which a close-up's camera smooths its path
_MARGIN = 1.2  # around what is followed
_LEAD_IN = 4  # frames before it appears
# A film zooms out no more than this, so that the organ is still seen to grow.
_MAX_ZOOM = 4


@dataclass(frozen=True, eq=False)
class Shot:
    """One plant through a film or some stills. Lengths are metres along the camera's axes."""

    plant: IsolatedPlant
    days: Floats  # (moments,)
    centres: Floats  # (moments, 3)
    boxes: Floats  # (moments, 2 corners, 2): what must be seen, around the centre
    depths: Floats  # (2,): the furthest and the nearest that are drawn, likewise
    ground: list[GroundMesh]
    target: FollowTarget | None = None
    behind: str | None = None  # a colour that fills the panel


def _ages(plant: IsolatedPlant, frames: Frames) -> Floats:
    return days_shown(plant.original, plant.figure, frames)


def target_in(plant: IsolatedPlant, words: str) -> FollowTarget:
    """What to follow on one plant."""
    obj = plant.original
    return find_target(plant_of(obj), words, obj.name, in_plot=is_plot(obj))


def frames_alive(
    targets: Sequence[tuple[IsolatedPlant, FollowTarget]], frames: Frames, words: str
) -> Frames:
    """The frames from just before the first of the organs appears until the last is gone."""
    shown = np.zeros(len(frames), bool)
    for plant, target in targets:
        days, (start, end) = _ages(plant, frames), target.life
        shown |= (start < days) & (days < end)
    if not len(seen := np.flatnonzero(shown)):
        start, end = np.clip(target.life, 0, target.plant.last_day)
        raise LGrowError(
            f"{plant.original.name}: {words} is not there on day {days[0]:g}. "
            f"Choose a day between {start:.4g} and {end:.4g}."
        )
    return frames[max(seen[0] - _LEAD_IN, 0) : seen[-1] + 2]


def turntable_shot(plant: IsolatedPlant, view: str, frames: Frames) -> Shot:
    """All that a plant sweeps as it turns, with its ground."""
    days = _ages(plant, frames)
    some = np.unique(days[np.linspace(0, len(days) - 1, _OUTLINES).astype(np.int64)])
    bearings = np.arange(_BEARINGS) * 2 * np.pi / _BEARINGS
    swept = 1.02 * rotate_about_z(outline_of(plant.original, some).reshape(1, -1, 3), bearings)
    ground = plant.turntable_for(swept)
    seen = np.vstack([swept.reshape(-1, 3), ground_points(ground)])
    box = bounds(seen @ axes_of(plant.rotation(view)).T)
    depths = box[:, 2] + np.array([-0.1, 0.1]) * np.ptp(box, axis=0).max()
    boxes = np.tile(1.01 * box[:, :2], (len(days), 1, 1))
    return Shot(plant, days, np.zeros((len(days), 3)), boxes, depths, ground)


def _smooth(path: Floats) -> Floats:
    reach = math.ceil(3 * _SMOOTHING)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / _SMOOTHING) ** 2)
    return np.convolve(np.pad(path, reach, "edge"), weights / weights.sum(), "valid")


def close_up_shot(
    plant: IsolatedPlant,
    target: FollowTarget,
    view: str,
    frames: Frames,
    spins: Floats,
    *,
    nodule_scale: float,
    steady: bool,
) -> Shot:
    """Some organs, in the middle of the picture. What stands well in front is cut away."""
    whole = turntable_shot(plant, view, frames)
    days, axes = whole.days, axes_of(plant.rotation(view))
    points = to_world_axes(plant.original, target.points(days))
    middles = (points.min(axis=1) + points.max(axis=1)) / 2
    middles = (np.apply_along_axis(_smooth, 0, middles) if steady else middles)[:, None]
    reach = np.abs(rotate_about_z(points - middles, spins) @ axes.T).max(axis=1) * _MARGIN
    if (target.plant.organs.role[target.organs] == NODULE).all():
        reach *= 2 * nodule_scale  # it is enlarged from one side
    # A leaf seen edge on still needs some height.
    reach = np.maximum(reach, 0.6 * reach.max(axis=1, keepdims=True).clip(METRES_PER_MM / 2))
    buried = np.isin(target.plant.organs.role[target.organs], (ROOT, NODULE)).any()
    soil = code_of(whole.ground[0].colour) if buried and whole.ground else None
    depths = np.array([-2 * np.ptp(whole.depths), 1.3 * reach.max()])
    boxes = np.stack([-reach[:, :2], reach[:, :2]], axis=1)
    centres = rotate_about_z(middles, spins)[:, 0] @ axes.T
    return Shot(plant, days, centres, boxes, depths, [], target, soil)


def zooms(filled: Floats, *, filming: bool, growing: bool) -> Floats:
    """By how much to narrow the camera at each moment, from how much of it would be filled."""
    if not filming:
        return filled
    if not growing:
        return np.ones_like(filled)
    widening = np.maximum.accumulate(filled).clip(1 / _MAX_ZOOM)
    ahead = widening[np.minimum(np.arange(len(filled)) + 3 * _SMOOTHING, len(filled) - 1)]
    return _smooth(ahead)
