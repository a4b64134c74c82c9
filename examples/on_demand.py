"""Labelled images on demand, steered by a learner's errors. With `pip install ".[blender]"`:

    python examples/on_demand.py [ROUNDS]

The learner is a toy, which counts leaves from the share of green pixels. After each round, the
next images are of the ages at which it did worst. Nothing is stored.
"""

import sys
from itertools import islice

import numpy as np

from lgrow_addon.scene import Dataset

BATCH, FIRST_DAY, LAST_DAY, WINDOW = 6, 7, 27, 8


def greenness(rgb: np.ndarray) -> float:
    red, green, blue = rgb.astype(int).transpose(2, 0, 1)
    return float(np.sqrt(np.mean((green > red + 10) & (green > blue + 10))))


chamber = {"camera.distance": 2500, "camera.height": 450, "camera.fov": 30}
images = Dataset("maize", chamber, size=(96, 96), views=["side"], look="flat")
seen = np.empty((0, 3))
for turn in range(int(sys.argv[1]) if sys.argv[1:] else 4):
    batch = [(s.day, greenness(s.rgb), s.plants[0]["leaves"]) for s in islice(images, BATCH)]
    day, green, leaves = (seen := np.vstack([seen, batch])).T
    errors = np.abs(np.polyval(np.polyfit(green, leaves, 1), green) - leaves)
    first = np.clip(day[errors.argmax()] - WINDOW / 2, FIRST_DAY, LAST_DAY - WINDOW)
    images.change(ages=(first, first + WINDOW))
    print(
        f"Round {turn + 1}: {errors.mean():.2f} leaves off on {len(seen)} images. "
        f"Next: days {first:.0f} to {first + WINDOW:.0f}."
    )
