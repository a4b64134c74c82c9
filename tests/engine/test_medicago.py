from collections import Counter

import appendix_a
import numpy as np
import pytest

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.engine.plant.meshes import whole_mesh
from lgrow_addon.engine.plant.pose import pose

LISTING = appendix_a.run()


def by_name(plant, day):
    rows = measure(plant, day)
    named = {(row["kind"], row["code"], row["part"]): row for row in rows}
    assert len(named) == len(rows)
    return named


def births(plant, kind):
    rows = measure(plant)
    return {row["code"]: row["day"] - row["age_days"] for row in rows if row["kind"] == kind}


def variant(**changes):
    changes = {key.replace("__", "."): value for key, value in changes.items()}
    return grow(load_preset("medicago", changes))


@pytest.mark.parametrize("day", range(1, 41))
def test_living_organs_and_their_sizes_equal_the_listings(medicago, day):
    rows = by_name(medicago, day)
    assert rows.keys() == LISTING[day].keys()
    for name, organ in LISTING[day].items():
        assert rows[name]["length_mm"] == pytest.approx(organ["length"], abs=1e-9), name
        if "width" in organ:
            assert rows[name]["width_mm"] == pytest.approx(organ["width"], abs=1e-9), name
        if "stage" in organ:
            assert rows[name]["stage"] == pytest.approx(organ["stage"]), name


def test_without_ground_contact_organs_stand_where_the_listings_turtle_puts_them():
    plant = variant(habit__rests_on_ground=False)
    for day, organs in LISTING.items():
        rows = by_name(plant, day)
        for name, organ in organs.items():
            if "tip" in organ:
                ends = [rows[name][f"{end}{axis}_mm"] for end in ("", "tip_") for axis in "xyz"]
                assert ends == pytest.approx([*organ["base"], *organ["tip"]], abs=1e-6), (day, name)


def test_day_40_has_the_papers_11_main_stem_metamers_and_branches_of_6_6_5_4_3(medicago):
    codes = [code for code in births(medicago, "internode") if code != "m0"]
    axes = Counter(code.split("-")[0] if "-" in code else "main" for code in codes)
    assert axes == {"main": 11, "m1": 6, "m2": 6, "m3": 5, "m4": 4, "m5": 3}
    (row,) = measure(medicago, by="plant")
    assert (row["metamers"], row["leaves"], row["branches"]) == (35, 35, 5)


def test_metamers_and_branches_appear_on_the_papers_days(medicago):
    born = births(medicago, "internode")
    assert [born[f"m{node}"] for node in range(12)] == [
        1,
        6,
        11,
        14,
        18,
        21,
        25,
        27,
        31,
        33,
        37,
        38,
    ]
    assert [born[f"m{axis}-1"] for axis in range(1, 6)] == [20, 24, 27, 31, 33]


def test_leaf_decimals_meet_ten_of_the_texts_twelve_observations_and_miss_two_by_a_tenth(medicago):
    observed = {
        7: ["m1.4"],
        14: ["m1.9", "m2.7"],
        21: ["m3.9", "m4.6"],
        28: ["m5.9"],
        32: ["m6.9"],
        40: ["m1-6.4", "m2-6.3", "m3-5.4", "m4-4.4", "m5-3.4"],
    }
    misses = Counter(
        abs(round(10 * by_name(medicago, day)["blade", text[:-2], 1]["stage"]) - int(text[-1]))
        for day, texts in observed.items()
        for text in texts
    )
    assert misses == {0: 10, 1: 2}


def test_whole_plant_rows_count_the_listings_flowers_and_pods(medicago):
    for row in measure(medicago, range(1, 41), by="plant"):
        kinds = Counter(kind for kind, _, _ in LISTING[row["day"]])
        assert (row["flowers"], row["fruits"]) == (kinds["flower"], kinds["pod"])


def test_an_organ_rises_in_the_day_before_its_birth_and_counts_from_its_birth(medicago):
    assert ("blade", "m2", 1) not in by_name(medicago, 10.99)
    blade = (medicago.organs.kind == "blade") & (medicago.organs.code == "m2")
    frame = np.flatnonzero(medicago.frames.organ == blade.argmax())[0]
    assert pose(medicago, [10, 10.5, 11]).scale[0, frame] == pytest.approx([0, 0.6, 8.4 / 7])


@pytest.mark.parametrize("name", ["medicago", "medicago-low-n", "medicago-low-p"])
def test_no_point_of_the_plant_ever_jumps(name):
    plant = grow(load_preset(name))
    frames = np.flatnonzero(plant.frames.organ >= 0)
    posed = pose(plant, np.arange(0, 40.001, 0.04))
    corners = posed.place(frames, np.tile([1.0, 0.5, 0], (len(frames), 1)))
    # The listing's fastest tip rides on three internodes and a petiole: under 20 mm a day.
    assert np.linalg.norm(np.diff(corners), axis=0).max() / 0.04 < 20


def test_leaflets_open_like_a_book_with_their_upper_faces_inward(medicago):
    organs = medicago.organs
    blade = ((organs.kind == "blade") & (organs.code == "m3") & (organs.part == 1)).argmax()
    halves = np.flatnonzero(medicago.frames.organ == blade)
    posed = pose(medicago, [14, 21])
    origin = posed.position[:, halves]
    left, right = (posed.place(halves, np.array([[0, 1, 0], [0, -1, 0]])) - origin).transpose(
        1, 0, 2
    )
    cosines = (left * right).sum(axis=0) / (left * left).sum(axis=0)
    assert np.degrees(np.arccos(cosines.clip(-1, 1))) == pytest.approx([180 / 7, 180], abs=1e-4)
    assert (left + right)[2, 0] > 0


def test_leaves_lie_on_the_ground_instead_of_sinking_into_it(medicago):
    def lowest_blade(plant):
        skin = whole_mesh(plant)
        blades = plant.organs.kind[plant.frames.organ[skin.frame]] == "blade"
        return pose(plant, np.arange(41)).place(skin.frame[blades], skin.local[blades])[2].min()

    assert lowest_blade(medicago) >= 0
    assert lowest_blade(variant(habit__rests_on_ground=False)) < -1


def test_the_switch_removes_the_branches_and_leaves_the_main_shoot_alone(medicago):
    main = {
        name: row["tip_z_mm"] for name, row in by_name(medicago, 40).items() if not row["order"]
    }
    bare = by_name(variant(branch__enabled=False), 40)
    assert {name: row["tip_z_mm"] for name, row in bare.items()} == pytest.approx(main)


def test_the_texts_version_of_each_disputed_point_can_be_set():
    changes = {
        "apex.phyllotaxis": [90, 180, 140, 165],
        "branch.delay": [99, 13, 12, 12, 12, 11, 13, 12, 99],
        "flower.day.m1": [0, 0, 0, 32],
    }
    rows = by_name(grow(load_preset("medicago", changes)), 40)
    first, second = (rows["petiole", code, 1] for code in ("m1", "m2"))
    bearings = [np.arctan2(row["tip_y_mm"], row["tip_x_mm"]) for row in (first, second)]
    assert np.degrees(abs(bearings[0] - bearings[1])) == pytest.approx(180)
    young = {code for _, code, _ in rows if code.startswith(("m6-", "m7-")) and "F" not in code}
    assert young == {"m6-1", "m7-1"}
    assert ("pod", "m1-F3", 1) in rows


def test_99_means_never_even_in_a_run_of_more_than_99_days():
    born = births(variant(plant__days=150), "internode")
    assert "m12" not in born
    assert "m6-1" not in born


def test_a_shorter_run_keeps_the_same_organs_under_the_same_ids(medicago):
    assert measure(variant(plant__days=25)) == measure(medicago, 25)


@pytest.mark.parametrize("name", ["medicago-low-n", "medicago-low-p"])
def test_starved_plants_say_they_are_estimates_and_are_smaller_and_later(medicago, name):
    preset = load_preset(name)
    assert "estimated" in preset.legend
    assert "estimated" not in load_preset("medicago").legend
    starved, (fed,) = grow(preset), measure(medicago, by="plant")
    for column in ("height_mm", "leaves", "leaf_area_mm2", "flowers"):
        assert measure(starved, by="plant")[0][column] < fed[column]
    for code in ("m4", "m1-1"):
        assert births(starved, "internode")[code] > births(medicago, "internode")[code]


def test_a_flower_due_before_its_node_earns_a_warning_only_in_a_users_own_table(write_preset):
    assert grow(load_preset(write_preset("[leaf]\nlength = 9"))).warnings == ()
    (warning,) = grow(load_preset(write_preset("[flower.day]\nm2 = [0, 0, 28]"))).warnings
    assert "mine.toml, line 4" in warning
    assert "m2-F2" in warning
