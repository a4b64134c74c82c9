"""A user's rules can do what the shipped ones do, and can extend those."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from own_species import GRASS, ROOT, STICK, no_species_left, written  # noqa: F401

import lgrow_addon
from lgrow_addon import LGrowError, add_species, grow, load_preset, measure, transforms
from lgrow_addon import rules as lg
from lgrow_addon.species import canola, maize, medicago, soybean
from lgrow_addon.species_registry import SPECIES

SHIPPED = Path(lgrow_addon.__file__).parent / "species"
SHORT = {"apple-fuji": {"plant.days": 950}, "soybean-nts1116-aon": {"plant.days": 7}}


def rows_of(preset, seed=None, days=None, by="organ", **changes):
    return measure(grow(load_preset(preset, changes), seed), days, by=by)


def of_kind(rows, kind, column):
    return [row[column] for row in rows if row["kind"] == kind]


def code_blocks(page):
    return re.findall(r"(?s)```python\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"))


IMPORTS = code_blocks("reference/rules.md")[0]


def documented(tmp_path, page, name):
    (code,) = (each for each in code_blocks(page) if f'("{name}"' in each and "SPECIES" in each)
    return add_species(written(tmp_path, IMPORTS + code))


@pytest.mark.parametrize(
    "name", [*(each.preset for each in SPECIES.values()), "soybean-nts1116-aon"]
)
def test_a_shipped_species_passes_the_checks_of_a_users_and_extended_gives_the_same_plant(name):
    species, changes = load_preset(name).species, SHORT.get(name, {})
    add_species(species.extend("mine", preset=name, days=changes.get("plant.days")))
    assert rows_of("mine", 4) == rows_of(name, 4, **changes)
    assert load_preset("mine").legend == "Mine (estimated)"
    assert load_preset("mine").provenance["colour"] == load_preset(name).provenance["colour"]


@pytest.mark.parametrize("name", ["maize", "medicago", "canola", "arabidopsis"])
def test_a_shipped_species_own_files_serve_as_a_users(tmp_path, name):
    files = (SHIPPED / name / file for file in ("parameters.py", "model.py"))
    source = "\n".join(path.read_text(encoding="utf-8") for path in files)
    source = re.sub(r"from \.parameters import .*", "", source)
    changes = ("from ... import", "from lgrow_addon import", f'(\n    "{name}",', '("mine",')
    add_species(written(tmp_path, source, *changes))
    assert rows_of("mine", 7) == rows_of(name, 7)


def test_a_replaced_rule_can_yield_the_old_one_and_the_individual_stays_the_same(tmp_path):
    rows, whole = (
        rows_of(documented(tmp_path, "own-species.md", "maize-stripped"), 3),
        rows_of("maize", 3),
    )
    assert of_kind(rows, "blade", "rank") == [1, 2, 3, 4]
    assert of_kind(rows, "blade", "tip_x_mm") == pytest.approx(
        of_kind(whole, "blade", "tip_x_mm")[:4]
    )
    assert of_kind(rows, "internode", "length_mm") == of_kind(whole, "internode", "length_mm")


def test_an_added_rule_starts_where_its_rule_does_and_moves_nothing_else():
    rows, plain = rows_of(add_species(ROOT / "examples" / "stipules.py")), rows_of("medicago")
    ends = [
        [(r["code"], r["tip_z_mm"]) for r in each if r["kind"] != "stipule"]
        for each in (rows, plain)
    ]
    assert ends[0] == ends[1]
    petioles = {
        r["code"]: r["z_mm"]
        for r in plain
        if r["kind"] == "petiole" and r["code"] not in ("m0", "m1")
    }
    assert len(of_kind(rows, "stipule", "code")) == 2 * len(petioles)
    bases = zip(of_kind(rows, "stipule", "code"), of_kind(rows, "stipule", "z_mm"), strict=True)
    assert dict(bases) == pytest.approx(petioles)
    assert rows_of("medicago-stipules", by="plant") == rows_of("medicago", by="plant")


def test_an_extension_can_be_extended_and_can_declare_a_parameter_again():
    @lg.rule
    def nothing(here, *arguments):
        yield ()

    first = canola.SPECIES.extend("podless", replace={canola.pod: nothing})
    leaves = lg.Number("apex.leaves", 5, "", (1, 99), "Leaves", whole=True)
    add_species(first.extend("single", [leaves], replace={canola.bud: nothing}))
    (row,) = rows_of("single", by="plant")
    assert (row["fruits"], row["branches"], row["leaves"]) == (0, 0, 5)
    assert load_preset("single").provenance["apex"].basis == "estimated"
    assert rows_of("canola", by="plant")[0]["fruits"] > 0


def test_a_rule_of_another_species_or_with_other_arguments_is_refused_by_its_line(tmp_path):
    with pytest.raises(LGrowError, match="leaf is a rule of maize, which medicago never fires"):
        medicago.SPECIES.extend("mine", add={maize.leaf: maize.leaf})
    last = "from lgrow_addon.species import maize\nSPECIES = maize.SPECIES.extend('mine', "
    path = written(tmp_path, f"{STICK}{last}replace={{maize.leaf: stick}})")
    with pytest.raises(LGrowError, match=r"mine\.py, line 2: .*takes 1 positional argument but 4"):
        add_species(path)


@pytest.mark.parametrize("name", ["apple-fuji", "seedling", "sapling"])
def test_plant_roll_turns_a_species_whose_rules_know_nothing_of_it_from_x_toward_y(name):
    if name != "apple-fuji":
        add_species(ROOT / "examples" / f"{name}.py")
    short = {} if name == "seedling" else {"plant.days": 600}
    plain, turned = (
        transforms(grow(load_preset(name, {**short, "plant.roll": roll}), 1)).position[0]
        for roll in (0, 90)
    )
    assert np.abs(plain[:, :2]).max() > 10 or name == "seedling"
    assert turned == pytest.approx(plain[:, [1, 0, 2]] * [-1, 1, 1], abs=1)
    tips = [rows_of(name, 1, **short, **{"plant.roll": roll})[-1] for roll in (0, 90)]
    assert tips[1]["tip_y_mm"] == pytest.approx(tips[0]["tip_x_mm"], abs=1)
    assert tips[1]["tip_x_mm"] == pytest.approx(-tips[0]["tip_y_mm"], abs=1)


def test_every_species_has_plant_roll_and_one_that_declares_it_applies_it_alone(tmp_path):
    assert all("plant.roll" in species.declared for species in SPECIES.values())
    own = 'PARAMETERS = [lg.Number("plant.roll", 90, "degrees", (0, 90), "Unused"),'
    add_species(
        written(tmp_path, STICK, "PARAMETERS = [", own, "pass", "yield lg.Pitch(90), lg.Forward(9)")
    )
    assert rows_of("stick") == rows_of("stick", **{"plant.roll": 0})


@given(st.floats(20, 170), st.floats(-360, 360))
def test_a_strap_bends_along_a_circle_and_keeps_its_length_however_it_twists(bend, twist):
    @lg.rule
    def blade(here):
        yield lg.Move(500), lg.Organ("blade", "m1", "#508030"), lg.strap(100, 8, bend=bend)
        yield lg.Organ("blade", "m2", "#508030"), lg.strap(100, 8, twist=twist)

    bent, twisted = rows_of(add_species(lg.Species("blade", blade(), days=2)))
    radius, angle = 100 / np.radians(bend), np.radians(bend)
    assert bent["tip_z_mm"] - 500 == pytest.approx(radius * np.sin(angle), abs=2)
    assert np.hypot(bent["tip_x_mm"], bent["tip_y_mm"]) == pytest.approx(
        radius * (1 - np.cos(angle)), abs=2
    )
    assert (twisted["length_mm"], twisted["width_mm"]) == pytest.approx((100, 8))


def test_a_value_that_varies_by_organ_differs_between_leaves_and_has_its_cv():
    @lg.rule
    def ball(here):
        yield lg.Organ("fruit", "m1", "#ff0000"), lg.Surface(lg.sphere(4), here.p.fruit.size)

    @lg.rule
    def bunch(here):
        yield [ball()] * 400

    size = lg.Number("fruit.size", 10, "mm", (1, 50), "Diameter", cv=0.2, per="organ")
    add_species(lg.Species("bunch", bunch(), [size], days=2))
    sizes = np.array(of_kind(rows_of("bunch", 1), "fruit", "length_mm"))
    assert (sizes.mean(), sizes.std()) == pytest.approx((10, 2), abs=0.3)
    assert set(of_kind(rows_of("bunch"), "fruit", "length_mm")) == {10}


def test_each_kind_of_parameter_reaches_a_rule_and_comes_back_from_a_spreadsheet(tmp_path):
    patch = [[[x / 3, y / 12, 0] for y in range(4)] for x in range(4)]
    line = [[0, 0], [1, 1]]
    parameters = [
        lg.Table("stem.length", {"main": [1, 2], "m2": [7]}, "mm", (0, 9), "By axis"),
        lg.Table("stem.odds", {"y1": [1, 3]}, "", (0, 9), "Odds", rows="year", columns=["a", "b"]),
        lg.Table("stem.next", [1, 0], "", (0, 1), "Next", rows=["up", "on"], columns=["a", "b"]),
        lg.Function(
            "stem.taper", [[0, 4], [10, 2]], "mm", (0, 9), "Width", of="node", span=(0, 10)
        ),
        lg.Timeline("leaf.growth", (line, 1, 4), "Share reached"),
        lg.Allometry("leaf.width", (10, 40, 0.5), 50, "Width"),
        lg.HalfBlade("shape.leaf", [patch], "Half a blade"),
        lg.CrossSection("shape.section", [[1, 0], [-1, 0]], "A section"),
        lg.measured.Sampling([2, 4], True),
        lg.measured.Samples("root.length", [8, 6], "mm", (0, 99), "Length"),
    ]

    @lg.rule
    def plant(here):
        p = here.p
        assert (p.stem.odds.in_year(3), p.stem.next["on"]) == ((1, 3), (1, 0))
        yield (
            lg.Organ("internode", "m1", "#508030"),
            lg.tube(p.stem.length.at(3, 1), p.stem.taper(5)),
        )
        length = 20 * lg.timeline_of(p.leaf, "growth")
        yield lg.Organ("blade", "m1", "#508030")
        yield lg.folded(
            lg.half_blade(p.shape.leaf), 20, length, lg.allometry_of(p.leaf, "width", length)
        )
        root = lg.measured.Tables(p, here.warn).series("root.length").since(here.day)
        yield (
            lg.Organ("root", "r0", "#ffffff"),
            lg.strap(root, 1, section=lg.contour(p.shape.section)),
        )

    preset = load_preset(add_species(lg.Species("all", plant(), parameters, days=5)))
    sizes = [(row["length_mm"], row["width_mm"]) for row in measure(grow(preset), 3)]
    assert np.array(sizes) == pytest.approx(np.array([(7, 3), (10, 5), (8, 1)]))
    for ending in ("toml", "csv", "xlsx"):
        changed = load_preset("all", {"stem.length.m2": 5, "leaf.growth_days": 2})
        lgrow_addon.save_preset(changed, path := tmp_path / f"saved.{ending}")
        assert load_preset(path).values == changed.values


def test_a_warning_with_no_key_is_always_given(tmp_path):
    add_species(
        written(tmp_path, STICK, "pass", 'here.warn("Odd."); here.warn("No.", "stem.length")')
    )
    assert grow(load_preset("stick")).warnings == ("stick: Odd.",)


def test_the_references_roots_grow_from_the_taproot_after_its_tip_has_passed(tmp_path):
    name = documented(tmp_path, "reference/rules.md", "rooted")
    early, late = rows_of(name, days=[5, 30], by="plant")
    assert (early["lateral_roots"], late["lateral_roots"]) == (5, 22)
    assert late["root_length_mm"] == pytest.approx(200 + sum(80 - np.arange(10, 120, 5) / 2))
    assert max(row["tip_z_mm"] for row in rows_of(name)) < 0


def test_the_references_signal_reaches_the_roots_and_changes_no_organ(tmp_path):
    plant = grow(load_preset(documented(tmp_path, "reference/rules.md", "auxin")))
    (signal,) = plant.signals
    in_roots = plant.organs.role[plant.frames.organ[signal.rings]] == "root"
    assert (signal.name, signal.concentration[:24].max()) == ("auxin", 0)
    assert signal.concentration[:, in_roots].max() > 0
    assert measure(plant) == rows_of(soybean.SPECIES.preset)


def test_the_references_sweep_is_as_long_and_as_wide_as_it_says(tmp_path):
    (code,) = (each for each in code_blocks("reference/rules.md") if "rippled_blade" in each)
    draw = 'yield lg.Organ("blade", "m1", "#508030"), rippled_blade'
    add_species(written(tmp_path, IMPORTS + code + STICK, "pass", draw, "days=5", "days=10"))
    blade = rows_of("stick")[-1]
    assert (blade["length_mm"], blade["width_mm"]) == pytest.approx((200, 14))


def test_one_root_needs_no_parent_and_many_may_each_scale_one_curve():
    aims = {"wander": 5, "bearing": 0, "dip": 45, "gravitropism": 4}
    one, three = (lg.roots.lateral_paths(keys, 100, 1, **aims) for keys in (7, np.arange(3)))

    @lg.rule
    def seed(here):
        yield lg.Organ("root", "r1", "#ffffff"), one.sweep(100, 1, lg.circle(5))
        yield one.to(np.array([10.0, 20, 30])), lg.Organ("root", "r2", "#ffffff")
        yield three.sweep(lg.sigmoid(10) * np.array([30, 60, 90]), 1, lg.circle(5))

    rows = rows_of(add_species(lg.Species("seed", seed(), days=5)))
    assert of_kind(rows, "root", "length_mm") == pytest.approx([100, 15, 30, 45])


def test_a_users_tree_has_a_trees_tables_and_softer_wood_bends_further():
    name = add_species(ROOT / "examples" / "sapling.py")
    trunk = [row for row in rows_of(name, 1, by="unit") if row["order"] == 0]
    assert [(row["year"], row["metamers"]) for row in trunk] == [(1, 14), (2, 14), (3, 14)]
    stiff, soft = (rows_of(name, 1, by="order", **{"wood.stiffness": e})[0] for e in (20_000, 500))
    assert abs(stiff["curvature_deg_m"]) < abs(soft["curvature_deg_m"])


def test_the_ladder_quotes_its_examples_as_they_are_and_begins_with_ten_lines():
    examples = [path.read_text(encoding="utf-8") for path in (ROOT / "examples").glob("*.py")]
    quoted = [
        code for code in code_blocks("own-species.md") if "lg." in code and "maize" not in code
    ]
    assert len(quoted) >= 6
    assert [code for code in quoted if not any(code in source for source in examples)] == []
    assert len([line for line in quoted[0].splitlines() if line]) <= 10


def test_the_grass_tillers_and_has_the_organs_that_its_rules_say():
    (row,) = rows_of(add_species(GRASS), by="plant")
    # A tiller on node n is n + 1 leaves behind the main shoot's eight.
    assert (row["branches"], row["leaves"], row["flowers"]) == (3, 8 + 6 + 5 + 4, 4 * 18)
