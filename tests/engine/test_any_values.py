"""Whatever is within the declared limits gives a finite, connected plant."""

import numpy as np
import pytest
from hypothesis import given, reject
from hypothesis import strategies as st
from rows import base, tip

from lgrow_addon import LGrowError, grow, load_preset, measure, preset_names
from lgrow_addon.engine import tracks
from lgrow_addon.engine.parameters import Numeric, Series, Switch
from lgrow_addon.engine.sampling import Sample, Samples
from lgrow_addon.engine.shape_parameters import Function
from lgrow_addon.engine.species import SPECIES
from lgrow_addon.engine.table_parameters import Columns

# These keep the plants small, and make sure that there is one.
FLOORS = {"apex.plastochron": 2, "flower.plastochron": 40, "signal.unit": 2, "wood.step": 20}
CEILINGS = {"map.segments": 2, "signal.q_speed": 400, "signal.sdi_speed": 400, "signal.sections": 9}
LEFT_ALONE = (
    "plant.days",
    "sampling.days",
    "map.regions",
    "plant.emergence",
    "plant.start",
    "branch.max_order",
    "leaf.outline",
)
SMALL = {
    "canola": {"branch.max_order": 1, "apex.flowers": 5, "apex.leaves": 8},
    "arabidopsis": {"flower.most": 2, "axis.first_flower": [4, 0, 0, 2]},
    "soybean": {"map.segments": 1, "signal.enabled": True, "signal.unit": 4, "signal.sections": 4},
    "apple": {"plant.days": 720, "wood.step": 30, "trunk.buds": [0, 1, 4, 2, 3, 4]},
}
SHORT_RUN = {"apple": 600}


def values_of(parameter):
    if isinstance(parameter, Switch):
        return st.booleans()
    low = FLOORS.get(parameter.key, parameter.low)
    number = (st.integers if parameter.whole else st.floats)(
        low, CEILINGS.get(parameter.key, parameter.high)
    )
    if isinstance(parameter, Function):
        spread = lambda ys: np.column_stack([np.linspace(*parameter.span, len(ys)), ys])  # noqa: E731
        return st.lists(number, min_size=2, max_size=6).map(spread)
    if isinstance(parameter, Sample):
        return st.lists(number, min_size=7, max_size=7)
    if isinstance(parameter, Columns):
        return st.lists(number, min_size=len(parameter.columns), max_size=len(parameter.columns))
    if isinstance(parameter, Series):
        return st.lists(number, min_size=1, max_size=3)
    varying = {"mean": number, "cv": st.floats(0.1, 1), "per": st.sampled_from(["plant", "organ"])}
    return number if parameter.key in FLOORS | CEILINGS else number | st.fixed_dictionaries(varying)


def key_of(parameter):
    return parameter.key + (f".{parameter.first_row}" if isinstance(parameter, Samples) else "")


@st.composite
def plants(draw, name, days=None):
    parameters = [
        parameter
        for parameter in SPECIES[name].parameters
        if isinstance(parameter, Numeric | Switch) and parameter.key not in LEFT_ALONE
    ]
    chosen = draw(st.lists(st.sampled_from(parameters), max_size=14))
    changes = {**SMALL.get(name, {}), **{key_of(each): draw(values_of(each)) for each in chosen}}
    name = next(preset for preset in preset_names() if preset.startswith(name))
    try:
        return grow(load_preset(name, {**changes, **({"plant.days": days} if days else {})}), 1)
    except LGrowError:
        reject()


@pytest.mark.parametrize("name", SPECIES)
@given(data=st.data(), share=st.floats(0, 1))
def test_organs_are_finite_and_joined_to_their_parents(name, data, share):
    plant = data.draw(plants(name))
    rows = {row["id"]: row for row in measure(plant, share * plant.last_day)}
    for row in rows.values():
        assert np.isfinite([value for value in row.values() if isinstance(value, float)]).all()
        if (parent := rows.get(row["parent"])) and parent["kind"] == "root":
            reach = parent["length_mm"] + row["width_mm"] + max(parent["width_mm"], 30)
            assert np.linalg.norm(base(row) - base(parent)) <= reach
        elif parent:
            # A flower's parts start at its base, and a sheath at the foot of its internode.
            at_base = parent["kind"] == "flower" or (name, row["kind"]) == ("maize", "petiole")
            assert base(row) == pytest.approx(
                (base if at_base else tip)(parent), rel=1e-9, abs=1e-6
            )
        else:
            assert row["parent"] is None


@pytest.mark.parametrize("name", SPECIES)
@given(data=st.data())
def test_every_track_has_finite_keys_on_both_sides_of_each_day_it_shows(name, data):
    days = SHORT_RUN.get(name, 12)
    baked = tracks.sample(data.draw(plants(name, days=days)))
    assert all(np.isfinite(each).all() for each in baked.riders or ())
    assert np.isfinite(np.hstack([baked.position, baked.rotation, baked.scale, baked.colour])).all()
    first = (np.searchsorted(baked.days, baked.appears, "right") - 1).clip(0)
    last = np.searchsorted(baked.days, baked.vanishes).clip(max=len(baked.days) - 1)
    keys = np.stack([baked.offset + first, baked.offset + last], axis=1)
    keys = keys[baked.appears < np.minimum(baked.vanishes, days)].ravel()  # a nodule may never show
    assert (np.diff([-1, *keys, len(baked.position)]) > 0).all()


def test_a_plant_that_would_explode_is_refused_with_what_to_change():
    with pytest.raises(LGrowError, match=r"canola: .*more than.*branch\.max_order"):
        grow(
            load_preset(
                "canola", {"branch.max_order": 5, "branch.threshold": 0, "branch.weakening": 0}
            )
        )


def test_sampling_in_batches_gives_the_same_tracks(medicago, monkeypatch):
    whole = tracks.sample(medicago)
    monkeypatch.setattr(tracks, "_BATCH", 7 * len(medicago.frames))
    batched = tracks.sample(medicago)
    assert np.array_equal(whole.days, batched.days)
    assert np.allclose(whole.position, batched.position, atol=1e-4)


def test_an_animation_over_the_limit_is_refused_before_it_is_sampled():
    plant = grow(load_preset("medicago", {"plant.days": 365}))
    with pytest.raises(LGrowError, match=r"500,000 keys.*plant\.days"):
        tracks.sample(plant)
