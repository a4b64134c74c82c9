"""Make half a blade of a Bezier surface, however its patches lie.

Points are heading, left and up. A net is (rows, columns, 4, 4, 3): patches side by side, whose
first axis runs from row to row.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.parameters.shapes import MAX_PATCHES
from ...engine.shapes.bezier import patch_points

_MIRROR = np.array([1.0, -1.0, 1.0])
_T = np.linspace(0, 1, 13)
_BERNSTEIN = np.stack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3], axis=1)
# De Casteljau's weights for the first half of a cubic.
_FIRST_HALF = np.array([[8, 0, 0, 0], [4, 4, 0, 0], [2, 4, 2, 0], [1, 3, 3, 1]]) / 8
_TOUCHING = 0.02  # of the surface's size
_STEPS: dict[tuple[int, int], Any] = {
    (1, 0): np.s_[-1],
    (-1, 0): np.s_[0],
    (0, 1): np.s_[:, -1],
    (0, -1): np.s_[:, 0],
}


def _sample_points(patches: Floats, count: int = 900) -> Floats:
    t = np.linspace(0, 1, max(int((count / len(patches)) ** 0.5), 4))
    return np.vstack([patch_points(patch, t, t).reshape(-1, 3) for patch in patches])


def _orientations(patch: Floats) -> Iterator[Floats]:
    for each in (patch, patch.swapaxes(0, 1)):
        yield from (each, each[::-1], each[:, ::-1], each[::-1, ::-1])


def _net(patches: Floats, size: float) -> Floats | None:
    """The patches in rows and columns, by the edges that they share, if they make a rectangle."""
    placed, loose, fresh = {(0, 0): patches[0]}, list(patches[1:]), [(0, 0)]
    for row, column in fresh:
        for (down, across), side in _STEPS.items():
            edge, spot = placed[row, column][side], (row + down, column + across)
            if spot in placed or np.ptp(edge, axis=0).max() < _TOUCHING * size:
                continue
            fits = (
                (index, patch)
                for index, each in enumerate(loose)
                for patch in _orientations(each)
                if np.abs(patch[_STEPS[-down, -across]] - edge).max() < _TOUCHING * size
            )
            if found := next(fits, None):
                placed[spot] = found[1]
                fresh.append(spot)
                del loose[found[0]]
    rows, columns = (sorted({spot[axis] for spot in placed}) for axis in (0, 1))
    if loose or len(rows) * len(columns) != len(placed):
        return None
    return np.array([[placed[row, column] for column in columns] for row in rows])


def _transpose(net: Floats) -> Floats:
    return net.transpose(1, 0, 3, 2, 4)


def _flip(net: Floats) -> Floats:
    """The same surface, with its columns in the other order."""
    return net[:, ::-1, :, ::-1]


def _cubic(samples: Floats) -> Floats:
    """The cubic through the ends of (13, ...) samples that is nearest to the rest: (4, ...)."""
    flat = samples.reshape(len(_T), -1)
    rest = flat - _BERNSTEIN[:, [0, 3]] @ flat[[0, -1]]
    inner = np.linalg.lstsq(_BERNSTEIN[:, 1:3], rest, rcond=None)[0]
    return np.vstack([flat[:1], inner, flat[-1:]]).reshape(4, *samples.shape[1:])


def _one_column(net: Floats) -> Floats:
    """Each row's patches as one: (rows, 4, 4, 3)."""
    if net.shape[1] == 1:
        return net[:, 0]
    # Wider columns get more of the parameter, so that it runs evenly across.
    edges = np.linalg.norm(np.diff(net, axis=3), axis=-1).sum(axis=(0, 2, 3)) + 1e-12
    at = np.interp(_T, np.append(0, edges.cumsum()) / edges.sum(), np.arange(len(edges) + 1))
    columns = np.minimum(at.astype(int), len(edges) - 1)
    t = (at - columns)[:, None]
    weights = np.array([1, 3, 3, 1]) * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)
    return np.moveaxis(_cubic(np.einsum("tj,rtijc->tric", weights, net[:, columns])), 0, 2)


def _outer_half(net: Floats) -> Floats:
    """The columns from the middle on. An odd one in the middle is split."""
    middle, odd = divmod(net.shape[1], 2)
    half = net[:, middle:].copy()
    if odd:
        half[:, 0] = np.einsum("jk,rikc->rijc", _FIRST_HALF[::-1, ::-1], half[:, 0])
    return half


def _from_base(half: Floats) -> Floats:
    """(rows, 4, 4, 3) patches from the joint nearest the contact point to the farther end."""
    joints = np.linalg.norm(np.vstack([half[:, 0, 0], half[-1:, -1, 0]]), axis=1)
    if joints[0] > joints[-1]:
        half, joints = half[::-1, ::-1], joints[::-1]
    half = half[min(int(joints.argmin()), len(half) - 1) :]
    if len(half) <= MAX_PATCHES:
        return half
    runs = np.array_split(half, MAX_PATCHES)
    return np.array([_one_column(_transpose(run[:, None]))[0].swapaxes(0, 1) for run in runs])


def _halves_of(net: Floats, *, one_sided: bool) -> Iterator[Floats]:
    """A half for each way that the midrib might run through a net."""
    for way in (net, _transpose(net)):
        sides = (way, _flip(way))
        if one_sided:
            yield from (_from_base(_one_column(side)) for side in sides)
            continue
        first, second = (_one_column(_outer_half(side)) for side in sides)
        if first[..., 1].sum() < second[..., 1].sum():
            first, second = second, first
        yield _from_base((first + second * _MIRROR) / 2)


def _half_from_slices(patches: Floats) -> Floats:
    """A half through cross-sections of the surface, for patches that make no net."""
    points = _sample_points(patches, 60_000)
    points[:, 1] = np.abs(points[:, 1])
    stations = np.linspace(points[:, 0].min(), points[:, 0].max(), 4 * (len(_T) - 1) + 1)
    sections = []
    for station in stations:
        away = np.abs(points[:, 0] - station)
        _, left, up = points[away <= away.min() + (stations[1] - stations[0]) / 4].T
        share = left / max(left.max(), 1e-12)
        curve = np.linalg.lstsq(np.vander(share, 3), up, rcond=1e-2)[0]
        sections.append([[station, t * left.max(), np.polyval(curve, t)] for t in _T])
    across = _cubic(np.array(sections).swapaxes(0, 1)).swapaxes(0, 1)
    starts = range(0, len(stations) - 1, len(_T) - 1)
    return np.array([_cubic(across[start : start + len(_T)]) for start in starts])


def _chamfer_distance(half: Floats, original: Floats) -> float:
    """The mean distance from either of two surfaces to the other, whichever is greater."""
    points = _sample_points(half, 450)
    gaps = np.linalg.norm(np.vstack([points, points * _MIRROR])[:, None] - original, axis=-1)
    return max(gaps.min(axis=0).mean(), gaps.min(axis=1).mean())


def left_half(patches: Floats) -> Floats | None:
    """The half, where the surface stands, that is most like it when mirrored. None if it is flat.

    Where the two sides differ, it is their mean. A surface on one side alone is the half itself.
    """
    size = float(np.ptp(patches.reshape(-1, 3), axis=0).max())
    left = _sample_points(patches)[:, 1]
    if size < 1e-9 or np.ptp(left) < 1e-4 * size:
        return None
    if -left.min() > left.max():
        patches, left = patches * _MIRROR, -left
    one_sided, net = -left.min() < 0.1 * left.max(), _net(patches, size)
    own = [] if net is None else _halves_of(net, one_sided=one_sided)
    halves = [half.copy() for half in (_half_from_slices(patches), *own)]
    for half in halves:
        half[:, :, 0, 1] = 0  # or the two sides would part along the midrib
    points = _sample_points(patches)
    original = np.vstack([points, points * _MIRROR]) if one_sided else points
    # The surface's own patches are kept unless slices are clearly nearer to it.
    costs = np.array([_chamfer_distance(half, original) for half in halves])
    costs[0] += _TOUCHING * size
    lengths = np.array([np.linalg.norm(half[-1, -1, 0] - half[0, 0, 0]) for half in halves])
    costs[~(lengths > 0.1 * size)] = np.inf
    return halves[int(costs.argmin())] if costs.min() < np.inf else None


def straighten(half: Floats) -> Floats:
    """A half moved, pitched and scaled so that its midrib runs from 0 to 1 along the heading."""
    moved = half - half[0, 0, 0]
    ahead, _, up = moved[-1, -1, 0]
    turn = np.array([[ahead, 0, up], [0, np.hypot(ahead, up), 0], [-up, 0, ahead]])
    return (moved @ turn.T / (ahead**2 + up**2)).round(5) + 0.0
