"""The page's controls, worked as a reader works them."""

import numpy as np
import pytest
from web_pages import card, export, green_in, playing, seek, stamp_in

from lgrow_addon import geometry, grow, load_preset, measure

SIZE = (900, 560)
PHONE = (360, 640)
HOSTILE = "</script><img src=x onerror=a()> &lt; $style \"苜蓿'"


def view_of(tab):
    return tab.run("({...player.camera, ...player.panels[0].view})")


def on_screen(tab, point):
    """Where a point of the first plant is in the window."""
    x, y, width, height = tab.box("canvas")
    right, down = tab.run(f"player.panels[0].view.project({list(map(float, point))})")
    return x + width / 2 + right, y + height / 2 + down


def row_of(plant, day, **wanted):
    return next(row for row in measure(plant, day) if wanted.items() <= row.items())


def middle_of(row):
    return [(row[f"{axis}_mm"] + row[f"tip_{axis}_mm"]) / 2 for axis in "xyz"]


def assert_card_has(tab, row):
    shown = card(tab)
    assert shown["Id"] == str(row["id"])
    for name, column in {"Length": "length_mm", "Area": "area_mm2", "Age": "age_days"}.items():
        assert float(shown[name].split()[0]) == pytest.approx(row[column], abs=0.006)
    tip = [float(each) for each in shown["Tip, mm"].replace("\N{MINUS SIGN}", "-").split(",")]
    assert tip == pytest.approx([row[f"tip_{axis}_mm"] for axis in "xyz"], abs=0.06)


def test_it_names_the_plants_the_day_the_model_and_the_apices(browser, pair, medicago):
    with playing(browser, pair, *SIZE) as tab:
        assert tab.text("figcaption").strip() == "Medicago A17, N+P+"
        assert "(estimated)" in tab.text("figure:nth-of-type(2) figcaption")
        assert tab.text("footer").count("Bucciarelli") == 1
        seek(tab, 4 * 25.25)
        assert tab.text("#day") == "Day 25.25"
        rows = measure(medicago, 25.25)
        top = max(row["rank"] for row in rows if row["kind"] == "internode" and not row["order"])
        assert tab.run("player.panels[0].labels.placed[0].text") == f"m{top}"


def test_the_scale_bar_measures_the_picture_from_the_side_and_from_overhead(
    browser, pair, medicago
):
    points = next(geometry(medicago, 40)).points
    with playing(browser, pair, *SIZE) as tab:
        tab.run("element('codes').value = 'none'")
        x, y, width, height = map(round, tab.box("canvas"))
        for view, upward in (("side", 2), ("overhead", 1)):
            tab.click(f"[data-view={view}]")
            length, unit = tab.text("#scale-text").split()
            mm_per_pixel = float(length) * {"mm": 1, "cm": 10}[unit] / tab.box("#scale-bar")[2]
            rows, columns = np.nonzero(green_in(tab)[y : y + height, x : x + width])
            seen = np.array([np.ptp(columns), np.ptp(rows)]) * mm_per_pixel
            assert seen == pytest.approx(np.ptp(points[:, [0, upward]], axis=0), rel=0.03)


def test_a_click_shows_the_organs_row_and_names_the_stored_day(browser, pair, medicago):
    with playing(browser, pair, *SIZE) as tab:
        tab.click("[data-view=overhead]")
        row = row_of(medicago, 40, kind="blade", code="m9", part=1)
        tab.drag(on_screen(tab, middle_of(row)))
        assert (tab.text("#organ-name"), tab.text("#organ-day")) == ("Blade m9", "On day 40")
        assert_card_has(tab, row)
        seek(tab, 4 * 37.75)
        assert tab.text("#organ-day") == "On day 38, the nearest day stored"
        assert_card_has(tab, row_of(medicago, 38, id=row["id"]))
        seek(tab, 4 * 5)
        assert tab.text("#organ-day").startswith("Not present now")
        x, y, *_ = tab.box("canvas")
        tab.drag((x + 2, y + 2))
        assert tab.box("#organ")[2:] == [0, 0]


def test_play_starts_from_the_seed_and_the_slider_stops_it(browser, pair):
    with playing(browser, pair, *SIZE) as tab:
        tab.run("element('speed').value = 0.25")
        tab.click("#play")
        tab.paint()
        assert 0 < tab.run("player.frame") < 160
        assert tab.text("#play") == "Pause"
        tab.click("#frame")
        assert (tab.text("#play"), tab.text("#day")) == ("Play", "Day 20")


def test_the_mouse_turns_and_the_wheel_zooms_on_what_it_points_at(browser, pair):
    with playing(browser, pair, *SIZE) as tab:
        tab.click("[data-view=side]")
        near_side = on_screen(tab, [0, -30, 0])
        tab.drag((200, 200), (230, 210), (260, 220))
        assert on_screen(tab, [0, -30, 0])[0] > near_side[0] + 10
        assert view_of(tab)["elevation"] > 0
        before, (x, y) = view_of(tab), on_screen(tab, [10, 0, 80])
        tab.call("Input.dispatchMouseEvent", type="mouseWheel", x=x, y=y, deltaX=0, deltaY=-400)
        tab.paint()
        assert view_of(tab)["mmPerPixel"] == pytest.approx(before["mmPerPixel"] / 2)
        assert on_screen(tab, [10, 0, 80]) == pytest.approx((x, y), abs=2)


def test_a_close_view_turns_about_the_organ_at_its_centre(browser, pair, medicago):
    leaf = middle_of(row_of(medicago, 40, kind="blade", code="m9", part=1))
    with playing(browser, pair, *SIZE) as tab:
        left, top, width, height = tab.box("canvas")
        centre = (left + width / 2, top + height / 2)
        tab.drag(on_screen(tab, leaf), centre, shift=True)
        tab.press(*"++++++")
        assert on_screen(tab, leaf) == pytest.approx(centre, abs=6)
        tab.drag((20, 150), (120, 200), (245, 250))
        pixels_off = np.linalg.norm(np.subtract(on_screen(tab, leaf), centre))
        assert pixels_off * view_of(tab)["mmPerPixel"] < 10  # about the leaflet's length


def test_on_a_phone_it_fits_and_fingers_pick_turn_and_zoom(browser, pair, medicago):
    with playing(browser, pair, *PHONE, phone=True) as tab:
        assert tab.run("document.documentElement.scrollWidth") == PHONE[0]
        assert sum(tab.box("#tools")[1::2]) < PHONE[1]
        row = row_of(medicago, 40, kind="blade", code="m9", part=1)
        tab.touch([on_screen(tab, middle_of(row))])
        assert tab.text("#organ-name") == "Blade m9"
        before = view_of(tab)
        tab.touch([(60, 150)], [(90, 150)], [(120, 150)])
        assert view_of(tab)["azimuth"] < before["azimuth"]
        tab.touch([(80, 150), (120, 150)], [(60, 150), (140, 150)], [(40, 150), (160, 150)])
        assert view_of(tab)["zoom"] == pytest.approx(3, rel=0.05)


def test_the_keys_alone_step_turn_zoom_and_choose_organs(browser, pair):
    with playing(browser, pair, *SIZE) as tab:
        before = view_of(tab)
        tab.press(",", ",", ",", ".", "ArrowLeft", "+", "n")
        after, first = view_of(tab), card(tab)["Id"]
        assert tab.text("#day") == "Day 39.5"
        assert after["azimuth"] > before["azimuth"]
        assert after["mmPerPixel"] < before["mmPerPixel"]
        tab.press("n")
        assert card(tab)["Id"] != first
        tab.press("p", "p")
        assert tab.text("#organ-plant") == "Low nitrogen, N-P+ (estimated)"
        tab.run("element('speed').value = 0.25")
        tab.press("Escape", ".", ".", " ")
        assert (tab.box("#organ")[2:], tab.text("#play")) == ([0, 0], "Pause")


def test_without_webgl_it_says_so_and_keeps_the_titles_and_citation(browser, pair):
    no_webgl = "HTMLCanvasElement.prototype.getContext = () => null"
    with playing(browser, pair, *SIZE, before=no_webgl) as tab:
        text = tab.text("body")
    assert all(words in text for words in ("needs WebGL 2", "N+P+", "Bucciarelli"))
    assert "Play" not in text


def test_a_title_stays_text(browser, tmp_path):
    texts = "".join(f"{key} = '''{HOSTILE}'''\n" for key in ("title", "description"))
    source = tmp_path / "odd.toml"
    source.write_text(f'format = 1\nextends = "maize"\n{texts}', encoding="utf-8")
    path = export(tmp_path / "odd.html", source, "--day", 9)
    with playing(browser, path, *SIZE) as tab:
        assert tab.text("h2") == tab.text("#about dd") == HOSTILE
        tab.press("n")
        assert tab.text("#organ-plant") == tab.run("document.title") == f"{HOSTILE} (estimated)"
        assert tab.run("[document.images.length, document.scripts.length]") == [0, 2]
    assert stamp_in(path)["plants"][0]["title"].startswith(HOSTILE)


def test_two_plants_play_in_one_notebook(browser, tmp_path):
    plants = [grow(load_preset("maize", {"plant.days": days})) for days in (12, 15)]
    cells = "".join(f"<div>{each._repr_html_()}</div>" for each in plants)
    path = tmp_path / "notebook.html"
    path.write_text(f'<meta charset="utf-8">{cells}', encoding="utf-8")
    with browser.open(path, 760, 1240) as tab:
        stages = [np.s_[top + 80 : top + 400, :500] for top in (0, 610)]
        for _ in range(200):
            green = green_in(tab)
            if min(leaves := [green[stage].sum() for stage in stages]) > 500:
                break
        assert min(leaves) > 500
        assert tab.errors() == []
