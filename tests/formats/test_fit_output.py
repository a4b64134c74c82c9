"""The preset, the picture and the residuals that a fit leaves."""

import csv
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from perturbed import measured

from lgrow_addon import LGrowError, fit, grow, load_preset, measure, save_fit
from lgrow_addon.workflows.fitting import calibration

SVG = "{http://www.w3.org/2000/svg}"
POINTS = "day,leaf,base_x,base_y,tip_x,tip_y\n4,1,0,0,30,-160\n7,1,0,0,70,-160\n7,2,0,0,-20,-300\n"


@pytest.fixture(scope="module")
def start():
    return load_preset("maize", {"plant.days": 10})


@pytest.fixture(scope="module")
def result(start, tmp_path_factory):
    truth = load_preset("maize", {"leaf.length": 720, "internode.length_by_leaf": 0.5})
    path = tmp_path_factory.mktemp("fit") / "=R&D's plants.csv"
    measured(truth, path, days=[4, 7, 10], columns=("day", "kind", "code", "length_mm"))
    return fit(start, path, keys=["leaf.length", "internode.length_by_leaf"], hold_out=[7])


def words_of(path):
    return [each.text for each in ElementTree.parse(path).iter(f"{SVG}text")]


def rows_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("suffix", [".toml", ".csv", ".xlsx"])
def test_the_saved_preset_is_the_fitted_one_and_says_so(result, suffix, tmp_path):
    if suffix == ".xlsx":
        pytest.importorskip("openpyxl")
    saved = load_preset(save_fit(result, tmp_path / f"mine{suffix}")[0])
    assert saved.values == result.preset.values
    assert saved.title == "Maize, fitted"
    assert saved.provenance["leaf"].source.startswith("Fitted to =R&D's plants.csv: length.")
    assert saved.distributions["leaf.length"] == load_preset("maize").distributions["leaf.length"]


def test_the_residuals_are_those_of_the_saved_plant(result, tmp_path):
    preset, _, residuals = save_fit(result, tmp_path / "mine.toml")
    organs, rows = measure(grow(load_preset(preset)), [4, 7, 10]), rows_of(residuals)
    assert [float(row["after"]) for row in rows] == pytest.approx(
        [organ["length_mm"] for organ in organs], abs=1e-5
    )
    for row in rows:
        difference = float(row["before"]) - float(row["observed"])
        assert float(row["residual_before"]) == pytest.approx(difference, abs=1e-5)
        assert row["use"] == ("held out" if row["day"] == "7" else "fitted")


def test_the_chart_has_a_panel_for_each_series_and_keeps_text_as_text(result, tmp_path):
    titled = replace(result, preset=replace(result.preset, title="<b>A&B</b>"))
    words = words_of(save_fit(titled, tmp_path / "mine.toml")[1])
    assert words[0] == "<b>A&B</b>, fitted to =R&D's plants.csv"
    assert {"Blade length (mm)", "Internode length (mm)", "Held out"} <= set(words)


def test_the_overlay_shows_each_day_before_and_after(start, tmp_path):
    (data := tmp_path / "points.csv").write_text(POINTS)
    _, picture, residuals = save_fit(fit(start, data, keys=["leaf.angle"]), tmp_path / "m.toml")
    assert [words_of(picture).count(f"Day {day}") for day in (4, 7)] == [2, 2]
    assert [row["observed_up_px"] for row in rows_of(residuals)] == ["160", "160", "300"]


def test_the_data_are_never_replaced(result):
    with pytest.raises(LGrowError, match="would replace the data"):
        save_fit(result, result.data_path)


def test_a_full_disk_leaves_what_was_there(result, tmp_path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    (tmp_path / "mine.toml").write_text("old")
    monkeypatch.setattr(calibration, "write_residuals", full)
    with pytest.raises(LGrowError, match="No space left"):
        save_fit(result, tmp_path / "mine.toml")
    assert {each.name: each.read_text() for each in tmp_path.iterdir()} == {"mine.toml": "old"}
