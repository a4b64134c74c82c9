"""What the player's vertex shader draws is what the engine poses."""

from pathlib import Path

import numpy as np
import pytest
from traced import root, rsml_text
from web_pages import card, drawn, export, playing, seek

from lgrow_addon import Plot, add_species, grow, load_preset, measure, remove_species
from lgrow_addon.engine.display.coloured_mesh import build_plant_mesh
from lgrow_addon.engine.model.plots import lay_out_plot

SUNFLOWER = Path(__file__).parents[2] / "examples" / "sunflower.py"
SIZE = (720, 480)


def assert_draws(tab, plant_mesh, day, share=4e-3, place=lambda points: points, **which):
    """Tracks may miss by a thousandth of the plant's reach at a midpoint, and more elsewhere."""
    points, _, triangles = drawn(tab, **which)
    mesh = plant_mesh.at(day)
    assert np.array_equal(*(each[np.lexsort(each.T)] for each in (triangles, mesh.triangles)))
    reach = 1000 * np.linalg.norm(mesh.points, axis=1).max()
    error = np.linalg.norm(points - place(1000 * mesh.points), axis=1).max()
    assert error < max(share * reach, 0.05)


def test_two_medicagos_are_under_4_mb_and_are_the_engines_at_three_times(browser, pair):
    assert pair.stat().st_size < 4e6
    meshes = [build_plant_mesh(grow(load_preset(name))) for name in ("medicago", "medicago-low-n")]
    with playing(browser, pair, *SIZE) as tab:
        beside = [tab.run("player.panels[1].plants[0].stored.places[0][12]"), 0, 0]
        for day in (6.1, 23.37, 40):
            seek(tab, 4 * day)
            assert_draws(tab, meshes[0], day)
            assert_draws(tab, meshes[1], day, place=lambda points: points + beside, panel=1)


def test_the_apple_tree_is_under_40_mb_and_is_the_engines_in_blossom_in_fruit_and_bare(
    browser, tmp_path
):
    path = export(tmp_path / "apple.html", "apple-fuji")
    assert path.stat().st_size < 40e6
    plant = grow(load_preset("apple-fuji"))
    plant_mesh = build_plant_mesh(plant)
    dates = {1213: "29 April, year 4", 1361.5: "24 September, year 4", 1100: "6 January, year 4"}
    with playing(browser, path, *SIZE) as tab:
        for day, date in dates.items():
            seek(tab, day / 2)
            assert_draws(tab, plant_mesh, day, share=1e-2)
            assert tab.text("#day") == date

        # A flower lives for fewer days than lie between those that a tree's page stores.
        seek(tab, 1213 / 2)
        flower = np.flatnonzero(plant.organs.living(1213) & (plant.organs.kind == "flower"))[0]
        tab.run(
            f"const [panel] = player.panels, [plant] = panel.plants, organ = {flower};"
            "player.inspector.chosen = {panel, plant, copy: 0, organ}; player.draw()"
        )
        stored = float(tab.text("#organ-day").partition("(day ")[2].partition(")")[0])
        (row,) = (each for each in measure(plant, stored) if each["id"] == plant.organs.id[flower])
        assert float(card(tab)["Width"].split()[0]) == pytest.approx(row["width_mm"], abs=0.006)


def test_a_seeds_roots_with_enlarged_nodules_and_hidden_leaves(browser, tmp_path):
    words = ["--set", "plant.days=11", "--seed", 5, "--nodule-scale", 4, "--hide", "blade"]
    path = export(tmp_path / "roots.html", "soybean-bragg", *words)
    plant = grow(load_preset("soybean-bragg", {"plant.days": 11}), 5)
    assert measure(plant, by="plant")[0]["nodules"]
    with playing(browser, path, *SIZE) as tab:
        for day in (4.2, 11):
            seek(tab, 4 * day)
            assert_draws(tab, build_plant_mesh(plant, ["blade"], 4), day)
        assert "seed 5" in tab.text("figcaption")
        assert "4 times their size" in tab.text("footer")
        assert "Not shown: blade" in tab.text("footer")


def test_a_plot_is_one_panel_of_copies_that_stand_turned_and_emerge_late(browser, tmp_path):
    words = ["--set", "plant.days=12", "--plot", "2x2", "--individuals", 2, "--stagger", 3]
    path = export(tmp_path / "plot.html", "maize", *words)
    preset = load_preset("maize", {"plant.days": 12})
    layout = lay_out_plot(Plot(rows=2, plants_per_row=2, individuals=2, stagger=3), preset, None)
    site = np.flatnonzero(layout.individual == 1)[1]

    def place(points):
        turned = (points[:, 0] + 1j * points[:, 1]) * np.exp(1j * layout.turn[site])
        return np.column_stack([turned.real, turned.imag, points[:, 2]]) + layout.position[site]

    with playing(browser, path, *SIZE) as tab:
        assert tab.run("player.panels.length") == 1
        plant_mesh = build_plant_mesh(grow(preset, layout.seeds[1]))
        assert_draws(tab, plant_mesh, 12 - 3, place=place, plant=1, copy=1)
        assert "plot of 4" in tab.text("figcaption")


def test_one_day_of_a_users_species_beside_a_run_that_has_ended(browser, tmp_path):
    words = ["--species", SUNFLOWER, "--day", 30.5]
    try:
        path = export(tmp_path / "day.html", "sunflower", "maize", *words)
        plant_mesh = build_plant_mesh(grow(load_preset(add_species(SUNFLOWER))))
    finally:
        remove_species("sunflower")
    with playing(browser, path, *SIZE) as tab:
        assert_draws(tab, plant_mesh, 30.5, share=5e-4)
        assert tab.text("#day") == "Day 30.5"
        assert "as on day 27" in tab.text("figure:nth-of-type(2) figcaption")
        assert tab.box("#timeline")[2:] == [0, 0]


def test_a_traced_root_has_no_day_and_says_what_is_assumed(browser, tmp_path):
    (source := tmp_path / "root.rsml").write_text(rsml_text(root([(0, 0), (0, 30), (40, 60)])))
    path = export(tmp_path / "root.html", source)
    with playing(browser, path, *SIZE) as tab:
        assert_draws(tab, build_plant_mesh(grow(load_preset(source))), 1)
        tab.press("n")
        assert card(tab)["Length"] == "80 mm"
        assert "width" in card(tab)["Estimated"]
        assert tab.text("#day") == ""
        assert "(diameters assumed)" in tab.text("figcaption")
        assert "root.rsml" in tab.text("footer")
