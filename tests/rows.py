"""Pick and compare rows of `measure`."""

import numpy as np


def pick(rows, **wanted):
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def column(rows, name, **wanted):
    return np.array([row[name] for row in pick(rows, **wanted)])


def base(row):
    return np.array([row[f"{axis}_mm"] for axis in "xyz"])


def tip(row):
    return np.array([row[f"tip_{axis}_mm"] for axis in "xyz"])


def angle(a, b):
    return np.degrees(np.arccos(np.clip(a @ b / np.linalg.norm(a) / np.linalg.norm(b), -1, 1)))


def lean(row):
    """The angle of an organ's chord from upright."""
    return angle(tip(row) - base(row), np.array([0, 0, 1]))


def bearings(rows):
    x, y, _ = np.array([tip(row) - base(row) for row in rows]).T
    return np.degrees(np.arctan2(y, x))


def within(values, low, high):
    return len(values) > 0 and low <= min(values) and max(values) <= high
