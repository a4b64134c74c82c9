"""A wrong name gets the nearest few, and an argument of the wrong type an `LGrowError`."""

import inspect
import itertools
from pathlib import Path

import numpy as np
import pytest
from wrong_types import check_each_argument

import lgrow_addon
from lgrow_addon import LGrowError, export_plant, geometry, grow, load_preset, measure, transforms
from lgrow_addon.engine.base.errors import suggest
from lgrow_addon.engine.display.follow_target import find_target

WITHOUT_ARGUMENTS = {"LGrowError", "preset_names", "register", "unregister"}
YOUNG = load_preset("maize", {"plant.days": 5})


@pytest.fixture(scope="module")
def right(tmp_path_factory):
    data = tmp_path_factory.mktemp("right") / "data.csv"
    data.write_text("day,height (mm)\n3,20\n4,29\n5,43\n")
    fit = lgrow_addon.fit(YOUNG, data, keys=["leaf.length"])
    given = {"preset": YOUNG, "presets": YOUNG, "plant": grow(YOUNG), "fit": fit, "data": data}
    names = {"path": data.with_name("a.toml"), "name": "herb", "species": "herb.py"}
    return given | names | {"rows": 1, "plants_per_row": 1}


@pytest.mark.parametrize("name", sorted({*lgrow_addon.__all__} - WITHOUT_ARGUMENTS))
def test_an_argument_of_the_wrong_type_is_refused_by_name(name, right):
    function, plant = getattr(lgrow_addon, name), right["plant"]
    instances = (*right.values(), next(geometry(plant)), transforms(plant))
    if made := [each for each in instances if type(each) is function]:
        right = {key: getattr(made[0], key) for key in inspect.signature(function).parameters}
    check_each_argument(function, right | ({"preset": "maize"} if name == "load_preset" else {}))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: grow("maize"), r"grow: preset cannot be 'maize'\. Give a Preset\."),
        (lambda: grow(YOUNG, 1.5), r"seed cannot be 1\.5\. Give a whole number, or None\."),
        (lambda: grow(YOUNG, "1"), "seed cannot be '1'"),
        (lambda: grow(YOUNG, float("inf")), "seed cannot be inf"),
        (lambda: measure(YOUNG), "plant cannot be a Preset"),
        (lambda: measure(grow(YOUNG), [[3, 4]]), r"Give a list \(each a number\)"),
        (lambda: measure(grow(YOUNG), itertools.count()), "too many"),
        (lambda: geometry(grow(YOUNG), centre_lines="no"), "Give True or False"),
    ],
)
def test_the_message_says_what_to_give(call, message):
    with pytest.raises(LGrowError, match=message):
        call()


@pytest.mark.parametrize(
    "days",
    [(3, 4), np.array([3, 4]), [np.float32(3), "4"], range(3, 5), iter([3, 4]), {3: 0, 4: 0}],
)
def test_days_may_come_in_any_container(days):
    assert [row["day"] for row in measure(grow(YOUNG), days, by=np.str_("plant"))] == [3, 4]


@pytest.mark.parametrize("seed", [np.int64(3), np.array(3), 3.0])
def test_numpy_scalars_paths_and_single_items_do_as_plain_values_do(tmp_path, seed):
    export_plant(YOUNG, str(tmp_path / "a.ply"), seed=3, day=4, hide=["internode"])
    export_plant(YOUNG, Path(tmp_path, "b.ply"), seed=seed, day=np.float32(4), hide="internode")
    assert (tmp_path / "a.ply").read_bytes() == (tmp_path / "b.ply").read_bytes()


@pytest.mark.parametrize(
    ("word", "count", "sentence"),
    [
        ("LEAF7", 12, "Did you mean leaf7?"),
        ("x", 3, "Choose from: leaf0, leaf1, leaf2."),
        ("1", 12, "The nearest of 12 are leaf1, leaf10 and leaf11."),
    ],
)
def test_only_a_short_list_of_names_is_offered_whole(word, count, sentence):
    assert suggest(word, (f"leaf{number}" for number in range(count))) == sentence


def test_an_unknown_key_preset_or_organ_gets_three_names(medicago):
    three = r"The nearest of \d+ are [^ ]+, [^ ]+ and [^ ]+\.(?: |$)"
    for call in (
        lambda: load_preset("canola", {"qq.zz": 1}),
        lambda: load_preset("qq"),
        lambda: find_target(medicago, "qq", "medicago"),
    ):
        with pytest.raises(LGrowError, match=three):
            call()
