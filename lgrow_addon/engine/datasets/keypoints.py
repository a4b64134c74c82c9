"""Whether a leaf's tip or collar shows, and on which of its pixels."""

import numpy as np

from ..base.arrays import Floats, Ints
from .pinhole import Pinhole

OUTSIDE, HIDDEN, VISIBLE = 0, 1, 2  # as COCO numbers them
# A tip tapers to less than a pixel, so its leaf's last pixel lies a little short of it.
REACH = 3.0
# A slender one lies further short. That much is allowed if nothing at all is in front of it.
_OPEN_REACH, _OPEN_SHARE = 8.0, 1 / 64  # pixels, and of the image's longer side
_MOST_REACH = 40
_SLANT = 3  # how much deeper than wide a leaf may run from there


def _nearest_own(
    mask: Ints, depth: Floats, at: Floats, ids: Ints, reach: Floats, band: tuple[Floats, Floats]
) -> tuple[Ints, Ints]:
    """For each of (n, 2) places, the nearest pixel of its id in a band of depth, if any."""
    radius = int(np.ceil(reach.max()))
    steps = np.indices((2 * radius + 1,) * 2).reshape(2, -1).T - radius
    pixels = (at.round().astype(np.int64)[:, None] + steps).clip(0, np.array(mask.shape[::-1]) - 1)
    x, y = pixels.transpose(2, 0, 1)
    distance, there = np.hypot(x - at[:, :1], y - at[:, 1:]), depth[y, x]
    fits = (mask[y, x] == ids[:, None]) & (distance <= reach[:, None])
    fits &= (band[0][:, None] <= there) & (there <= band[1][:, None])
    best = np.where(fits, distance, np.inf).argmin(axis=1)
    return np.flatnonzero(fits.any(axis=1)), pixels[np.arange(len(at)), best]


def keypoint_visibility(
    camera: Pinhole, mask: Ints, depth: Floats, points: Floats, slack: Floats, ids: Ints
) -> Ints:
    """The column, row and visibility of (n, 3) points, on the instances of these ids: (n, 3).

    A point may lie `slack` metres inside a stalk. It is visible if nothing else is well in front
    of it and its own instance shows close by, and it is then moved to the nearest such pixel.
    """
    at, distance = camera.project(points)
    inside = np.flatnonzero(((at.round() >= 0) & (at.round() < camera.size)).all(axis=1))
    found = np.zeros((len(points), 3), np.int64)
    found[inside, :2], found[inside, 2] = at[inside].round(), HIDDEN

    pixel, there = distance / camera.focal, depth[found[:, 1], found[:, 0]]
    # Each try has a reach in pixels, and how far in front something must be to cover the point.
    tries = [(REACH, _SLANT * (REACH * pixel + slack))]
    if (further := min(_OPEN_REACH, _OPEN_SHARE * max(camera.size))) > REACH:
        tries.append((further, pixel))
    for least, cover in tries:
        reach = np.minimum(least + slack / pixel, _MOST_REACH)
        leeway = _SLANT * (least * pixel + slack)
        uncovered = (there == 0) | (there >= distance - cover)
        clear = np.flatnonzero((found[:, 2] == HIDDEN) & uncovered)
        for radius in np.unique(np.ceil(reach[clear])):
            own = clear[np.ceil(reach[clear]) == radius]
            band = (distance - leeway)[own], (distance + leeway)[own]
            seen, pixels = _nearest_own(mask, depth, at[own], ids[own], reach[own], band)
            found[own[seen], :2], found[own[seen], 2] = pixels[seen], VISIBLE
    return found
