"""The charts of the experiments and of the fits, which need no Blender."""

import csv
import os
import shutil
import tempfile
from pathlib import Path

import numpy as np

from lgrow_addon import grow, load_preset, measure

from .tools import MissingError, Recipe, python

POINTS = "LGROW_MAIZE_POINTS"
# The plant that stands in for a trial, and the error of its ruler.
_TRIAL = {
    "leaf.length": [5, 4.4, 10.5, 12.3, 14.8, 16.1, 19, 18.8],
    "petiole.length": [0, 7, 11.4, 15.4, 16.3, 17.7, 14.1, 13.6],
    "internode.length.main": [1, 1, 1, 1, 1, 3, 20, 29, 26],
}
_DAYS, _NOISE = (8, 16, 24, 32, 40), 0.05


def sensitivity(path: Path) -> None:
    python("examples/sensitivity.py", "--figure", path)


def sweep(path: Path) -> None:
    python("examples/autoregulation.py", "--chart", path, "--show", "nodules")


def _fit(path: Path, preset: str, data: Path, *options: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        python("-m", "lgrow_addon", "fit", preset, data, "-o", Path(folder, "mine.toml"), *options)
        shutil.copyfile(Path(folder, "mine-fit.svg"), path)


def fit_chart(path: Path) -> None:
    random, columns = np.random.default_rng(0), ("day", "kind", "code", "part", "length_mm")
    rows = [
        row | {"length_mm": round(row["length_mm"] * random.normal(1, _NOISE), 1)}
        for row in measure(grow(load_preset("medicago", _TRIAL)), _DAYS)
        if row["order"] == 0 and row["kind"] in ("blade", "internode", "petiole")
    ]
    with tempfile.TemporaryDirectory() as folder:
        with (data := Path(folder, "trial.csv")).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
        _fit(path, "medicago", data, "--hold-out", "24", "--adjust", ",".join(_TRIAL))


def fit_overlay(path: Path) -> None:
    if not (data := Path(os.environ.get(POINTS, ""))).is_file():
        raise MissingError(
            f"${POINTS} to name a table of the collars and tips of UNL-CPPD's plant 063-32, "
            "as docs/reference/fit-data.md describes it"
        )
    _fit(path, "maize", data.resolve(), "--view", "0", "--hold-out", "even")


RECIPES: dict[str, Recipe] = {
    "fit-chart.svg": fit_chart,
    "fit-overlay.svg": fit_overlay,
    "soybean-sweep.png": sweep,
    "apple-sensitivity.png": sensitivity,
}
