"""Digitised and traced plants in a scene."""

import bpy
import numpy as np
import pytest
from evaluated import census, drawn
from PIL import Image
from traced import function, mtg_text, root, rsml_text, saved

from lgrow_addon import LGrowError, Plot, load_preset, measure
from lgrow_addon.scene import add_plant, add_plot, edit_plant, plants_in, render, set_up_views
from lgrow_addon.scene.export.blend_file import save_blend
from lgrow_addon.scene.plant import state
from lgrow_addon.scene.plant.timeline import go_to_day


@pytest.fixture
def tree(tmp_path):
    rows = [
        "/P1/A1|0|0|0|2",
        "^/E1|0|0|50|2",
        ".+A2/E1|30|0|90|1",
        ".+Leaf1|-10|0|50",
        "^<E2|0|0|120|2",
    ]
    return saved(tmp_path / "tree.mtg", mtg_text(rows, "XX YY ZZ TopDia", "P1 A2 E3 Leaf3"))


@pytest.fixture
def plate(tmp_path):
    """A root that goes down for two days, and then in two more turns a corner."""
    (folder := tmp_path / "plate").mkdir()
    line = [(0, 0), (0, 10), (0, 30), (0, 50), (20, 50)]
    for day, count in ((0, 2), (2, 3), (4, 5)):
        text = rsml_text(root(line[:count], more=function("diameter", [0.2] * count)))
        saved(folder / f"day{day}.rsml", text)
    return folder


def test_a_digitised_plant_stands_at_its_size_and_reopens_without_its_file(scene, tree, tmp_path):
    obj = add_plant(scene, load_preset(tree, {"file.unit": "cm", "file.diameter_unit": "cm"}))
    set_up_views(scene, days=[0])
    before = measure(state.plant_of(obj))
    save_blend(scene, path := tmp_path / "tree.blend")
    tree.unlink()
    state._grown.clear()
    state._parsed.clear()
    bpy.ops.wm.open_mainfile(filepath=str(path))
    (obj,) = plants_in(bpy.context.scene)
    assert measure(state.plant_of(obj)) == before
    points, ids = drawn(obj, "organ")
    assert np.ptp(points[ids == 1, 0]) == pytest.approx(20, abs=0.01)
    assert points[ids == 2, 2].max() == pytest.approx(1200, abs=10)
    assert points[:, 0].min() == pytest.approx(-100, abs=0.01)


def test_a_series_plays_as_a_tip_that_follows_its_path(scene, plate):
    obj = add_plant(scene, load_preset(plate))
    for day, reach in ((0, (0, 10)), (1, (0, 20)), (3, (0, 50)), (3.5, (10, 50)), (4, (20, 50))):
        go_to_day(scene, day)
        points, _ = drawn(obj, "organ")
        assert (points[:, 0].max(), -points[:, 2].min()) == pytest.approx(reach, abs=0.5)


@pytest.mark.usefixtures("addon")
def test_grow_from_file_takes_a_file_several_or_their_folder(scene, tree, plate):
    bpy.ops.lgrow.grow_file(filepath=str(tree), unit="mm", diameter_unit="mm")
    names = [{"name": name} for name in ("day0.rsml", "day2.rsml")]
    bpy.ops.lgrow.grow_file(filepath=str(plate / "day2.rsml"), files=names)
    bpy.ops.lgrow.grow_file(filepath=f"{plate}/")
    rows = [measure(state.plant_of(obj), by="plant")[0] for obj in plants_in(scene)]
    assert [(row["height_mm"], round(row["root_length_mm"])) for row in rows] == [
        (120, 0),
        (0, 30),
        (0, 70),
    ]


@pytest.mark.usefixtures("addon")
def test_what_needs_parameters_says_so_and_changes_nothing(scene, tree, tmp_path):
    obj = add_plant(scene, preset := load_preset(tree))
    before, ops = census(), bpy.ops.lgrow
    data = saved(tmp_path / "data.csv", "day,height_mm\n1,5\n")
    for attempt in (
        lambda: edit_plant(obj, {"plant.days": 3}),
        lambda: add_plot(scene, preset, Plot(rows=2, plants_per_row=2)),
        lambda: ops.duplicate(),
        lambda: ops.reset(),
        lambda: ops.save_preset(filepath=str(tmp_path / "tree.toml")),
        lambda: ops.load_preset(filepath=str(tree)),
        lambda: ops.fit(filepath=str(data)),
    ):
        with pytest.raises((LGrowError, RuntimeError), match="has no parameters") as caught:
            attempt()
        assert "Traceback" not in str(caught.value)
    assert census() == before


def test_topology_alone_renders_without_a_day_or_a_scale_bar(scene, tmp_path):
    add_plant(scene, load_preset(saved(tmp_path / "bare.mtg", mtg_text(["/P1/A1/E1<E2"]))))
    set_up_views(scene, days=[0], size=(240, 240))
    (path,) = render(scene, tmp_path, views=["side"], days=[0])
    pixels = np.asarray(Image.open(path).convert("L"))
    assert pixels[:30, :100].min() == 255  # where a day would stand
    assert pixels[60:150, 110:130].min() < 128
