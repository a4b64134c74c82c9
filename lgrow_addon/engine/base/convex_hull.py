"""Convex hulls by Quickhull, since Blender's Python has no SciPy."""

from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints

_FLAT = 1e-7  # as a share of the points' extent


class Hull(NamedTuple):
    """Its surface and what it holds, which are 0 if the points lie in one plane."""

    area: float
    volume: float


def _normals(points: Floats, faces: Ints) -> Floats:
    a, b, c = points[faces].transpose(1, 0, 2)
    return np.cross(b - a, c - a)


def _simplex(points: Floats, flat: float) -> list[int] | None:
    """Four points, each as far as can be from the line or plane of those before."""
    chosen = [int(np.square(points).sum(axis=1).argmax())]
    away = points - points[chosen[0]]
    for _ in range(3):
        distances = np.linalg.norm(away, axis=1)
        chosen.append(far := int(distances.argmax()))
        if distances[far] <= flat:
            return None
        away = away - np.outer(away @ away[far], away[far]) / distances[far] ** 2
    return chosen


def convex_hull(points: Floats) -> Hull:
    """Measure the hull of (n, 3) points."""
    if len(points) < 4:
        return Hull(0.0, 0.0)
    points, flat = points - points.mean(axis=0), _FLAT * float(np.ptp(points, axis=0).max())
    if not (corners := _simplex(points, flat)):
        return Hull(0.0, 0.0)
    points = points - points[corners].mean(axis=0)
    faces = np.array(corners)[[[0, 1, 2], [0, 3, 1], [0, 2, 3], [1, 3, 2]]]
    if np.linalg.det(points[faces[0]]) < 0:
        faces = faces[:, ::-1]
    outside = np.arange(len(points))
    while True:
        normals = _normals(points, faces)
        units = normals / np.linalg.norm(normals, axis=1, keepdims=True)
        depths = (units * points[faces[:, 0]]).sum(axis=1)
        heights = points[outside] @ units.T - depths
        highest = heights.max(axis=1)
        if highest.max() <= flat:
            areas = np.linalg.norm(normals, axis=1) / 2
            return Hull(float(areas.sum()), float(areas @ depths) / 3)
        eye, seen = outside[highest.argmax()], heights[highest.argmax()] > flat / 100
        edges = {
            (a, b)
            for face in faces[seen].tolist()
            for a, b in zip(face, face[1:] + face[:1], strict=True)
        }
        horizon = [(a, b, eye) for a, b in sorted(edges) if (b, a) not in edges]
        faces, outside = np.vstack([faces[~seen], horizon]), outside[highest > flat]
