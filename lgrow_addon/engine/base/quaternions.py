"""Rotations as unit quaternions (w, x, y, z).

Components lie along the first axis of every array, vectors' too, so that each is contiguous.
"""

import numpy as np

from .arrays import Floats

# The turtle sets out with heading +Z, left -X and up -Y, which is toward the side camera.
UPRIGHT = np.array([0.5, 0.5, -0.5, 0.5])
NONE = np.array([1.0, 0.0, 0.0, 0.0])
# Up to this many numbers, it is calls that take the time, and a product is made from a table.
_FEW = 4000
_PAIRED = np.arange(4)[:, None] ^ np.arange(4)
_SIGNS = np.array([[1, 1, 1, 1], [-1, 1, -1, 1], [-1, 1, 1, -1], [-1, -1, 1, 1]], np.float32)


def multiply(a: Floats, b: Floats) -> Floats:
    """The rotation `a`, followed by `b` about the axes that `a` leads to."""
    if a.size <= _FEW and a.shape == b.shape:
        signs = _SIGNS.reshape(4, 4, *(1,) * (b.ndim - 1))
        return np.add.reduce(a[:, None] * (b.take(_PAIRED, axis=0) * signs))
    aw, ax, ay, az = a
    bw, bx, by, bz = b
    return np.stack(
        [
            aw * bw - ax * bx - ay * by - az * bz,
            aw * bx + ax * bw + ay * bz - az * by,
            aw * by - ax * bz + ay * bw + az * bx,
            aw * bz + ax * by - ay * bx + az * bw,
        ]
    )


def inverse(q: Floats) -> Floats:
    """The rotation that undoes `q`."""
    return np.concatenate([q[:1], -q[1:]])


def spin(q: Floats, axis: int, radians: Floats) -> Floats:
    """`q`, followed by a right-handed turn about its own X (0), Y (1) or Z (2) axis."""
    cos, sin = np.cos(radians / 2), np.sin(radians / 2)
    i, j, k = 1 + axis, 1 + (axis + 1) % 3, 1 + (axis + 2) % 3
    turned = np.empty_like(q)
    turned[0] = q[0] * cos - q[i] * sin
    turned[i] = q[i] * cos + q[0] * sin
    turned[j] = q[j] * cos + q[k] * sin
    turned[k] = q[k] * cos - q[j] * sin
    return turned


def turned(q: Floats, axis: int, degrees: Floats) -> Floats:
    """`q`, followed by the turtle's roll (0), pitch (1) or turn (2). A roll is left-handed."""
    return spin(q, axis, degrees * (np.pi / 180 if axis else -np.pi / 180))


def from_vector(vector: Floats) -> Floats:
    """The rotation about `vector` by its length in radians."""
    half = np.maximum(np.sqrt((vector * vector).sum(axis=0)) / 2, 1e-20)
    return np.concatenate([np.cos(half)[None], vector * (np.sin(half) / half / 2)])


def between(a: Floats, b: Floats) -> Floats:
    """The least rotation from one unit vector to another, which is not its opposite."""
    q = np.concatenate([1 + (a * b).sum(axis=0)[None], cross(a, b)])
    return q / np.linalg.norm(q, axis=0)


def cross(a: Floats, b: Floats) -> Floats:
    """The cross product, several times quicker than numpy's on this layout."""
    return np.stack(
        [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
    )


def rotate(q: Floats, vector: Floats) -> Floats:
    """Carry vectors from the rotated axes into the world's."""
    twice = 2 * cross(q[1:], vector)
    return vector + q[0] * twice + cross(q[1:], twice)


def heading(q: Floats) -> Floats:
    """Where `q` takes the X axis."""
    w, x, y, z = q
    return np.stack([1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)])


def rise(q: Floats) -> Floats:
    """The heading's Z alone."""
    return 2 * (q[1] * q[3] - q[0] * q[2])


def matrix(q: Floats) -> Floats:
    """The (3, 3, ...) matrices, which are quicker where a rotation is used several times."""
    w, x, y, z = q
    (xx, yy, zz), (wx, wy, wz) = q[1:] * q[1:], w * q[1:]
    xy, xz, yz = x * y, x * z, y * z
    halves = np.array(
        [
            [0.5 - yy - zz, xy - wz, xz + wy],
            [xy + wz, 0.5 - xx - zz, yz - wx],
            [xz - wy, yz + wx, 0.5 - xx - yy],
        ]
    )
    return np.add(halves, halves, out=halves)


def level(q: Floats) -> Floats:
    """Roll about X until Y is horizontal and Z points upward. A vertical X is left alone."""
    w, x, y, z = q
    left_rise, up_rise = 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)
    tilted = np.hypot(left_rise, up_rise) > 1e-9
    return spin(q, 0, np.where(tilted, np.arctan2(-left_rise, up_rise), 0.0))
