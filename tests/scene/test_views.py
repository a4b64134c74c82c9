import itertools

import numpy as np
import pytest
from evaluated import census, drawn, in_picture

from lgrow_addon import LGrowError, load_preset, measure
from lgrow_addon.scene import add_plant, go_to_day, look_through, set_up_views
from lgrow_addon.scene.blender import glyphs
from lgrow_addon.scene.plant.timeline import age_curve
from lgrow_addon.workflows.figures.panel_marks import scale_bar

VIEWS = ("side", "top")


def overlays(scene, role="labels"):
    return [obj for obj in scene.objects if obj.get("lgrow_role") == role]


def label_boxes(scene):
    """The box of every name and every code's plate, leaving out the leaders behind them."""
    for obj in overlays(scene):
        points, label = drawn(obj, "label")
        points = in_picture(scene, points)
        for each in np.unique(label):
            own = points[label == each]
            own = own[own[:, 2] > own[:, 2].min() + 1e-4] if each else own
            yield own[:, :2].min(axis=0), own[:, :2].max(axis=0)


@pytest.mark.parametrize("size", [None, (640, 480), (300, 900), (2000, 300)])
def test_both_cameras_frame_all_the_growth_and_all_the_writing(scene, trio, size):
    set_up_views(scene, size=size)
    half = np.array([0.5, scene.render.resolution_y / scene.render.resolution_x / 2])
    for view, frame in itertools.product(VIEWS, (50, 130, 160)):
        look_through(scene, view)
        scene.frame_set(frame)
        plants = in_picture(scene, np.vstack([drawn(obj, "organ")[0] for obj in trio]))
        writing = [drawn(obj, "label")[0] for obj in (*overlays(scene), *overlays(scene, "legend"))]
        writing = in_picture(scene, np.vstack(writing))
        assert (np.abs(np.vstack([plants, writing])[:, :2]) < half).all()
        camera = scene.camera.data
        assert -writing[:, 2].max() * camera.ortho_scale > camera.clip_start
        assert -plants[:, 2].min() * camera.ortho_scale < camera.clip_end
        assert writing[:, 2].min() > plants[:, 2].max()


@pytest.mark.parametrize(("labels", "count"), [("apices", 9), ("leaves", 35 + 18 + 13)])
def test_labels_and_names_never_overlap_in_either_film(scene, trio, labels, count):
    set_up_views(scene, labels=labels, stages=True)
    for view, day in itertools.product(VIEWS, np.linspace(1, 40, 48)):
        look_through(scene, view)
        go_to_day(scene, day)
        low, high = np.array(list(label_boxes(scene))).transpose(1, 0, 2)
        overlapping = ((low[:, None] < high) & (high[:, None] > low)).all(axis=2)
        assert overlapping.sum() == len(low), (view, day)
    assert len(low) == count + 3


@pytest.mark.parametrize("view", VIEWS)
def test_a_leader_starts_on_its_apex_even_when_the_plant_is_turned_and_retimed(
    scene, plant, medicago, view
):
    plant.rotation_euler.z, plant.location.x = 1.0, 0.3
    set_up_views(scene, line_up=False)
    age_curve(plant).keyframe_points[1].co.x = 40
    look_through(scene, view)
    scene.frame_set(34)
    points, label = drawn(overlays(scene)[0], "label")
    rows = {row["code"]: row for row in measure(medicago, 34) if row["kind"] == "internode"}
    for path, code in enumerate(("m9", "m1-4", "m2-4"), 1):
        tip = np.array([rows[code][f"tip_{axis}_mm"] for axis in "xyz"])
        tip = tip @ np.array(plant.matrix_world)[:3, :3].T + [300, 0, 0]
        gaps = in_picture(scene, points[label == path]) - in_picture(scene, tip)
        assert np.linalg.norm(gaps[:, :2], axis=1).min() < 0.001


def test_labels_lie_flat_on_to_whichever_camera_is_active(scene, plant):
    set_up_views(scene)
    scene.frame_set(160)
    for view in VIEWS:
        look_through(scene, view)
        assert np.ptp(in_picture(scene, drawn(overlays(scene)[0], "label")[0])[:, 2]) < 0.01


def test_the_day_changes_exactly_on_the_day(scene, plant):
    set_up_views(scene)

    def legend_on(frame):
        scene.frame_set(frame)
        return drawn(overlays(scene, "legend")[0], "label")[0].tobytes()

    days = [[legend_on(4 * day + quarter) for quarter in (0, 3)] for day in range(40)]
    assert all(start == end for start, end in days)
    assert len({start for start, _ in days}) == 40


@pytest.mark.parametrize(
    ("room", "expected"),
    [(0.7, (0.5, "0.5 mm")), (19, (10, "1 cm")), (20, (20, "2 cm")), (1800, (1000, "1 m"))],
)
def test_the_scale_bar_has_a_round_length(room, expected):
    assert scale_bar(room) == expected


def test_letters_whose_strokes_overlap_are_filled_without_filling_their_holes():
    def covers(letter, x, y):
        glyph = glyphs.glyph_of(letter)
        corners = glyph.vertices[glyph.triangles] @ [1, 1j, 0]
        low, high = glyph.vertices.min(axis=0), glyph.vertices.max(axis=0)
        around = corners - (low + (high - low) * [x, y, 0]) @ [1, 1j, 0]
        return (np.abs(np.angle(np.roll(around, 1, axis=1) / around).sum(axis=1)) > 6).any()

    assert [covers("D", x, 0.51) for x in (0.05, 0.3, 0.5, 0.95)] == [True, False, False, True]
    assert covers("+", 0.501, 0.502)


def test_names_may_be_greek_cyrillic_or_chinese():
    letters = "\u03b4\u0416\u7a81\u53d8\u4f53"
    assert len({glyph.vertices.tobytes() for glyph in map(glyphs.glyph_of, letters)}) == len(
        letters
    )


def test_setting_up_again_replaces_the_views_and_leaks_nothing(scene, trio):
    set_up_views(scene)
    once = census()
    set_up_views(scene, labels="leaves")
    set_up_views(scene)
    assert census() == once


def test_plants_with_runs_of_different_lengths_share_a_picture(scene):
    for days in (1, 12):
        add_plant(scene, load_preset("medicago", {"plant.days": days}))
    set_up_views(scene)
    go_to_day(scene, 12)
    assert (scene.frame_end, len(list(label_boxes(scene)))) == (48, 4)


@pytest.mark.parametrize(
    "options",
    [{"size": (9, 9)}, {"size": (9000, 90)}, {"labels": "any"}, {"look": "shiny"}, {"days": [50]}],
)
def test_bad_options_leave_the_views_as_they_were(scene, plant, options):
    set_up_views(scene)
    before = set(scene.objects)
    with pytest.raises(LGrowError):
        set_up_views(scene, **options)
    assert set(scene.objects) == before


def test_a_scaled_plant_is_refused_since_the_scale_bar_would_lie(scene, plant):
    plant.scale = (2, 2, 2)
    with pytest.raises(LGrowError, match="scale bar"):
        set_up_views(scene)


def test_a_script_finds_the_cameras_and_plants_where_they_are_rendered(scene, trio):
    set_up_views(scene)
    for obj in (scene.camera, trio[-1]):
        assert obj.location.length > 0.01
        assert np.allclose(obj.matrix_world, obj.matrix_basis, atol=1e-6)
