"""Figures from Costes et al. (2008) and its authors' program, and ways to read a tree."""

from pathlib import Path

import numpy as np
from scipy import stats

from lgrow_addon import load_preset
from lgrow_addon.engine.model.growing import derive_string
from lgrow_addon.engine.parameters.variation import PlantValues
from lgrow_addon.engine.trees.skeleton import read_skeleton

DATA = Path(__file__).parents[2] / "shared" / "data" / "apple"
KINDS = ("long", "medium", "short", "floral")
# Table 1, by the parent's year and kind: to long, medium, short, floral and death.
TABLE_1 = {
    2: (
        (0.5, 0.17, 0, 0.33, 0),
        (0, 0, 0, 1, 0),
        (0.45, 0, 0, 0.44, 0.11),
        (0.33, 0, 0.5, 0, 0.17),
    ),
    3: (
        (0.25, 0.18, 0, 0.57, 0),
        (0.02, 0.23, 0.03, 0.7, 0.02),
        (0.07, 0.07, 0.31, 0.55, 0),
        (0.2, 0.16, 0.27, 0, 0.37),
    ),
    4: (
        (0.34, 0.1, 0.01, 0.51, 0.04),
        (0.11, 0.14, 0.06, 0.62, 0.07),
        (0.01, 0.08, 0.4, 0.39, 0.12),
        (0.11, 0.15, 0.33, 0, 0.41),
    ),
    5: (
        (0.21, 0.08, 0, 0.71, 0),
        (0.02, 0.04, 0.02, 0.85, 0.07),
        (0, 0.02, 0.15, 0.58, 0.25),
        (0, 0.27, 0.39, 0, 0.34),
    ),
}
CHAIN_FILES = {
    "long_y1": "y12",
    "long_y3": "16_65_y3_96",
    "long_y4": "16_65_y4_97",
    "long_y5": "16_65_y5_98",
    "medium_y1": "5_15_y3_96",
    "medium_y4": "5_15_y4_97",
    "medium_y5": "5_15_y5_98",
}


def day(year, month, date):
    return (
        365 * (year - 1) + sum((31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30)[: month - 1]) + date - 1
    )


def skeleton(seed, changes=None):
    """A tree's topology alone, which is quick."""
    preset = load_preset("apple-fuji", changes)
    values = PlantValues(preset.species.declared, preset.values, preset.distributions, seed)
    return read_skeleton(derive_string(preset, values, seed, []), preset.values["plant.days"])


def agreement(counts, shares):
    """The p-value of a chi-square test, with the rare classes pooled. 0 if the impossible came."""
    counts, shares = np.asarray(counts, float), np.asarray(shares, float)
    if counts[shares == 0].any():
        return 0.0
    counts, expected = counts[shares > 0], shares[shares > 0] / shares.sum() * counts.sum()
    classes = np.where(expected < 5, expected.argmin(), np.arange(len(counts)))
    counts, expected = (
        np.bincount(classes, each)[np.unique(classes)] for each in (counts, expected)
    )
    return stats.chisquare(counts, expected).pvalue if len(counts) > 1 else 1.0
