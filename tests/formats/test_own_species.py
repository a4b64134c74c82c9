"""A user's species, from Python and from the command line."""

import csv
import json
import math
import sys

import numpy as np
import pytest
from own_species import HERB, STICK, SUNFLOWER, no_species_left, written  # noqa: F401

from lgrow_addon import (
    LGrowError,
    add_species,
    fit,
    grow,
    load_preset,
    measure,
    preset_names,
    remove_species,
    save_preset,
)
from lgrow_addon import rules as lg
from lgrow_addon.cli import main
from lgrow_addon.engine.display.labels import plant_labels
from lgrow_addon.engine.lsystem import validation
from lgrow_addon.formats.stored_presets import from_json, to_json

NUMBER = 'lg.Number("stem.length", 50, "mm", (1, 100), "Final length"),'
ORGAN = 'yield lg.Organ("internode", "m1", "#508030", rank=1)'


def whole(preset, day=None, **changes):
    return measure(grow(load_preset(preset, changes)), day, by="plant")[0]


def test_the_sunflower_has_the_organs_that_its_rules_say_and_is_an_estimate():
    preset = load_preset(add_species(SUNFLOWER))
    rows = measure(plant := grow(preset))
    kinds = [row["kind"] for row in rows]
    counts = [kinds.count(kind) for kind in ("internode", "blade", "flower", "petal", "carpel")]
    assert counts == [20, 20 + 3, 1, 34, 300]
    longest = max((row for row in rows if row["kind"] == "blade"), key=lambda r: r["length_mm"])
    assert (longest["length_mm"], longest["width_mm"]) == pytest.approx((230, 0.9 * 230))
    assert preset.legend == "Sunflower (estimated)"
    assert [text for _, text in plant_labels(plant, "apices", stages=False)[0].texts[:2]] == [
        "m1",
        "m2",
    ]
    heights = [measure(grow(preset, seed), by="plant")[0]["height_mm"] for seed in (1, 1, 2)]
    assert heights[0] == heights[1] != heights[2]


def test_a_herb_branches_flowers_and_fruits(tmp_path):
    add_species(written(tmp_path, HERB))
    assert [whole("herb")[key] for key in ("branches", "flowers", "fruits")] == [4, 0, 5]
    assert whole("herb", 13)["flowers"] == 1  # the main shoot's, after four plastochrons
    assert whole("herb", **{"stem.branched": False})["leaves"] == 4


def test_a_round_flat_blade_has_a_circles_area_and_a_drooping_one_ends_on_its_arc():
    flat = lg.blade(1, widest=0.5, point=0, fold=0, droop=0)
    assert flat.facets[:, 2].sum() == pytest.approx(math.pi / 4, rel=0.01)
    assert lg.blade(0.3, droop=180).tip == pytest.approx((0, 0, -2 / math.pi), abs=1e-9)
    assert np.isfinite(lg.blade(5, widest=0.9, lobes=1, teeth=60, droop=-360).normals).all()


def test_a_script_adds_its_own_species_and_removes_it():
    @lg.rule
    def ball(here):
        yield (
            lg.Organ("fruit", "m1", "#ff0000"),
            lg.Surface(lg.sphere(), 10 * lg.sigmoid(2, start=1)),
        )

    before = preset_names()
    add_species(lg.Species("ball", ball(), days=4, source="Trial 4", basis="measured"))
    assert preset_names() == [*before, "ball"]
    preset = load_preset("ball")
    assert [row["length_mm"] for row in measure(grow(preset), [1, 2, 3])] == [0, 5, 10]
    assert (preset.legend, preset.provenance["plant"].source) == ("Ball", "Trial 4")
    remove_species("ball")
    assert preset_names() == before
    with pytest.raises(LGrowError, match="no species named 'medicago' has been added"):
        remove_species("medicago")


MISTAKES = [
    ("def stick(here):", "def stick(here)", 3, "not valid Python"),
    ("as lg", "as lg; import no_such_package", 1, "No module named 'no_such_package'"),
    ("as lg", "as lg; raise SystemExit", 1, "end the whole program"),
    ("pass", "1 / 0", 6, "ZeroDivisionError"),
    ("p.stem.length", "p.stem.lenght", 5, "declares no stem.lenght. Did you mean stem.length?"),
    ("p.stem.length", "p.stme.length", 5, "declares no stme. Did you mean stem?"),
    ("pass", 'yield "F"', 6, "'F' is not a symbol"),
    ("pass", "yield lg.Branch(lg.Level)", 6, "Call it, as in Level(...)"),
    ("pass", "yield stick", 6, "Call it, as in stick(...)"),
    ("pass", "yield stick(here)", 6, "gets a here of its own"),
    ("pass", "yield stick(3).after(1)", 6, "takes 1 positional argument but 2"),
    ("pass", "yield lg.sphere()", 6, "Draw it with Surface"),
    ("pass", "yield lg.Surface(lg.sphere, 3)", 6, "sphere is not a shape"),
    ("pass", "yield from helper()\ndef helper():\n    yield None", 8, "None is not a symbol"),
    (ORGAN, "pass", 5, "draws before any organ"),
    (ORGAN, f"yield lg.Branch({ORGAN[6:]})", 5, "draws before any organ"),
    ("pass", 'yield lg.Organ("blade", "m1", "#508030")', 6, "this blade draws nothing"),
    ('"internode"', '"internod"', 4, "no kind of organ named 'internod'. Did you mean internode?"),
    ('"#508030"', '"green"', 4, "the colour is 'green'"),
    ('"m1"', "1", 4, "the organ's code is 1"),
    ("rank=1", "rank=1.5", 4, "rank is 1.5"),
    ("pass", 'yield lg.Roll(float("nan"))', 6, "the angle of this Roll is nan"),
    ("here.p.stem.length", "1e999", 5, "the length of this Forward is inf"),
    ("lg.sigmoid(4)", "lg.sigmoid(4) ** -1", 5, "the length of this Forward reaches inf"),
    ("lg.sigmoid(4)", "lg.sigmoid(0)", 5, "sigmoid's days is 0"),
    ("lg.sigmoid(4)", "lg.linear((4, 1), (0, 0))", 5, "ages of linear do not rise"),
    ("pass", "yield stick().after(-1)", 6, "the wait is -1"),
    ("pass", "yield stick()", 6, "stick leads back to itself without end"),
    ("pass", "yield stick().after(1e-9)", 4, "limit of 1,100 organs"),
    ("pass", "yield from more()\ndef more():\n    yield from more()", 8, "calls itself"),
    ("pass", "while True: yield lg.Width(1)", 6, "more than 8,000 symbols"),
    ("yield", "return", 2, "the rule stick has no yield"),
    ('"stick"', '"maize"', 10, "maize comes with LGrow"),
    ('"stick"', '"canola-erect"', 10, "canola-erect comes with LGrow"),
    ('"stick"', '"../stick"', 10, "the species' name is '../stick'"),
    ("stick(), P", "stick, P", 10, "Give a call of a rule"),
    ("days=5", "days=0", 10, "plant.days: 0 is not allowed"),
    ("days=5", 'basis="guessed"', 10, "basis 'guessed' is unknown"),
    (" 50,", " 500,", 8, "stem.length: 500 is not allowed. Give a number from 1 to 100 mm"),
    ("(1, 100)", "(100, 1)", 8, "the lower first"),
    ('"stem.length"', '"length"', 8, "Give group.name"),
    ('"stem.length"', '"stem.source"', 8, "its own use for source"),
    ('"stem.length"', '"camera.length"', 8, "its own use for camera"),
    (NUMBER, NUMBER * 2, 10, "stem.length is declared on lines 8 and 8"),
    ("pass", "yield lg.Sweep(3, lg.steps_to(np.arange(4)), 1, lg.circle())", 6, "has 4 values"),
    ("pass", "yield lg.Sweep(1, 1, 1, lg.circle())", 6, "rings is 1"),
    ("pass", "yield lg.Sweep(3, 1, 1, lg.sphere())", 6, "is not a contour"),
    ("pass", "yield lg.strap(50, 5)", 6, "changes to another kind of contour"),
    ("pass", "yield lg.tube(5, 1, sides=5)", 6, "changes to another kind of contour"),
    ("pass", "yield lg.AttachAlong(0, 1)", 6, "no Sweep to attach along"),
    ("pass", "yield lg.Sweep(3, 1, 1, lg.circle()), lg.AttachAlong(2, 1)", 6, "the ring is 2"),
    ("pass", "yield lg.Elasticity(0.1, (0, 9))", 6, "Give a unit (x, y, z)"),
    ("pass", "yield lg.trees.Metamer(5, 0)", 6, "only a tree has growth units"),
    ("pass", "yield lg.Sweep(np.array([2]), 1, 1, lg.circle())", 6, "first attach copies"),
    ("pass", "lg.rippled(lg.circle(), 0.2, 6)", 6, "an array of turns"),
    ("pass", "min(lg.sigmoid(3), 1)", 6, "A curve changes with age"),
    ("pass", "yield leaf(1)\ndef leaf(here, n): yield", 6, "has @rule above it"),
    ("days=5", "tree=print", 4, "a tree's rules cannot give"),
    ("days=5", "process=lambda plant, p: None", 10, "returns None. Return the plant"),
    ("days=5", "process=lambda plant, p: p.stem.size", 10, "declares no stem.size"),
    ("days=5", 'kinds=[lg.Kind("awn", "apendage")]', 10, "Did you mean appendage?"),
    ("days=5", 'kinds=[lg.Kind("blade", "bract")]', 10, "its own use for blade"),
    ("days=5", 'kinds=["awn"]', 10, "'awn' is not a Kind"),
    ("days=5", 'kinds=[lg.Kind("awn", "bract")] * 2', 10, "each with a name of its own"),
    ("days=5", "leaves=lg.LeafAppearance(roughness=3)", 10, "roughness is 3"),
    ("days=5", 'preset="maise"', 10, "Did you mean maize?"),
    ("days=5", 'vary_in_datasets=["stem.size"]', 10, "not among the parameters"),
    ("days=5)", 'days=5).extend("x", add={"stick": stick})', 10, "add is given 'stick'"),
    (" 50,", " None,", 8, "stem.length has no default"),
    ('"Final length"', '"Final length", per="organ"', 8, "needs something that varies"),
    ("SPECIES", "STICK", 0, "has no SPECIES"),
]


@pytest.mark.parametrize(("old", "new", "line", "cause"), MISTAKES, ids=[m[3] for m in MISTAKES])
def test_a_mistake_is_told_by_its_line_and_keeps_the_earlier_version(
    tmp_path, monkeypatch, old, new, line, cause
):
    monkeypatch.setattr(validation, "MAX_SYMBOLS", 8000)  # the real limits take seconds
    monkeypatch.setattr(validation, "MAX_ORGANS", 1100)
    before, names = load_preset(add_species(written(tmp_path))), preset_names()
    path = written(tmp_path, STICK, old, new, "from lgrow", "import numpy as np; from lgrow")
    with pytest.raises(LGrowError) as caught:
        add_species(path)
    assert (f"{path}, line {line}: " if line else f"{path}: ") in str(caught.value)
    assert cause in str(caught.value)
    assert load_preset("stick") is before
    assert preset_names() == names


def test_a_file_may_be_any_python_and_leaves_no_trace(tmp_path):
    head = (
        "from __future__ import annotations\nimport dataclasses, lgrow_addon.rules\n"
        "@dataclasses.dataclass\nclass Size:\n    mm: float\nlg = lgrow_addon.rules"
    )
    add_species(SUNFLOWER)
    path = written(tmp_path, STICK, STICK.splitlines()[0], head)
    path.write_text(path.read_text().replace("\n", "\r\n"), encoding="utf-16", newline="")
    before = [*sys.path, *sys.modules]
    assert add_species(path) == "stick"
    assert ([*sys.path, *sys.modules], list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.parametrize("name", ["mine.toml", "stick.toml", "mine.csv", "mine.xlsx"])
def test_a_saved_preset_extends_the_species_and_without_it_says_how_to_add_it(tmp_path, name):
    add_species(written(tmp_path))
    save_preset(load_preset("stick", {"stem.length": 20}), path := tmp_path / name)
    assert measure(grow(load_preset(path)))[0]["length_mm"] == pytest.approx(20)
    remove_species("stick")
    with pytest.raises(LGrowError, match=r"add its \.py file first: with --species"):
        load_preset(path)


@pytest.mark.parametrize("heading", ["extends", "species"])
@pytest.mark.parametrize("name", ["stick.py", "stick"])
def test_no_preset_can_have_a_file_run(tmp_path, monkeypatch, heading, name):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, f"open('ran', 'w').close()\n{STICK}", name="stick.py")
    (tmp_path / "mine.toml").write_text(f'format = 1\n{heading} = "{name}"\n')
    for preset in ("mine.toml", name):
        with pytest.raises(LGrowError, match="--species"):
            load_preset(preset)
    with pytest.raises(LGrowError, match="--species"):
        from_json(json.dumps({"format": 1, "species": name}), "mine")
    assert not (tmp_path / "ran").exists()
    add_species("stick.py")
    assert (tmp_path / "ran").exists()


def test_a_stored_preset_survives_a_new_parameter_a_new_default_and_a_lost_one(tmp_path):
    lost = NUMBER + 'lg.Switch("hair.shown", True, "Hairs"),'
    text = to_json(load_preset(add_species(written(tmp_path, STICK, NUMBER, lost))))
    new = NUMBER.replace("50", "70") + 'lg.Number("bud.size", 3, "mm", (1, 9), "Size", cv=0.1),'
    add_species(written(tmp_path, STICK, NUMBER, new))
    preset = from_json(text, "mine")
    assert (preset.values["stem.length"], preset.values["bud.size"]) == (50, 3)
    assert list(preset.distributions) == ["bud.size"]
    add_species(written(tmp_path, STICK, '50, "mm", (1, 100)', '5, "mm", (1, 10)'))
    with pytest.raises(LGrowError, match=r"stem\.length: 50.* another version of stick"):
        from_json(text, "mine")


def test_a_fit_finds_the_users_own_parameters(tmp_path):
    add_species(written(tmp_path, HERB))
    rows = [f"30,internode,m{n},{1.3 * mm}" for n, mm in enumerate((20, 35, 45, 45), 1)]
    rows += [row.replace("30,", "20,", 1) for row in rows]
    (data := tmp_path / "data.csv").write_text("\n".join(["day,kind,code,length_mm", *rows]))
    found = fit(load_preset("herb"), data).preset.values["stem.internode"]
    assert found[1:4] == pytest.approx((26, 45.5, 58.5), rel=0.02)


def test_a_sweeps_workers_get_the_species_and_its_printing_spoils_no_row(tmp_path, capfd):
    path = written(
        tmp_path, SUNFLOWER.read_text(), "    stem = here", "    print('at', n)\n    stem = here"
    )
    words = ["sweep", "--species", str(path), "sunflower", "--vary", "stem.nodes=5,8,11"]
    assert main([*words, "--jobs", "2"]) == 0
    out, err = capfd.readouterr()
    assert [row["leaves"] for row in csv.DictReader(out.splitlines())] == ["8", "11", "14"]
    assert "at 11" in err
    assert "sunflower" not in preset_names()


def test_a_command_reports_a_rule_that_fails_only_on_some_values_in_one_line(tmp_path, capfd):
    path = written(tmp_path, STICK, "pass", "yield lg.Roll(1 / (here.p.stem.length - 9))")
    words = ["sweep", "stick", "--species", str(path), "--vary", "stem.length=8,9", "--jobs", "2"]
    assert main(words) == 2
    out, err = capfd.readouterr()
    assert out == ""
    assert f"{path}, line 6: ZeroDivisionError" in err.splitlines()[-1]
    assert "Traceback" not in err


def test_two_files_may_not_name_one_species(tmp_path, capsys):
    paths = [str(written(tmp_path, name=name)) for name in ("a.py", "b.py")]
    assert main(["presets", "--species", paths[0], "--species", paths[1]]) == 2
    assert "both name a species stick" in capsys.readouterr().err
    assert "stick" not in preset_names()
