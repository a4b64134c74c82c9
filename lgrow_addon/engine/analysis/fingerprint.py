"""A few numbers by which to tell whether edited rules still give the plant that was baked."""

from functools import lru_cache

import numpy as np

from ..plant.pose import pose
from ..plant.tables import Plant


@lru_cache(maxsize=32)  # panels ask on every redraw
def fingerprint(plant: Plant) -> tuple[float, ...]:
    """They change with any organ's place, size, shape or colour, and not with a comment."""
    organs, days = plant.organs, np.linspace(0, plant.last_day, 5)[1:]
    posed, drawn = pose(plant, days), np.flatnonzero(plant.frames.organ >= 0)
    parts = (
        posed.place(drawn, np.ones((len(drawn), 3))),
        posed.scale[:, drawn],
        organs.tint(days),
        organs.birth,
        *(shape.vertices for shape in plant.shapes),
    )
    return (len(organs), *(float(np.abs(part + 1).sum()) for part in parts))


def matches_fingerprint(plant: Plant, sketched: list[float]) -> bool:
    """Whether a plant is the one that was sketched, perhaps on another machine."""
    ours = fingerprint(plant)
    return len(ours) == len(sketched) and np.allclose(ours, sketched, rtol=1e-7)
