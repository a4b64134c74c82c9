import codecs

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import LGrowError, load_preset, preset_names
from lgrow_addon.formats.presets.edits import parse_change
from lgrow_addon.formats.presets.toml_preset import SHIPPED
from lgrow_addon.formats.stored_presets import from_json, to_json

CLEAN = 'format = 1\nextends = "medicago"\ntitle = "Größe"\n[leaf]\nlength = [5, 4.5]\n'


def refusal(*arguments):
    with pytest.raises(LGrowError) as caught:
        load_preset(*arguments)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def test_a_preset_that_extends_another_gives_only_what_differs(write_preset):
    base, mine = load_preset("medicago"), load_preset(write_preset("[apex.plastochron]\nm2 = [7]"))
    rows = {**base.values["apex.plastochron"], "m2": (7,)}
    assert mine.values == {**base.values, "apex.plastochron": rows}
    assert (mine.name, mine.legend) == ("mine", "mine")


def test_a_file_can_extend_one_beside_it(write_preset, tmp_path):
    write_preset("[leaf]\nlength = 3", "base.toml")
    (tmp_path / "child.toml").write_text('format = 1\nextends = "base.toml"')
    assert load_preset(tmp_path / "child.toml").values["leaf.length"] == (3,)


def test_values_never_borrow_the_standing_of_those_they_replace(write_preset):
    body = '[leaf]\nlength = 3\n[petiole]\nlength = 9\nbasis = "measured"\nsource = "Notebook 4"'
    provenance = load_preset(write_preset(body)).provenance
    assert [provenance[group].basis for group in ("leaf", "petiole", "apex")] == [
        "estimated",
        "measured",
        "published",
    ]
    assert provenance["petiole"].source == "Notebook 4"


def test_a_variant_of_an_estimate_is_still_called_an_estimate(tmp_path):
    (tmp_path / "mine.toml").write_text('format = 1\nextends = "medicago-low-n"')
    assert load_preset(tmp_path / "mine.toml").legend == "mine (estimated)"


@pytest.mark.parametrize("name", preset_names())
def test_a_preset_survives_being_stored(name):
    assert from_json(to_json(load_preset(name)), name) == load_preset(name)


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode() + "# grown at 24 °C".encode("cp1252"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-16-le"),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" ", "\u00a0").encode(),
        CLEAN.replace("[leaf]\nlength", "[Leaf]\nLENGTH").replace("medi", "Medi").encode(),
        CLEAN.replace("[5, 4.5]", '["5", " 4.5",]').encode(),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(tmp_path, saved):
    path = tmp_path / "mine.toml"
    path.write_bytes(CLEAN.encode())
    clean = load_preset(path)
    path.write_bytes(saved)
    assert load_preset(path) == clean
    assert (clean.title, clean.values["leaf.length"]) == ("Größe", (5, 4.5))


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("[leaf]\nlength = [5, -4]", ["line 4", "leaf.length at node 1", "-4", "from 0 to 500 mm"]),
        ("[apex.plastochron]\nmain = [5, 0]", ["line 4", "apex.plastochron.main at node 1", "0.1"]),
        ("[leaf]\nlength = [5, 4", ["line 4", "not valid TOML"]),
        ("[leaf]\nlength = 4,5", ["line 4", "decimal point"]),
        ("[leaf]\nlength = [5, 4,4, 8,4]", ["line 4", "4,4 could be one number or two"]),
        ("[leaf]\nlength = [.5]", ["line 4", "0.5"]),
        ("title = \u201cMine\u201d", ["line 3", "straight quotes"]),
        ("[leaf]\nlenght = 4", ["line 4", "Did you mean leaf.length?"]),
        ("[leaf]\nlength = nan", ["line 4", "nan"]),
        ("[leaf]\nlength = true", ["line 4", "true"]),
        ("[leaf]\nlength = []", ["line 4", "0 values"]),
        ("[leaf]\nlength = 1\nLength = 2", ["twice"]),
        ("[plant]\ndays = 1.5", ["line 4", "whole number"]),
        (f"[plant]\ndays = 1{'0' * 400}", ["line 4", "plant.days"]),
        ("[apex.plastochron]\nside = 3", ["line 4", "no such axis"]),
        ('[colour]\nleaf = "green"', ["line 4", "#"]),
        ("[colour]\nleaf = #00ff00", ["line 4", "quotes"]),
        ("[shape]\nterminal = [[1, 2], [3]]", ["line 4", "4 rows"]),
        ("days = 30", ["line 3", "plant.days"]),
        ('basis = "guessed"', ["line 3", "measured"]),
        ('species = "cactus"', ["line 3", "medicago"]),
        (f'title = "{"x" * 61}"', ["line 3", "60 characters"]),
        (f"x = {'[' * 5000}", ["nested too deeply"]),
        ("#" * 1_000_000, ["limit"]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_gets_one_message_with_the_place_and_the_cause(write_preset, body, words):
    message = refusal(write_preset(body))
    for word in ["mine.toml", *words]:
        assert word in message


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        (b"", "format = 1"),
        (b"format = 2", "Update LGrow"),
        (b"format = 1", "names no species"),
        (b'format = 1\nspecies = "medicago"', "lacks plant.days"),
        (b'format = 1\nextends = "mine.toml"', "leads back"),
        (b'format = 1\nextends = "medicgo"', "line 2.*Did you mean medicago"),
        (CLEAN.encode("cp1252"), "line 3.*UTF-8"),
    ],
)
def test_a_file_that_cannot_be_resolved_says_why(tmp_path, saved, words):
    (tmp_path / "mine.toml").write_bytes(saved)
    with pytest.raises(LGrowError, match=words):
        load_preset(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("text", "key", "expected"),
    [
        ("plant.days=30", "plant.days", 30),
        ("Branch.Enabled = no", "branch.enabled", False),
        ("leaf.length=5,4.5,.5", "leaf.length", (5, 4.5, 0.5)),
        ("leaf.length=[5, 4.5]", "leaf.length", (5, 4.5)),
        ("leaf.duration[4]=2", "leaf.duration", (6, 8, 7, 7, 2, 7)),
        ("apex.plastochron=3", "apex.plastochron", {"main": (3,)}),
        ("colour.leaf=#AABBCC", "colour.leaf", "#aabbcc"),
    ],
)
def test_set_takes_values_as_people_type_them(text, key, expected):
    assert load_preset("medicago", dict([parse_change(text)])).values[key] == expected


def test_setting_one_node_leaves_the_nodes_after_it_alone():
    rows = load_preset("medicago", {"apex.plastochron.m3[1]": 9}).values["apex.plastochron"]
    assert [rows.at(3, node) for node in range(4)] == [4, 9, 3, 3]


def test_setting_one_flower_adds_no_other():
    changes = {"flower.day.m1[2]": 38, "flower.day.m6[1]": 39}
    rows = load_preset("medicago-low-p", changes).values["flower.day"]
    assert [[day for day in rows[name] if day] for name in ("m1", "m6")] == [[38], [39]]


def test_a_changed_plant_is_not_shown_under_the_published_name():
    assert load_preset("medicago", {"leaf.length": 3}).title.endswith("modified")
    assert load_preset("medicago", {"leaf.length": 3, "title": "Tiny"}).title == "Tiny"
    assert load_preset("medicago", {"plant.days": 9}).title == load_preset("medicago").title
    assert load_preset("apple-fuji", {"shape.detail": 3}).title == "Fuji apple"


@given(st.data())
def test_a_damaged_file_loads_or_is_refused_but_never_crashes(tmp_path_factory, data):
    text = (SHIPPED / "medicago.toml").read_text()
    at, cut = data.draw(st.integers(0, len(text))), data.draw(st.integers(0, 30))
    path = tmp_path_factory.mktemp("damaged") / "mine.toml"
    path.write_text(
        text[:at] + data.draw(st.text('[]{}=",.-#\n 09em', max_size=4)) + text[at + cut :]
    )
    try:
        outcome = load_preset(path).name
    except LGrowError as error:
        outcome = str(error)
    assert "mine" in outcome
