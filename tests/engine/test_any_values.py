"""Whatever is within the declared limits gives a finite, connected plant, or a clear refusal."""

import os
import re

import numpy as np
import pytest
from any_values import changes_to, check_bake, check_organs
from hypothesis import given, settings
from hypothesis import strategies as st

from lgrow_addon import LGrowError, grow, load_preset, preset_names
from lgrow_addon.engine.animation import tracks
from lgrow_addon.formats.presets.edits import with_changes
from lgrow_addon.species_registry import SPECIES

EXAMPLES = int(os.environ.get("LGROW_EXAMPLES", "20"))
# Where the drawing starts from, so that most plants are quick. Any of these may be drawn anew.
SMALL = {
    "medicago": {"plant.days": 25},
    "maize": {"plant.days": 12},
    "canola": {"branch.max_order": 1, "apex.flowers": 4, "apex.leaves": 4},
    "arabidopsis": {"flower.most": 1, "axis.first_flower": [3, 0, 2]},
    "soybean": {"map.segments": 1, "signal.enabled": True, "signal.unit": 4, "signal.sections": 4},
    "apple": {"plant.days": 600, "wood.step": 30, "trunk.buds": [0, 1, 4, 2, 3, 4]},
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", SPECIES)
def test_any_values_give_a_finite_connected_plant_or_a_refusal_that_names_a_parameter(name):
    start = load_preset(next(each for each in preset_names() if each.startswith(name)), SMALL[name])
    groups, grown = "|".join(start.provenance), []

    @settings(max_examples=EXAMPLES)
    @given(st.randoms(use_true_random=True))
    def check(random):
        try:
            plant = grow(with_changes(start, changes_to(start, random), "drawn"), 1)
            check_organs(plant, random.choice([1, random.random()]) * plant.last_day, name)
            check_bake(plant)
        except LGrowError as error:
            refusal = str(error)
        else:
            grown.append(plant.last_day)
            return
        assert re.search(rf"\b({groups})(\.\w| never gives)", refusal)

    check()
    assert len(grown) > EXAMPLES / 4


def test_a_refusal_says_which_of_the_parameters_that_matter_were_changed_and_where(write_preset):
    path = write_preset("[apex]\nplastochron.main = 0.1\nzigzag = 3\n[plant]\ndays = 365")
    with pytest.raises(LGrowError, match="more than 20,000 organs") as refusal:
        grow(load_preset(path))
    changed = str(refusal.value).partition("You have changed")[2]
    assert re.findall(r"([\w.]+) \(.*?line (\d+)", changed) == [
        ("apex.plastochron.main", "4"),
        ("plant.days", "7"),
    ]


def test_sampling_in_batches_gives_the_same_tracks(medicago, monkeypatch):
    whole = tracks.sample(medicago)
    monkeypatch.setattr(tracks, "_BATCH", 7 * len(medicago.frames))
    batched = tracks.sample(medicago)
    assert np.array_equal(whole.days, batched.days)
    assert np.allclose(whole.position, batched.position, atol=1e-4)


def test_a_batch_of_days_before_anything_has_appeared_is_no_obstacle(monkeypatch):
    plant = grow(load_preset("medicago", {"plant.emergence": 20}))
    monkeypatch.setattr(tracks, "_BATCH", 3 * len(plant.frames))
    check_bake(plant)
