"""A point of an organ, to which something is attached."""

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..plant.pose import Pose, pose
from ..plant.tables import Plant
from .follow_target import FollowTarget


class Site(NamedTuple):
    """A point in the coordinates of one turtle frame, so that it grows with its organ."""

    frame: int
    point: tuple[float, ...]


def _frames_of(plant: Plant, organ: int) -> Ints:
    frames = plant.frames
    return np.flatnonzero((frames.organ == organ) & ((frames.contour >= 0) | (frames.shape >= 0)))


def _namesakes(plant: Plant, kind: str, code: str, part: int) -> Ints:
    organs = plant.organs
    rows = np.flatnonzero((organs.kind == kind) & (organs.code == code) & (organs.part == part))
    return rows[np.argsort(organs.id[rows])]


def site_on(target: FollowTarget) -> Site:
    """The tip of the main shoot, or the middle of the target's first blade or its first organ."""
    plant, organs = target.plant, target.plant.organs
    rows = np.flatnonzero(target.organs)
    rows = rows[np.argsort(organs.id[rows])]
    if target.tip:
        return Site(int(_frames_of(plant, rows[-1])[-1]), (0.0, 0.0, 0.0))
    drawn = rows[np.isin(rows, plant.frames.organ)]
    own = _frames_of(plant, drawn[(organs.role[drawn] == "blade").argmax()])
    frame = int(own[len(own) // 2])
    if (shape := plant.frames.shape[frame]) < 0:
        return Site(frame, (0.0, 0.0, 0.0))
    vertices, across = plant.shapes[shape].vertices, np.abs(plant.shapes[shape].across)
    middle = vertices.mean(axis=0)
    if np.isnan(across).all():
        return Site(frame, tuple(middle.tolist()))
    midrib = vertices[across <= np.nanmin(across) + 1e-6]
    return Site(frame, tuple(midrib[np.linalg.norm(midrib - middle, axis=1).argmin()].tolist()))


def describe_site(plant: Plant, site: Site) -> dict[str, Any]:
    """The site in terms that outlast an edit, after which frames and ids are others."""
    organs, row = plant.organs, int(plant.frames.organ[site.frame])
    name: dict[str, Any] = {
        "kind": str(organs.kind[row]),
        "code": str(organs.code[row]),
        "part": int(organs.part[row]),
    }
    own = _frames_of(plant, row)
    return name | {
        "nth": _namesakes(plant, *name.values()).tolist().index(row),
        "along": int(own.searchsorted(site.frame)) / max(len(own) - 1, 1),
        "point": list(site.point),
    }


def find_site(plant: Plant, described: Any) -> Site | None:
    """The site that `describe_site` described, unless the plant no longer has the organ."""
    rows = _namesakes(plant, described["kind"], described["code"], described["part"])
    if described["nth"] >= len(rows) or not len(own := _frames_of(plant, rows[described["nth"]])):
        return None
    return Site(int(own[round(described["along"] * (len(own) - 1))]), tuple(described["point"]))


def site_path(plant: Plant, site: Site, days: Floats) -> tuple[Floats, Floats]:
    """Its (days, 3) positions and (days, 4) rotations. Until it is born, it is at its bud."""
    part, new_row = plant.with_frames(np.array([site.frame]))
    return site_in(pose(part, days), Site(new_row[site.frame], site.point))


def site_in(posed: Pose, site: Site) -> tuple[Floats, Floats]:
    """The same on the days of a pose."""
    positions = posed.place(np.array([site.frame]), np.array([site.point], float))[:, 0]
    return positions.T, posed.rotation[:, site.frame].T
