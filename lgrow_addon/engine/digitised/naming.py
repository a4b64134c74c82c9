"""Orders, ranks and codes for organs that a file gives none, and a place for its plants."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints, Words
from ..base.organ_kinds import ROOT
from .model import Tracing

_LONGEST_CODE = 48
_GAP = 0.12  # between plants in a row, as a share of the largest


def _short(code: str) -> str:
    half = _LONGEST_CODE // 2
    return code if len(code) <= _LONGEST_CODE else f"{code[: half - 2]}..{code[-half:]}"


def name_organs(parent: Ints, lateral: Bools, kind: Words, plant: Ints) -> dict[str, Any]:
    """The `order`, `rank`, `code` and `part` of organs, as a model's would have them.

    Internodes count from 1 along their axis, and lateral roots along the root that bears them.
    Any other organ takes its bearer's.
    """
    rows: list[tuple[int, int, str, str]] = []  # order, rank, code, and the code's stem
    parts, borne = Counter[object](), Counter[object]()
    kinds, part = kind.tolist(), []
    organs = zip(parent.tolist(), lateral.tolist(), kinds, plant.tolist(), strict=True)
    for above, starts, own, number in organs:
        order, rank, code, stem = rows[above] if above >= 0 else (0, 0, "m0", "m")
        follows = above >= 0 and kinds[above] == own
        if own == ROOT and (starts or not follows):
            bearer = (number, code if follows else "")
            borne[bearer] += 1
            order, rank = (order + 1, borne[bearer]) if follows else (0, 0)
            code = _short(f"{code}-{rank}") if follows else f"r{borne[bearer]}"
        elif own == "internode":
            if above >= 0 and starts and kinds[above] != ROOT:
                order, rank, stem = order + 1, 0, f"{code}-"
            rank += 1
            code = _short(f"{stem}{rank}")
        rows.append((order, rank, code, stem))
        parts[number, code, own] += 1
        part.append(parts[number, code, own])
    columns = zip(("order", "rank", "code"), zip(*rows, strict=True), strict=False)
    return {name: np.array(column) for name, column in columns} | {"part": np.array(part)}


def upright(points: Floats, up: str) -> Floats:
    """(n, 3) points, turned so that an axis such as `-y` is Z."""
    x, y, z = points.T
    sign = -1.0 if up.startswith("-") else 1.0
    turned = {
        "z": (x, sign * y, sign * z),
        "y": (x, -sign * z, sign * y),
        "x": (-sign * z, y, sign * x),
    }
    return np.column_stack(turned[up[-1]])


def axis_along(direction: Floats) -> tuple[str, bool]:
    """The axis such as `-y` that is nearest to a direction, and whether it is clearly so."""
    _, second, first = np.argsort(np.abs(direction), kind="stable")
    sign = "-" if direction[first] < 0 else ""
    return sign + "xyz"[first], bool(abs(direction[first]) >= 2 * abs(direction[second]))


def collars(tracing: Tracing) -> tuple[Ints, Floats]:
    """The plants' numbers, and where the first organ of each begins: (plants, 3)."""
    numbers, rows = np.unique(tracing.plant, return_index=True)
    return numbers, tracing.points[-1, tracing.first[rows]]


def place_on_ground(tracing: Tracing) -> Tracing:
    """Move the plants' bases to the origin. Plants that share a base are stood in a row."""
    numbers, bases = collars(tracing)
    points, owner = tracing.points, numbers.searchsorted(tracing.plant)[tracing.organ]
    if len(numbers) > 1 and not np.ptp(bases, axis=0).any():
        left, right = np.full(len(numbers), np.inf), np.full(len(numbers), -np.inf)
        np.minimum.at(left, owner, points[-1, :, 0])
        np.maximum.at(right, owner, points[-1, :, 0])
        ends = (right - left + _GAP * np.ptp(points[-1], axis=0).max()).cumsum()
        shift = (ends - right)[:, None] * [1.0, 0.0, 0.0]
        points, bases = points + shift[owner], bases + shift
    # Roots hang from the ground, and shoots stand on it.
    level = bases[:, 2].min()
    if (tracing.kind == ROOT).all():
        level = points[:, tracing.first[tracing.parent < 0], 2].max()
    return replace(tracing, points=points - [*bases[:, :2].mean(axis=0), level])
