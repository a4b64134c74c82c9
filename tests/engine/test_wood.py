"""Thickening, reaction wood and memory, on single shoots whose answers can be worked out."""

from dataclasses import replace

import numpy as np
import pytest

from lgrow_addon.engine.base import quaternions
from lgrow_addon.engine.base.tree_scans import Forest
from lgrow_addon.engine.trees.rods import Rods
from lgrow_addon.engine.trees.wood import (
    Season,
    WoodProperties,
    WoodState,
    pipe_radii,
    simulate_wood,
)

COUNT = 20
TIMBER = WoodProperties(
    young_modulus=1100,
    shear_modulus=550,
    density=0,
    pipe_exponent=2,
    memory="none",
    reaction=0,
    reaction_rate=0.5,
    reaction_lean=0.164,
    reaction_bend=0.178,
    reaction_daily=True,
    clearance=None,
)


def sags(radii, crop, leaves=0, **changes):
    """How far the tip of a level 200 mm shoot is down on each step, with grams hung on it."""
    ones, tip = np.ones((COUNT, len(radii))), (np.arange(COUNT) == COUNT - 1)[:, None]
    harvest = len(radii) - 1
    season = Season(
        *(np.arange(len(radii)) * 50.0, np.ones(COUNT, bool), 10 * ones, 0 * ones, ones * radii),
        *(ones * tip * leaves, ones * tip * crop, 0 * ones, 0, harvest),
    )
    rods = Rods(Forest(np.arange(COUNT) - 1), np.tile([[1.0], [0], [0], [0]], COUNT))
    record = simulate_wood(rods, replace(TIMBER, **changes), np.zeros(COUNT, bool), [season])
    return -10 * quaternions.heading(record.at(season.days)[0])[2].sum(axis=0)


def elastic(grams, radius):
    return grams * 9.81e-3 * 200**3 / (3 * 1100 * np.pi / 4 * radius**4)


def test_without_memory_a_shoot_straightens_as_it_thickens():
    assert sags([3, 4, 4], [5, 5, 0]) == pytest.approx([elastic(5, 3), elastic(5, 4), 0], abs=0.01)


def test_new_wood_holds_the_bend_that_it_was_laid_on():
    bend = elastic(5, 3)
    expected = [bend, bend, bend - elastic(5, 4)]
    assert sags([3, 4, 4], [5, 5, 0], memory="growth") == pytest.approx(expected, abs=0.01)


def test_harvest_keeps_as_much_of_the_bend_as_the_crop_was_of_the_mass():
    kept = elastic(8, 3) * 6 / 8
    assert sags([3, 4], [6, 0], 2, memory="harvest")[1] == pytest.approx(
        kept + elastic(2, 4), rel=0.005
    )


def test_reaction_wood_stiffens_a_level_shoot_by_its_sector():
    sector = 2 * np.pi * 0.164
    gain = 1 + 2 * (sector + np.sin(sector)) / 8 / (np.pi / 4)
    assert sags([3, 3], [1, 1], reaction=2)[1] == pytest.approx(elastic(1, 3) / gain, rel=0.005)


def test_the_sector_closes_in_on_its_target_never_shrinks_and_stops_at_half_the_ring():
    rings = WoodState.unborn(3)
    rings.lean, rings.leant = np.radians([0.0, 60, 180]), np.radians([0.0, 50, 100])
    rings.react(TIMBER, 1)
    target = np.array([0, 2 * np.pi * (0.164 * 0.5 + 0.178 * np.radians(10)), np.pi])
    assert rings.sector == pytest.approx(target / 2)
    rings.lean = rings.leant = np.zeros(3)
    rings.react(TIMBER, 1)
    assert rings.sector == pytest.approx(target / 2)


def test_a_fork_is_as_thick_as_its_pipes_and_stays_so_when_they_go():
    pipes = np.array([[0.0, 0], [3, 0], [4, 0]])
    radii = pipe_radii(Forest(np.array([-1, 0, 0])), pipes, 0 * pipes, np.zeros(3), 2)
    assert radii == pytest.approx(np.array([[5, 5], [3, 3], [4, 4]]))
