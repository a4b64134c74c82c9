"""Whatever is within the declared limits gives a finite, connected plant."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine import tracks
from lgrow_addon.engine.parameters import Number, Series, Switch
from lgrow_addon.engine.species import SPECIES


def values_of(parameter):
    if isinstance(parameter, Switch):
        return st.booleans()
    low = 2 if parameter.key == "apex.plastochron" else parameter.low  # keeps the plants small
    number = (st.integers if parameter.whole else st.floats)(low, parameter.high)
    return st.lists(number, min_size=1, max_size=5) if isinstance(parameter, Series) else number


PARAMETERS = [
    parameter
    for parameter in SPECIES["medicago"].parameters
    if isinstance(parameter, Number | Switch)
    and parameter.key not in ("plant.days", "plant.emergence")
]
changes = st.lists(
    st.sampled_from(PARAMETERS).flatmap(lambda each: st.tuples(st.just(each.key), values_of(each))),
    max_size=14,
).map(dict)


@given(changes, st.floats(0, 40))
def test_organs_are_finite_and_start_where_their_parents_end(changed, day):
    plant = grow(load_preset("medicago", changed))
    rows = {row["id"]: row for row in measure(plant, day)}
    for row in rows.values():
        assert np.isfinite([value for value in row.values() if isinstance(value, float)]).all()
        if row["parent"]:
            parent_tip = [rows[row["parent"]][f"tip_{axis}_mm"] for axis in "xyz"]
            assert [row[f"{axis}_mm"] for axis in "xyz"] == pytest.approx(parent_tip, abs=1e-6)


@given(changes)
def test_every_track_has_finite_keys_on_both_sides_of_each_day_it_shows(changed):
    plant = grow(load_preset("medicago", {**changed, "plant.days": 12}))
    baked = tracks.sample(plant)
    assert np.isfinite(np.hstack([baked.position, baked.rotation, baked.scale, baked.colour])).all()
    first = (np.searchsorted(baked.days, baked.appears, "right") - 1).clip(0)
    last = np.searchsorted(baked.days, baked.vanishes).clip(max=len(baked.days) - 1)
    keys = np.stack([baked.offset + first, baked.offset + last], axis=1).ravel()
    assert (np.diff([-1, *keys, len(baked.position)]) > 0).all()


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
