"""Presets and species that were stored with a release give the plants that they gave then."""

import pytest
from own_species import no_species_left  # noqa: F401
from released import RELEASES, assert_as_released, each_release, measured_by_release

from lgrow_addon import add_species, grow, load_preset, measure, save_preset
from lgrow_addon.formats.user_species.saved import add_saved

each_ending = pytest.mark.parametrize("ending", ["toml", "csv", "xlsx"])
SHIPPED = [
    pytest.param(release, name, id=f"{release.name}-{name}")
    for release in RELEASES
    for name in sorted({row["preset"] for row in measured_by_release(release / "shipped")})
]


@each_release
@each_ending
def test_a_stored_preset_opens_and_measures_as_it_did(release, ending):
    preset = load_preset(release / f"mutant.{ending}")
    assert (preset.title, preset.values["colour.leaf"]) == ("Mutant ü", "#336622")
    assert_as_released(measure(grow(preset, 3)), measured_by_release(release / "mutant"))


@each_release
@each_ending
def test_a_stored_preset_keeps_its_values_through_an_edit_and_a_save(release, ending, tmp_path):
    stored = load_preset(release / f"mutant.{ending}")
    edited = load_preset(release / f"mutant.{ending}", {"branch.angle": 33})
    save_preset(edited, path := tmp_path / f"edited.{ending}")
    again = load_preset(path)
    assert again.values == {**stored.values, "branch.angle": 33}
    assert again.distributions["petiole.length"].cv == 0.1


@pytest.mark.parametrize(("release", "name"), SHIPPED)
def test_a_shipped_preset_measures_as_it_did(release, name):
    released = [row for row in measured_by_release(release / "shipped") if row["preset"] == name]
    for seed in (None, 3):
        own = [row for row in released if row["seed"] == str(seed or "")]
        plant = grow(load_preset(name), seed)
        rows = measure(plant, [min(float(row["day"]), plant.last_day) for row in own], by="plant")
        assert_as_released([{"preset": name, "seed": seed, **row} for row in rows], own)


@each_release
@pytest.mark.parametrize("kept", [False, True], ids=["its file", "the sidebar's copy"])
def test_a_users_species_grows_as_it_did(release, kept):
    if kept:
        assert add_saved(release / "kept") == {"herb": ""}
    else:
        assert add_species(release / "herb.py") == "herb"
    plant = grow(load_preset("herb", {"plant.days": 24}))
    assert_as_released(measure(plant), measured_by_release(release / "own-species.blend"))
