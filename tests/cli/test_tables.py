import re

import pytest

from lgrow_addon import load_preset
from lgrow_addon.cli import main
from lgrow_addon.cli.loading import load
from lgrow_addon.formats.presets.edits import parse_change


def test_presets_prints_a_line_each_with_the_name_first(capsys):
    assert main(["presets"]) == 0
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    assert {"medicago", "medicago-low-n", "medicago-low-p"} <= set(names)


@pytest.mark.parametrize(
    ("name", "parent"),
    [
        ("medicago-low-p", "medicago"),
        ("canola-water-stressed", "canola"),
        ("soybean-nts1116", "soybean-bragg"),
    ],
)
def test_a_presets_listed_parameters_can_be_pasted_into_set(capsys, name, parent):
    assert main(["presets", name]) == 0
    changes = dict(map(parse_change, re.findall(r"^  (\S+=\S+)$", capsys.readouterr().out, re.M)))
    pasted, listed = load_preset(parent, changes), load_preset(name)
    assert (pasted.values, pasted.distributions) == (listed.values, listed.distributions)


def test_measure_gives_the_last_day_with_the_promised_columns(table):
    rows = table("measure", "medicago")
    assert ",".join(rows[0]) == (
        "day,id,parent,kind,code,part,stage,order,rank,age_days,length_mm,width_mm,area_mm2,"
        "x_mm,y_mm,z_mm,tip_x_mm,tip_y_mm,tip_z_mm"
    )
    assert {row["day"] for row in rows} == {"40"}
    assert (rows[0]["parent"], rows[0]["stage"]) == ("", "")
    (leaflet,) = (
        row for row in rows if (row["kind"], row["code"], row["part"]) == ("blade", "m1-2", "1")
    )
    assert [leaflet[key] for key in ("length_mm", "stage", "order", "rank")] == [
        "8.4",
        "0.9",
        "1",
        "2",
    ]


def test_measure_by_plant_takes_days_in_any_spelling_and_order_of_words(table):
    rows = table("measure", "--day", "0", "7", "medicago", "--by", "plant", "--day=14.5")
    assert ",".join(rows[0]).startswith("day,height_mm,leaves,leaf_area_mm2,flowers,fruits,nodules")
    assert [(row["day"], row["leaves"]) for row in rows] == [("0", "0"), ("7", "1"), ("14.5", "3")]


def test_a_warning_goes_to_standard_error_and_leaves_the_csv_clean(capsys):
    assert main(["measure", "medicago", "--set", "flower.day.main[6]=20", "--seed", "3"]) == 0
    output = capsys.readouterr()
    assert "m6-F0" in output.err
    assert "m6-F0" not in output.out


@pytest.mark.parametrize("command", ["measure", "render", "export"])
@pytest.mark.parametrize(
    ("preset", "options", "words"),
    [
        ("medicgo", [], "Did you mean medicago?"),
        ("missing.toml", [], "no such file"),
        ("[leaf\n", [], "mine.toml, line 3"),
        ("[leaf]\nlength = -1", [], "mine.toml, line 4: leaf.length"),
        ("medicago", ["--set", "apex.plastochron.main=5,0"], "apex.plastochron.main at node 1"),
        ("medicago", ["--set", "leaf.length"], "KEY=VALUE"),
        ("medicago", ["--set", "plant.emergence=50"], "nothing has appeared by day 40"),
        ("medicago", ["--day", "41"], "from 0 to 40"),
        ("medicago", ["--day", "nan"], "from 0 to 40"),
        ("medicago", ["--day", "14,5"], "like 14 or 14.5"),
        ("medicago", ["--seed", "-1"], "seed -1"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_writes_nothing(
    capsys, tmp_path, write_preset, command, preset, options, words
):
    preset = str(write_preset(preset)) if "\n" in preset else preset
    before = set(tmp_path.iterdir())
    output = [] if command == "measure" else ["-o", str(tmp_path / "out" / "plant.blend")]
    assert main([command, preset, *options, *output]) == 2
    printed = capsys.readouterr()
    (message,) = printed.err.splitlines()
    assert words in message
    assert (printed.out, set(tmp_path.iterdir())) == ("", before)


def test_a_trees_tables_are_listed_as_they_can_be_set(capsys):
    assert main(["presets", "apple-fuji", "--set", "long_y1.law[2]=Poisson"]) == 0
    lines = [line.strip() for line in capsys.readouterr().out.splitlines()]
    settings = [line for line in lines if line.startswith(("trunk.", "long_y1.", "succession."))]
    listed = load("apple-fuji", settings)
    assert listed.values["long_y1.law"][1:3] == ("negative binomial", "poisson")
    assert listed.distributions == load("apple-fuji", []).distributions
