"""Writing a page, and what a notebook is given. These need no browser."""

import pytest
from web_pages import stamp_in

from lgrow_addon import LGrowError, export_plant, grow, load_preset
from lgrow_addon.cli import main
from lgrow_addon.formats.web import archive, notebook


def test_a_page_is_one_file_whose_stamp_grows_the_plant_again(tmp_path):
    preset = load_preset("maize", {"plant.days": 8})
    export_plant(preset, path := tmp_path / "maize.html", seed=2)
    assert list(tmp_path.iterdir()) == [path]
    (entry,) = stamp_in(path)["plants"]
    (again := tmp_path / "again.toml").write_text(entry["toml"], encoding="utf-8")
    assert (entry["seed"], load_preset(again).values["plant.days"]) == (2, 8)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--plot", "100x100"], "maize: a web page would draw"),
        (["--day", "99"], "day 99 is outside the run"),
        (["--hide", "leave"], "no kind of organ named 'leave'"),
        (["--labels", "all"], "controls of its own"),
        (["--skinned"], "cannot hold a skinned mesh"),
    ],
)
def test_a_refused_page_leaves_the_old_file(tmp_path, capsys, words, cause):
    (path := tmp_path / "old.html").write_text("old")
    assert main(["export", "maize", *words, "-o", str(path)]) == 2
    assert cause in capsys.readouterr().err
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_page_that_no_browser_could_hold_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "MAX_NUMBERS", 10_000)
    with pytest.raises(LGrowError, match="maize: a web page would hold over 10,000 numbers"):
        export_plant(load_preset("maize"), tmp_path / "maize.html")
    assert list(tmp_path.iterdir()) == []


def test_a_plant_and_a_preset_print_as_one_short_line():
    preset = load_preset("maize")
    plant = grow(preset, 3)
    assert repr(preset) == "<Preset maize: Maize (estimated)>"
    assert repr(plant) == f"<Plant maize, seed 3: {len(plant.organs)} organs, days 0 to 27>"


def test_a_presets_table_is_short_cites_its_model_and_keeps_its_title_text(tmp_path):
    (path := tmp_path / "odd.toml").write_text('format = 1\nextends = "maize"\ntitle = "<b>A&B"\n')
    table = load_preset(path)._repr_html_()
    assert "&lt;b&gt;A&amp;B (estimated)" in table
    assert "Cieslak" in table
    assert len(table) < 2000


@pytest.mark.parametrize("limit", ["MAX_ORGANS", "MAX_CHARACTERS"])
def test_a_plant_too_large_for_a_notebook_says_how_to_export_it(monkeypatch, limit):
    monkeypatch.setattr(notebook, limit, 3)
    text = grow(load_preset("maize", {"plant.days": 8}), 4)._repr_html_()
    assert 'export_plant(preset, "plant.html", seed=4)' in text
    assert len(text) < 400
