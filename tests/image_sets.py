"""Read a set of labelled images, as its users would."""

import csv

import numpy as np
from PIL import Image


def layer(folder, image, key):
    return np.asarray(Image.open(folder / image[key]))


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def differing(folder, other):
    ours, theirs = contents(folder), contents(other)
    assert "annotations.json" in ours
    return sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))


def lifted(image, depth, where):
    """Some pixels in the world, by the formula in the manual."""
    y, x = np.nonzero(where)
    rays = np.linalg.solve(image["intrinsics"], np.stack([x, y, np.ones(len(x))]))
    pose = np.array(image["camera_to_world"])
    return (pose[:3, :3] @ (rays * depth[y, x]) + pose[:3, 3:]).T
