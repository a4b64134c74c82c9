"""Directed films: the growing camera, both views, words, the inset, themes and film files."""

import bpy
import numpy as np
import pytest
from evaluated import census
from furnished import add_object
from PIL import Image

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.formats.figures.figure import Dots, Picture, Text
from lgrow_addon.formats.film_file import read_film
from lgrow_addon.scene import add_plant, edit_plant, render, set_up_views, set_wind
from lgrow_addon.scene.rendering.composited.growth_shot import GrowthShot
from lgrow_addon.scene.rendering.composited.plant_stage import plant_stages
from lgrow_addon.scene.rendering.devices import RenderDevice
from lgrow_addon.workflows.films.direction import direction_from
from lgrow_addon.workflows.films.inset import inset_of
from lgrow_addon.workflows.films.page import Page
from lgrow_addon.workflows.films.theme import theme_for

SEEDLING = {"plant.days": 8}
SMALL = ["--set", "plant.days=8", "--frames-per-day", "0.5", "--size", "320x240"]


def read(path):
    return np.array(Image.open(path).convert("RGBA")).astype(np.int16)


def stages_at(scene, tmp_path, moments, views=("side",), **asked):
    """The figures of some moments of the scene's film."""
    direction = direction_from(asked)
    frames, theme = range(scene.frame_start, scene.frame_end + 1), theme_for(direction, "#ffffff")
    with plant_stages(scene, RenderDevice("cpu"), filming=True) as stages:
        shot = GrowthShot(scene, stages, views, list(frames), direction, theme, filming=True)
        return [shot.figure(views, moment, tmp_path) for moment in moments]


def marks(figure, kind):
    return [mark for mark in figure.marks if isinstance(mark, kind)]


def span(picture):
    """The rows and columns that a panel's plant covers."""
    return np.nonzero(picture.rgba[..., 3] > 20)


def mm_per_pixel(figure):
    """By the last scale bar."""
    at = max(n for n, m in enumerate(figure.marks) if isinstance(m, Text) and m.anchor == "end")
    number, unit = figure.marks[at].words.split()
    bar = figure.marks[at - 1]
    return float(number) * {"mm": 1, "cm": 10, "m": 1000}[unit] / np.ptp(bar.contours[0][:, 0])


def test_a_seedling_fills_its_panel_on_day_4_and_no_plant_is_ever_cut_off(scene, trio, tmp_path):
    set_up_views(scene, size=(720, 360), ground="none")
    figures = stages_at(scene, tmp_path, range(16, 161, 12), ["top"], camera="grow")
    for figure in figures:
        filled = []
        for picture in marks(figure, Picture):
            (rows, columns), (height, width, _) = span(picture), picture.rgba.shape
            assert 0 < rows.min() < rows.max() < height - 1
            assert 0 < columns.min() < columns.max() < width - 1
            filled.append(max(np.ptp(rows) / height, np.ptp(columns) / width))
        assert max(filled) > 0.6
    scales = list(map(mm_per_pixel, figures))
    assert scales == sorted(scales)


def test_compared_plants_have_the_heights_that_the_bar_gives(scene, tmp_path):
    presets = [load_preset("maize", {"plant.days": 12, "leaf.length": mm}) for mm in (800, 400)]
    for preset in presets:
        add_plant(scene, preset)
    set_up_views(scene, size=(480, 480), ground="none", labels="none")
    figures = stages_at(scene, tmp_path, [20, 48], camera="grow", elevation=0, azimuth=40)
    for day, figure in zip((5, 12), figures, strict=True):
        for preset, picture in zip(presets, marks(figure, Picture), strict=True):
            (row,) = measure(grow(preset), day, by="plant")
            seen = np.ptp(span(picture)[0]) * mm_per_pixel(figure)
            assert seen == pytest.approx(row["height_mm"], rel=0.04)


@pytest.mark.parametrize("perspective", [False, True])
def test_a_labels_dot_lies_on_the_plant_from_any_angle_and_in_wind(scene, tmp_path, perspective):
    obj = add_plant(scene, load_preset("maize", {"plant.days": 16}))
    obj.rotation_euler.z = 0.5
    set_wind(obj, 8)
    set_up_views(scene, size=(480, 400), ground="none", labels="leaves")
    asked = {"camera": "grow", "perspective": perspective, "azimuth": -50, "elevation": 35}
    for figure in stages_at(scene, tmp_path, [30, 60], **asked):
        (picture,), (dots,) = marks(figure, Picture), marks(figure, Dots)
        covered = np.column_stack(span(picture)[::-1]) + np.array([picture.x, picture.y])
        assert len(dots.points) > 1
        assert all(np.linalg.norm(covered - dot, axis=1).min() < 3 for dot in dots.points)


def test_views_together_share_a_bar_or_each_have_one(scene, plant, tmp_path):
    set_up_views(scene, size=(480, 270), labels="none")
    for scale, bars in (("common", 1), ("own", 2)):
        (figure,) = stages_at(scene, tmp_path, [160], ["side", "top"], together=True, scale=scale)
        words = [mark.words for mark in marks(figure, Text)]
        assert len(marks(figure, Picture)) == 2
        assert {"Side", "Overhead"} <= set(words)
        assert sum(each.endswith(" cm") for each in words) == bars


def test_a_users_object_appears_and_the_scene_is_left_as_it_was(scene, tmp_path):
    add_plant(scene, load_preset("maize", SEEDLING))
    set_up_views(scene, size=(240, 240), labels="none")

    def still(name):
        film = {"camera": "grow"}
        return read(render(scene, tmp_path / name, views=["side"], days=[8], film=film)[0])

    bare, mesh = still("bare"), bpy.data.meshes.new("Tag")
    mesh.from_pydata([(0.02, 0, 0.05), (0.08, 0, 0.05), (0.05, 0, 0.12)], [], [(0, 1, 2)])
    add_object(scene, "Tag", mesh).color = (1, 0, 0, 1)
    before = census()
    assert (np.abs(still("tagged") - bare).max(axis=2) > 20).sum() > 200
    assert census() == before


def test_captions_stand_on_their_days():
    direction = direction_from({"captions": ["20: Late", "day 3-6:Early", "10:Mid", "12-13: A: b"]})
    days = (2, 3, 6, 7, 10, 12.5, 25)
    assert list(map(direction.caption_on, days)) == [
        "",
        "Early",
        "Early",
        "",
        "Mid",
        "A: b",
        "Late",
    ]


@pytest.mark.parametrize("trait", ["height_mm", "m3:blade:length_mm"])
def test_the_inset_is_drawn_as_far_as_the_day_from_the_measurements(trait):
    plant = grow(preset := load_preset("maize", {"plant.days": 12}))
    inset, direction = inset_of(trait, [(preset, plant)]), direction_from({"inset": trait})
    page = Page((1280, 720), direction, theme_for(direction, "#ffffff"))
    dots = [
        marks(page.marks(day, inset, np.array([day])), Dots)[0].points[0] for day in (8, 10, 12)
    ]
    by, column = ("plant", trait) if ":" not in trait else ("organ", "length_mm")
    rows = measure(plant, [8, 10, 12], by=by)
    true = [r[column] for r in rows if by == "plant" or (r["code"], r["kind"]) == ("m3", "blade")]
    x, y = np.diff(dots, axis=0).T
    assert x[0] == pytest.approx(x[1], abs=0.2)
    assert y[1] / y[0] == pytest.approx((true[2] - true[1]) / (true[1] - true[0]), abs=0.02)


def test_a_theme_colours_the_background_the_text_and_the_ground(scene, tmp_path):
    add_plant(scene, load_preset("maize", SEEDLING))
    set_up_views(scene, size=(320, 240))

    def still(name, **film):
        return read(render(scene, tmp_path / name, views=["side"], days=[8], film=film)[0])

    dark = still("dark", theme="dark", title="Maize", ground_colour="#0000ff")
    assert tuple(dark[0, 0]) == (0x14, 0x18, 0x1D, 255)
    assert dark[:30, 100:220, :3].max() > 220
    assert (np.abs(dark - [0, 0, 255, 255]).max(axis=2) < 4).sum() > 100
    clear = still("clear", background="transparent")
    assert (clear[0, 0, 3], clear[..., 3].max()) == (0, 255)
    assert np.abs(
        still("mono", theme="paper", font="dejavu sans mono") - still("own", theme="paper")
    ).any()


def test_one_command_makes_a_film_and_its_file_makes_the_same_again(tmp_path):
    (tmp_path / "short.toml").write_text('format = 1\nextends = "maize"\ntitle = "Short"\n')
    words = ["maize", str(tmp_path / "short.toml"), *SMALL, "--format", "png", "--together"]
    words += ["--camera", "grow", "--title", '="A" & <b>', "--caption", "4:Four", "--hold", "0.1"]
    film = tmp_path / "kept" / "film.toml"
    assert main(["render", *words, "--save-film", str(film), "-o", str(tmp_path / "a")]) == 0
    assert "../short.toml" in film.read_text(encoding="utf-8")
    assert main(["render", "--film", str(film), "-o", str(tmp_path / "b")]) == 0
    first, again = (sorted(tmp_path.glob(f"{name}/side-top-frames/*.png")) for name in "ab")
    assert len(first) == 5 + 2
    assert all(np.array_equal(read(a), read(b)) for a, b in zip(first, again, strict=True))
    assert np.array_equal(read(first[4]), read(first[6]))
    assert main(["render", "--film", str(film), "--hold", "0", "-o", str(tmp_path / "b")]) == 0
    assert len(list(tmp_path.glob("b/side-top-frames/*.png"))) == 5


def test_the_sidebar_directs_a_film_and_keeps_it_in_a_file(scene, addon, tmp_path):
    edit_plant(add_plant(scene, load_preset("maize")), SEEDLING)
    film = scene.lgrow.film
    film.camera, film.together, film.theme = "grow", True, "dark"
    film.captions, film.inset = "2: One; or two; 5-6: Three", "leaves"
    scene.lgrow.size, scene.lgrow.day = "1280x720", 6
    bpy.ops.lgrow.render(directory=str(tmp_path / "a"), still=True)
    bpy.ops.lgrow.save_film(filepath=str(path := tmp_path / "film.toml"))
    assert read_film(path)["captions"] == ["2: One; or two", "5-6: Three"]
    film.camera, film.captions, scene.lgrow.size = "fixed", "", "fit"
    bpy.ops.lgrow.load_film(filepath=str(path))
    assert (film.camera, film.captions[:6], scene.lgrow.size) == ("grow", "2: One", "1280x720")
    words = ["--film", str(path), "--day", "6", "--format", "png", "-o", str(tmp_path / "b")]
    assert main(["render", *words]) == 0
    assert (
        np.abs(
            read(tmp_path / "a/side-top-day06.png") - read(tmp_path / "b/side-top-day06.png")
        ).max()
        < 4
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--camera", "growing"], "Did you mean grow?"),
        (["--caption", "Flowers"], "has no day"),
        (["--caption", "9:Late"], "the run ends on day 8"),
        (["--inset", "height"], "Did you mean height_mm?"),
        (["--inset", "m99:blade:length_mm"], "is on no plant"),
        (["--background", "reddish"], "#1b2026"),
        (["--font", "no-such.ttf"], "no such font file"),
        (["--font", __file__], "cannot read it as a font"),
        (["--hold", "1e9"], "from 0 to 60"),
        (["--together", "--view", "side"], "Ask for side and top"),
        (["--turntable", "--camera", "grow"], "not for a turntable"),
        (["--text-size", "3", "--inset", "leaves", "--title", "A"], "has no room"),
    ],
)
def test_a_film_that_cannot_be_made_is_refused_and_nothing_is_written(
    words, message, tmp_path, capsys
):
    assert main(["render", "maize", *SMALL, *words, "-o", str(tmp_path / "out")]) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.rglob("*.*"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('camera = "grow"', "Begin it with format = 1"),
        ("format = 2", "newer LGrow"),
        ('format = 1\ncamra = "grow"', "line 2: a film has no setting camra. Did you mean camera?"),
        ('format = 1\n\nhold = "2 s"', "line 3: hold cannot be '2 s'. Give a number"),
        ('format = 1\nspecies = "mine.py"', "has no setting species"),
    ],
)
def test_a_faulty_film_file_is_refused_by_its_line(text, message, tmp_path):
    (path := tmp_path / "film.toml").write_text(text)
    with pytest.raises(LGrowError, match=message.replace("?", r"\?")):
        read_film(path)
