"""Vectorised geometry of polylines."""

import math

import numpy as np

from ..base.arrays import Floats, Ints

_COARSE, _BATCH = 400, 1_000_000


def segment_lengths(points: Floats, organ: Ints) -> Floats:
    """The distance to each of (n, 3) points from the one before it in its organ."""
    gaps = np.linalg.norm(np.diff(points, axis=0, prepend=points[:1]), axis=1)
    return gaps * (np.diff(organ, prepend=-1) == 0)


def arc_lengths(line: Floats) -> Floats:
    """The arc length from a polyline's start to each of its (n, 3) points."""
    return np.append(0.0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())


def along(places: Floats, run: Floats, values: Floats) -> Floats:
    """Interpolate a polyline's (n, k) values at other arc lengths."""
    return np.stack([np.interp(places, run, column) for column in values.T], axis=-1)


def normalise(vectors: Floats, otherwise: Floats | tuple[float, ...] = (0.0, 0.0, 1.0)) -> Floats:
    """(..., 3) vectors of length 1. Those that have no direction take another."""
    size = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.where(size > 1e-9, vectors / np.maximum(size, 1e-9), otherwise)


def project_on_segments(start: Floats, end: Floats, target: Floats) -> tuple[Floats, Floats]:
    """How far along segments the places nearest to targets are, and their squared distances."""
    step, arm = end - start, target - start
    share = ((arm * step).sum(-1) / np.maximum((step * step).sum(-1), 1e-18)).clip(0, 1)
    return share, np.square(arm - step * share[..., None]).sum(-1)


def nearest_on(line: Floats, targets: Floats) -> Floats:
    """The place on a line nearest to each target, as a point's index and a fraction.

    A long line is searched coarsely at first.
    """
    stride = math.ceil(len(line) / _COARSE)
    knots = np.append(np.arange(0, len(line) - 1, stride), len(line) - 1)
    window, found = np.arange(-stride, 2 * stride), []
    for some in np.array_split(targets, 1 + len(targets) * (len(knots) + 3 * stride) // _BATCH):
        _, gap = project_on_segments(line[knots[:-1]], line[knots[1:]], some[:, None])
        near = (knots[gap.argmin(axis=1), None] + window).clip(0, len(line) - 2)
        share, gap = project_on_segments(line[near], line[near + 1], some[:, None])
        found.append((near + share)[np.arange(len(some)), gap.argmin(axis=1)])
    return np.concatenate(found)


def at_places(values: Floats, places: Floats) -> Floats:
    """(n, k) values at indices that may have fractions."""
    before = places.astype(int)
    after = np.minimum(before + 1, len(values) - 1)
    return values[before] + (values[after] - values[before]) * (places - before)[:, None]


def anchors(points: Floats, first: Ints, last: Ints, parent: Ints) -> Floats:
    """Where on its parent each organ is borne, as an index of the points. -1 if it has none."""
    places, borne = np.full(len(parent), -1.0), np.flatnonzero(parent >= 0)
    start, end = first[parent[borne]], last[parent[borne]]
    share, _ = project_on_segments(points[start], points[end], points[first[borne]])
    at_tip = np.linalg.norm(points[end] - points[first[borne]], axis=1) < 1e-6
    places[borne] = np.where(at_tip, end, start + share)
    rest = borne[(end - start > 1) & ~at_tip]
    rest = rest[np.argsort(parent[rest], kind="stable")]
    for group in np.split(rest, np.flatnonzero(np.diff(parent[rest])) + 1) if len(rest) else ():
        row = parent[group[0]]
        line = points[first[row] : last[row] + 1]
        places[group] = first[row] + nearest_on(line, points[first[group]])
    return places
