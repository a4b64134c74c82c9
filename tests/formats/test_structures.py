"""Writing MTG and RSML, and a model's data in an MTG."""

import json
import re
from xml.etree import ElementTree

import numpy as np
import pytest
from rows import column, pick
from traced import FIRST_ROW, assert_same, length_of, mtg_text, rows_of, saved

from lgrow_addon import LGrowError, __version__, grow, load_preset, measure
from lgrow_addon.formats.stored_presets import from_json, to_json
from lgrow_addon.formats.structures import write_structure


def written(path, name, day=None, seed=1, **changes):
    plant = grow(preset := load_preset(name, changes), seed)
    write_structure(path, preset, plant, seed, day)
    return plant


@pytest.mark.parametrize(
    ("name", "day", "last"),
    [
        *(("medicago", None, 40), ("maize", 20.5, 27), ("canola", 44, 44), ("arabidopsis", 19, 19)),
        *(("soybean-bragg", None, 16), ("apple-fuji", 850, 850)),
    ],
)
def test_an_mtg_of_each_species_measures_the_same_when_read_back(tmp_path, name, day, last):
    plant = written(path := tmp_path / "plant.mtg", name, day, **{"plant.days": last})
    again = grow(load_preset(path))
    assert again.warnings == ()
    for by in ("organ", "plant"):
        assert_same(measure(plant, day, by=by), measure(again, by=by))


def table_of(path):
    lines = path.read_text().splitlines()
    start = next(number for number, line in enumerate(lines) if line.startswith("ENTITY-CODE"))
    names = lines[start].split("\t")
    for line in lines[start + 1 : -1]:
        cells = dict(zip(names, line.split("\t"), strict=False))
        yield line.split()[0], {name: text for name, text in cells.items() if text}


def test_an_mtgs_coordinates_and_diameters_are_the_plants_without_lgrows_reader(tmp_path):
    rows = measure(written(path := tmp_path / "plant.mtg", "soybean-bragg"))
    lines, current = {}, {}
    for line, (code, cells) in zip(
        path.read_text().split("\n/P1")[1].splitlines()[1:], list(table_of(path))[1:], strict=False
    ):
        left = line.index(code)
        current[left] = int(cells.get("Id", 0)) or current[left]
        point = [float(cells[name]) for name in ("XX", "YY", "ZZ")]
        diameter = float(cells.get("TopDia") or cells["BottomDia"])
        lines.setdefault(current[left], []).append([*point, diameter])
    for row in (*pick(rows, kind="root"), *pick(rows, kind="internode")):
        line = np.array(lines[row["id"]])
        assert length_of(line[:, :3]) == pytest.approx(row["length_mm"], abs=1e-3)
        assert line[-1, :3] == pytest.approx([row[f"tip_{axis}_mm"] for axis in "xyz"], abs=1e-5)
        assert row["kind"] != "root" or line[:, 3].max() == pytest.approx(row["width_mm"], abs=1e-5)


def test_a_trees_mtg_has_a_scale_of_growth_units(tmp_path):
    plant = written(path := tmp_path / "tree.mtg", "apple-fuji", **{"plant.days": 700})
    codes = "".join(code for code, _ in table_of(path))
    assert len(re.findall(r"U\d", codes)) == len(measure(plant, by="unit"))
    assert len(re.findall(r"M\d", codes)) == measure(plant, by="plant")[0]["metamers"]


def test_a_cut_mtg_of_lgrows_own_is_refused_wherever_it_is_cut(tmp_path):
    written(path := tmp_path / "plant.mtg", "medicago", 10)
    lines = path.read_text().splitlines(keepends=True)
    with pytest.raises(LGrowError, match=f"line {len(lines) - 5}: .*cut short"):
        load_preset(saved(path, "".join(lines[:-5])))


def test_rsml_holds_roots_and_nodules_and_without_a_day_their_growth(tmp_path):
    plant = written(whole := tmp_path / "whole.rsml", "soybean-bragg")
    written(still := tmp_path / "still.rsml", "soybean-bragg", 9)
    for path, day in ((whole, 16), (still, 9)):
        below = [row for row in measure(plant, day) if row["kind"] in ("root", "nodule")]
        assert_same(below, rows_of(path))
    grown, again = measure(plant, [3, 7, 12], by="plant"), rows_of(whole, [3, 7, 12], by="plant")
    for name in ("lateral_roots", "nodules"):
        assert column(again, name).tolist() == column(grown, name).tolist()
    assert column(again, "root_length_mm") == pytest.approx(
        column(grown, "root_length_mm"), rel=0.03
    )

    tap = ElementTree.parse(still).find("scene/plant/root")
    points = [[float(each.get(axis)) for axis in "xyz"] for each in tap.find("geometry/polyline")]
    (expected,) = pick(measure(plant, 9), kind="root", order=0)
    assert (length_of(points), points[-1][1]) == pytest.approx(
        (expected["length_mm"], -expected["tip_z_mm"])
    )


def test_each_file_records_what_made_it_and_a_title_stays_text(tmp_path):
    title = "</file-key> & (# =1+2"
    for name in ("a.mtg", "a.rsml"):
        written(tmp_path / name, "soybean-bragg", 3, seed=7, title=title)
        assert rows_of(tmp_path / name)
    comment = re.search(r"(?m)^# (\{.*)", (tmp_path / "a.mtg").read_text())[1]
    for text in (comment, ElementTree.parse(tmp_path / "a.rsml").findtext("metadata/file-key")):
        stamp = json.loads(text)
        made = (
            stamp["software"],
            *(stamp["plants"][0][key] for key in ("preset", "seed", "title")),
        )
        assert made == (f"LGrow {__version__}", "soybean-bragg", 7, title)


@pytest.mark.parametrize("suffix", [".mtg", ".rsml"])
@pytest.mark.parametrize(("basis", "legend"), [("estimated", "b (estimated)"), ("measured", "b")])
def test_an_estimate_still_says_so_when_read_back_stored_and_written_again(
    tmp_path, suffix, basis, legend
):
    text = f"""format = 1
extends = "soybean-bragg"
title = '"estimated": true'
basis = "{basis}"
"""
    written(first := tmp_path / f"a{suffix}", saved(tmp_path / "mine.toml", text), 3)
    stored = from_json(to_json(load_preset(first)), "a")
    write_structure(second := tmp_path / f"b{suffix}", stored, grow(stored), None, None)
    assert load_preset(second).legend == legend


@pytest.mark.parametrize(
    ("name", "day", "cause"),
    [
        ("a.rsml", None, "RSML holds roots, and medicago has none"),
        ("a.mtg", 99, "day 99 is outside the run"),
        ("a.data.mtg", None, "only arabidopsis takes its data"),
    ],
)
def test_what_cannot_be_written_leaves_nothing(tmp_path, medicago, name, day, cause):
    with pytest.raises(LGrowError, match=cause):
        write_structure(tmp_path / name, load_preset("medicago"), medicago, None, day)
    assert not list(tmp_path.iterdir())


def test_a_stored_tracing_is_versioned_and_checked(tmp_path):
    preset = load_preset(saved(tmp_path / "a.mtg", mtg_text(["/P1/A1/E1<E2"])))
    data = json.loads(to_json(preset))
    assert measure(grow(from_json(json.dumps(data), "a"))) == measure(grow(preset))
    with pytest.raises(LGrowError, match="newer LGrow"):
        from_json(json.dumps({**data, "tracing": 2}), "a")
    data["arrays"]["parent"] = data["arrays"]["id"]
    with pytest.raises(LGrowError, match="damaged"):
        from_json(json.dumps(data), "a")


def test_the_arabidopsis_presets_data_read_back_as_the_same_plant(tmp_path):
    written(path := tmp_path / "col.data.mtg", "arabidopsis", seed=None, **{"plant.days": 2})
    ours, theirs = (
        grow(load_preset(each, {"plant.days": 21}), 4) for each in (path, "arabidopsis")
    )
    assert measure(ours) == measure(theirs)


def data(tmp_path, features, metamer, leaf=None):
    """A main axis of three metamers, with a lateral of one on the last. They are all alike."""
    own = [f"|||{metamer}", *([f".+L1|||{leaf}"] if leaf else [])]
    rows = [
        *("/P1/A0|3|0", f"^/E0{own[0]}", *own[1:], f"^<E1{own[0]}", *own[1:]),
        *(
            f"^<E2{own[0]}",
            *own[1:],
            ".+A3|1|40",
            f".^/E0{own[0]}",
            *(f".{each}" for each in own[1:]),
        ),
    ]
    return saved(tmp_path / "mine.mtg", mtg_text(rows, f"RM RD {features}", "P1 A2 E3 L3"))


@pytest.mark.parametrize(
    ("features", "metamer", "leaf"),
    [
        ("ia il lw ls lc", "130|0 7 90 20|0.5 9 100 25|1 4|2", None),
        ("ia il lw ls lc", "130|(0, 7, 90, 20)|0,5;9;100;25|[1/4]|2", None),
        ("IA IL LW LS LC", "130|0,7,90,20|0.5,9,100,25|1_4|2", None),
        (
            "ia il1 il2 il3 il4 lw0 lw1 lw2 lw3 ls1 ls2 ls3 lc",
            "130|0|7|90|20|0.5|9|100|25|1|4||2",
            None,
        ),
        (
            "ia il il il il lw_dx lw_x0 lw_A2 lw_A1 lsa lsb lc",
            "130|0|7|90|20|25|100|9|0.5|1|4|2",
            None,
        ),
        ("ia il # # # lw # # # ls # lc", "130|0|7|90|20|0.5|9|100|25|1|4|2", None),
        ("ia il lw ls lc", "130|0 7 90 20", "||0.5 9 100 25|1 4|2"),
    ],
)
def test_the_model_takes_the_papers_features_however_they_are_spelt(
    tmp_path, features, metamer, leaf
):
    preset = load_preset(data(tmp_path, features, metamer, leaf), {"plant.days": 6})
    assert preset.values["axis.first_flower"] == (3, 0, 2)
    assert preset.values["axis.flower_delay"].at(2) == 40
    wanted = {"axis.divergence": 130, "leaf.outline": 2, "leaf.stage_2": 4, "leaf.stage_3": 0}
    assert {key: preset.values[key].at(2, 1) for key in wanted} == wanted
    rows = measure(grow(preset))
    (stem,), (blade,) = (pick(rows, code="m1", kind=kind) for kind in ("internode", "blade"))
    assert stem["length_mm"] == pytest.approx(7 - 7 / (1 + np.exp((144 - 90) / 20)))
    assert blade["width_mm"] == pytest.approx(9 - 8.5 / (1 + np.exp((144 - 100) / 25)), rel=0.01)


def test_a_single_value_is_the_final_size_and_what_is_absent_is_named(tmp_path):
    preset, usual = load_preset(data(tmp_path, "il", "7")), load_preset("arabidopsis")
    assert preset.values["internode.length"]["main"] == (7, 7, 7)
    for key in ("internode.length_midpoint", "leaf.width"):
        assert preset.values[key] == usual.values[key]
    assert "gives no ia, lw, ls, lc" in preset.warnings[0]
    extending = saved(tmp_path / "more.toml", 'format = 1\nextends = "mine.mtg"')
    assert load_preset(extending).values == preset.values


@pytest.mark.parametrize(
    ("features", "metamer", "line", "cause"),
    [
        ("lw", "0 9 100", 1, "lw is '0 9 100'. Give A1 A2 t0 dt, or the final size alone"),
        ("ls", "1 2 3 4 5", 1, "Give up to 4"),
        ("lw", "0 900 100 25", 1, r"lw \(leaf.width\): 900.0 is not allowed"),
        ("lc", "round", 1, "lc is 'round', which is no number"),
        ("lwA1 lwA2", "0|9", -1, "lw lacks a column. Give lw_A1, lw_A2, lw_t0, lw_dt"),
    ],
)
def test_data_in_another_form_are_refused_with_the_line(tmp_path, features, metamer, line, cause):
    with pytest.raises(LGrowError, match=f"mine.mtg, line {FIRST_ROW + line}: .*{cause}"):
        load_preset(data(tmp_path, features, metamer))


def test_a_lateral_that_the_model_cannot_grow_is_refused(tmp_path):
    rows = ["/P1/A0/E0|1|1", "^<E1", ".+A2/E0", "..+A3/E0"]
    with pytest.raises(LGrowError, match=f"line {FIRST_ROW + 3}: the model has one lateral"):
        load_preset(saved(tmp_path / "mine.mtg", mtg_text(rows, "ia il lc")))
