"""Sheets of labelled images."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from lgrow_addon import Plot
from lgrow_addon.workflows.datasets.overlay import colours_of

from .tools import Recipe


def _samples(count: int, preset: str, **settings: Any) -> list[Any]:
    from lgrow_addon.scene import Dataset

    return list(islice(Dataset(preset, **settings), count))


def _save(rows: Sequence[Sequence[np.ndarray]], path: Path) -> None:
    framed = [[np.pad(e, ((2, 2), (2, 2), (0, 0)), constant_values=255) for e in r] for r in rows]
    Image.fromarray(np.vstack([*map(np.hstack, framed)])).save(path, quality=88, optimize=True)


def _coloured(mask: np.ndarray) -> np.ndarray:
    return colours_of(mask.ravel().astype(int)).reshape(*mask.shape, 3) * (mask > 0)[..., None]


def _shaded(sample: Any) -> np.ndarray:
    """Nearer is lighter."""
    own = sample.depth[sample.organ_mask > 0]
    grey = np.interp(sample.depth, [own.min(), own.max() + np.ptp(own)], [255, 30])
    return np.dstack([grey.astype(np.uint8)] * 3)


def layers(path: Path) -> None:
    samples = _samples(2, "maize", days=[25], size=(380, 380))
    rows = [
        [s.rgb, s.overlay(), _coloured(s.kind_mask), _coloured(s.organ_mask), _shaded(s)]
        for s in samples
    ]
    _save(rows, path)


def species(path: Path) -> None:
    shown: list[tuple[str, dict[str, Any]]] = [
        ("medicago", {"days": [24], "views": ["top"], "seed": 1}),
        ("arabidopsis", {"days": [17], "views": ["top"], "seed": 2}),
        ("canola", {"days": [48], "views": ["side"], "seed": 3}),
        ("soybean-bragg", {"days": [16], "views": ["side"], "seed": 6}),
        ("apple-fuji", {"days": [1396], "views": ["side"], "seed": 5}),
        ("maize", {"days": [20], "views": ["top"], "plot": Plot(rows=3, plants_per_row=9)}),
    ]
    samples = [_samples(1, name, size=(320, 420), whole=["leaf"], **own)[0] for name, own in shown]
    _save([[s.rgb for s in samples], [s.overlay() for s in samples]], path)


def series(path: Path) -> None:
    days = [10, 14, 18, 22, 26, 30]
    samples = _samples(6, "medicago", days=days, views=["top"], whole=["leaf"], size=(320, 320))
    _save([[s.overlay() for s in samples]], path)


RECIPES: dict[str, Recipe] = {
    f"set-{each.__name__}.jpg": each for each in (layers, species, series)
}
