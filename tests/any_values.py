"""Values from anywhere within a species' declared limits, and what must hold of their plant."""

import numpy as np
import pytest
from rows import base, tip

from lgrow_addon import geometry, measure
from lgrow_addon.engine.animation import tracks
from lgrow_addon.engine.parameters.declarations import Choice, Colour, Number, Row, Switch, Table
from lgrow_addon.engine.parameters.shapes import (
    CrossSection,
    Function,
    HalfBlade,
    Midribs,
    Outlines,
)
from lgrow_addon.engine.parameters.tables import SAMPLING_DAYS, Choices, Columns, SampleRow


def number(parameter, random):
    """Either limit, a hair above the lower, or anything between them."""
    share = random.choice([0, 1, 1e-9, random.random(), random.random() ** 6])
    value = parameter.low + share * (parameter.high - parameter.low)
    return round(value) if parameter.whole else min(value, parameter.high)


def row(parameter, random):
    count = random.randint(1, 4)
    if isinstance(parameter, Columns | SampleRow):
        count = len(parameter.columns) if isinstance(parameter, Columns) else 7
    if parameter.key == SAMPLING_DAYS:
        return sorted(random.uniform(parameter.low, parameter.high) for _ in range(count))
    return [number(parameter, random) for _ in range(count)]


def points(random, least=2, *, outline=False):
    size, count = 10.0 ** random.randint(-4, 5), random.choice([least, 5, 100])
    drawn = np.array([[random.uniform(-size, size) for _ in "xy"] for _ in range(count)])
    return (np.c_[abs(drawn[:, 0]), np.sort(drawn[:, 1])] if outline else drawn).tolist()


def patches(random):
    shape = random.choice([1, 2, 8]), 4, 4, 3
    net = np.random.default_rng(random.getrandbits(32)).uniform(-1, 1, shape)
    net *= random.choices([0, 0.3, 9], k=3)
    net[0, 0, 0], net[-1, -1, 0] = (0, 0, 0), (1, 0, 0)
    return net.tolist()


def value_of(parameter, old, random):
    match parameter:
        case Switch():
            return random.random() < 0.5
        case Colour():
            return f"#{random.getrandbits(24):06x}"
        case Choices():
            return random.choices(parameter.words, k=len(parameter.columns))
        case Choice():
            return random.choice(parameter.words)
        case Table():
            return {**old, random.choice(sorted(old)): row(parameter, random)}
        case Row():
            return row(parameter, random)
        case Number() if random.random() < 0.2 and parameter.key != "plant.days":
            per = random.choice(["plant", "organ"])
            return {"mean": number(parameter, random), "cv": random.random(), "per": per}
        case Number():
            return number(parameter, random)
        case Function():
            inner = sorted(random.uniform(*parameter.span) for _ in range(random.randint(0, 4)))
            return [
                [x, number(parameter, random)]
                for x in (parameter.span[0], *inner, parameter.span[1])
            ]
        case CrossSection():
            return points(random, 3)
        case Midribs():
            return [points(random, outline=isinstance(parameter, Outlines))] * len(old)
        case HalfBlade():
            return patches(random)
    raise AssertionError(f"no values are drawn for a {type(parameter).__name__}")


def changes_to(preset, random):
    declared = list(preset.species.declared.values())
    chosen = random.sample(declared, random.choice([1, 4, 12, 30]))
    return {each.key: value_of(each, preset.values[each.key], random) for each in chosen}


def check_organs(plant, day, species):
    """Every number is finite, and every organ starts where its parent is."""
    rows = {row["id"]: row for row in measure(plant, day)}
    for row in rows.values():
        assert np.isfinite([value for value in row.values() if isinstance(value, float)]).all()
        if (parent := rows.get(row["parent"])) and parent["kind"] == "root":
            reach = parent["length_mm"] + row["width_mm"] + max(parent["width_mm"], 30)
            assert np.linalg.norm(base(row) - base(parent)) <= reach
        elif parent:
            # A flower's parts start at its base, and a sheath at the foot of its internode.
            at_base = parent["kind"] == "flower" or (species, row["kind"]) == ("maize", "petiole")
            end = (base if at_base else tip)(parent)
            assert base(row) == pytest.approx(end, abs=1e-6 + 1e-9 * abs(end).max()), row
        else:
            assert row["parent"] is None, row
    (mesh,) = geometry(plant, day)
    assert np.isfinite(mesh.points).all()
    assert set(rows) <= set(mesh.ids.tolist()) | {
        r["id"] for r in rows.values() if not r["age_days"]
    }


def check_bake(plant):
    """Every track has finite keys on both sides of each day on which it shows."""
    baked = tracks.sample(plant)
    assert all(np.isfinite(each).all() for each in baked.instance_tracks or ())
    for each in (baked.position, baked.rotation, baked.scale, baked.colour):
        assert np.isfinite(each).all()
    first = (np.searchsorted(baked.days, baked.appears, "right") - 1).clip(0)
    last = np.searchsorted(baked.days, baked.vanishes).clip(max=len(baked.days) - 1)
    keys = np.stack([baked.offset + first, baked.offset + last], axis=1)
    # A nodule may never show.
    keys = keys[baked.appears < np.minimum(baked.vanishes, plant.last_day)].ravel()
    assert (np.diff([-1, *keys, len(baked.position)]) > 0).all()
