"""Leaf surfaces from bicubic Bezier patches."""

from dataclasses import replace
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from ..base.arrays import Floats
from ..base.checks import number, whole
from ..base.errors import LGrowError
from .surfaces import Shape, grid_triangles

# Patches and their four rows run from base to tip, and a row's four points from midrib to margin.
Patches: TypeAlias = tuple[tuple[tuple[tuple[float, float, float], ...], ...], ...]

_ROWS = 14
# Narrow strips beside the midrib and the margin let a look paint them.
_ACROSS = np.array([0.0, 0.08, 0.8, 1.0])


def _bernstein(t: Floats) -> Floats:
    return np.stack([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3], axis=-1)


def patch_points(control: Floats, along: Floats, across: Floats) -> Floats:
    """Evaluate a (4, 4, 3) patch on a grid, giving (along, across, 3)."""
    return np.einsum("ai,bj,ijc->abc", _bernstein(along), _bernstein(across), control)


@lru_cache(maxsize=64)
def _thin_half(patches: Patches, teeth: int, tooth_depth: float, detail: int) -> Shape:
    whole("teeth", teeth, 0, 60)
    whole("detail", detail, 1, 8)
    control = np.array(patches, float)
    if control.shape[1:] != (4, 4, 3):
        raise LGrowError("the patches are not a list of 4 by 4 [heading, left, up] points each.")
    base, tip = control[0, 0, 0], control[-1, -1, 0]
    control = (control - base) / np.linalg.norm(tip - base)
    # Toothed blades are the many leaflets, whose plain base needs few rows.
    steps = [_ROWS * detail] * len(control)
    if teeth:
        steps = [_ROWS // 2] * (len(control) - 1) + [2 * teeth]
    grids = [
        patch_points(patch, np.linspace(0, 1, count + 1), _ACROSS)
        for patch, count in zip(control, steps, strict=True)
    ]
    if teeth:
        notches = grids[-1][1::2]
        inward = notches[:, 1] - notches[:, -1]
        room = np.linalg.norm(inward, axis=-1, keepdims=True)
        # Both outer columns move, and never as far as the midrib, so that no strip turns over.
        shift = inward * np.minimum(tooth_depth / np.maximum(room, 1e-9), 0.5)
        notches[:, -2:] += shift[:, None]
    grid = np.concatenate([grids[0], *(later[1:] for later in grids[1:])])
    rows, columns = grid.shape[:2]
    return Shape(
        grid.reshape(-1, 3),
        grid_triangles(rows, columns),
        np.tile(_ACROSS, rows),
        width=float(np.abs(grid[..., 1]).max()),
    )


@lru_cache(maxsize=64)
def _with_underside(top: Shape, thickness: float) -> Shape:
    grid = top.vertices.reshape(-1, len(_ACROSS), 3)
    midrib, margin = grid[:, :1], grid[:, -1:]
    angles = np.linspace(np.pi / 2, 0, 6)[:, None]
    under = midrib + (margin - midrib) * np.sin(angles)
    under[..., 2:] -= 2 * thickness * np.abs(margin[..., 1:2]) * np.cos(angles)
    return replace(
        top,
        vertices=np.vstack([top.vertices, under.reshape(-1, 3)]),
        triangles=np.vstack([top.triangles, len(top.vertices) + grid_triangles(*under.shape[:2])]),
        across=np.append(top.across, np.full(under.size // 3, np.nan)),
        measured=len(top.triangles),
    )


def half_blade(
    patches: Patches,
    *,
    teeth: int = 0,
    tooth_depth: float = 0.0,
    thickness: float | None = None,
    detail: int = 1,
) -> Shape:
    """The left half of a blade, moved and scaled so that its midrib runs from 0 to 1.

    The last patch's margin gets `teeth` notches, each `tooth_depth` of the blade's length deep.
    A fleshy blade has a rounded underside, `thickness` of its width deep.
    """
    if not isinstance(patches, tuple):
        patches = tuple(tuple(tuple(map(tuple, row)) for row in patch) for patch in patches)
    half = _thin_half(patches, teeth, tooth_depth, detail)
    return (
        half if thickness is None else _with_underside(half, number("thickness", thickness, 0, 1))
    )


@lru_cache(maxsize=64)
def halves(left: Shape) -> tuple[Shape, Shape]:
    """A blade's left and right halves."""
    return left, left.mirrored()
