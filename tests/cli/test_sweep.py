import os
import re
import signal
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from pictures import SVG, font_sizes_in, page_pixels, pixels, stamp_in, texts_in
from PIL import Image

from lgrow_addon.cli import main
from lgrow_addon.formats.presets.edits import parse_variation

ROOT = Path(__file__).parents[2]
SMALL = ("sweep", "maize", "--set", "plant.days=9")


def test_every_combination_and_seed_has_the_row_that_measure_gives(table):
    vary = ["--vary", "apex.plastochron=2,4", "--vary", "leaf.length.mean=300,600"]
    rows = table(*SMALL, *vary, "--seeds", "2", "--seed", "7", "--jobs", "3")
    runs = [tuple(row.pop(key) for key in list(row)[:3]) for row in rows]
    assert runs == [(a, b, seed) for a in "24" for b in ("300", "600") for seed in "78"]
    for (a, b, seed), row in zip(runs, rows, strict=True):
        changes = ["--set", f"apex.plastochron={a}", "--set", f"leaf.length.mean={b}"]
        assert [row] == table("measure", *SMALL[1:], *changes, "--seed", seed, "--by", "plant")


def test_one_process_gives_what_several_do_and_each_day_has_a_row(table):
    words = ["sweep", "medicago", "--vary", "branch.enabled=no,yes", "leaf.length=[5,4],9"]
    rows = table(*words, "--day", "20", "30", "--jobs", "1")
    assert rows == table(*words, "--day", "20", "30", "--jobs", "2")
    assert [(row["leaf.length"], row["day"], row["seed"]) for row in rows[:3]] == [
        ("[5,4]", "20", ""),
        ("[5,4]", "30", ""),
        ("9", "20", ""),
    ]


def test_values_are_split_only_outside_their_brackets():
    text = "Leaf.Width = [[0, 1], [1, 2]] , {mean=3, sd=1},-4 "
    assert parse_variation(text) == ("leaf.width", ["[[0, 1], [1, 2]]", "{mean=3, sd=1}", "-4"])


def test_a_cell_holds_the_value_that_was_read_and_no_other_text(table):
    rows = table(*SMALL, "--vary", "leaf.length=+300 #+SUM(A1), 400.5", "--jobs", "1")
    assert [row["leaf.length"] for row in rows] == ["300", "400.5"]


def test_a_warning_of_many_runs_is_printed_once(capsys):
    words = ["--set", "root.primary_length[6]=5", "--set", "plant.days=3", "--seeds", "3"]
    assert main(["sweep", "soybean-bragg", *words]) == 0
    assert capsys.readouterr().err.count("day 16 from 5 to 301.7") == 1


def test_the_chart_names_what_was_varied_and_what_changed_and_keeps_text_as_text(table, tmp_path):
    title, path = r"$\frac{ <b>&", tmp_path / "new" / "runs.svg"
    words = ["--vary", "leaf.length=300,600", "--set", f"title={title}", "--chart", str(path)]
    table(*SMALL, *words, "--day", "6", "9")
    texts = {each.text for each in ElementTree.parse(path).iter() if each.tag.endswith("text")}
    assert {f"{title} (estimated)", "leaf.length", "leaf_area_mm2", "Day 6", "Day 9"} <= texts
    assert "nodules" not in texts


@pytest.mark.parametrize(
    "words",
    [
        ("--seeds", "3", "--show", "leaves,height_mm"),
        ("--vary", "plant.days=5,8"),
        ("--vary", "colour.leaf=#112233,#445566"),
    ],
)
def test_any_sweep_can_be_charted_as_a_picture(table, tmp_path, words):
    table(*SMALL, *words, "--jobs", "1", "--chart", str(tmp_path / "runs.PNG"))
    assert len(Image.open(tmp_path / "runs.PNG").getcolors(1 << 20)) > 100


def test_the_chart_has_a_dot_for_each_run_and_each_values_mean_to_scale(table, tmp_path):
    path = tmp_path / "runs.svg"
    words = ["--vary", "leaf.length.mean=600,300,400", "--seeds", "3", "--show", "height_mm"]
    rows = table(*SMALL, *words, "--jobs", "1", "--chart", str(path))
    root = ElementTree.parse(path).getroot()
    runs, means, _ = (
        np.array([(dot.get("cx"), dot.get("cy")) for dot in group], float)
        for group in root.iter(f"{SVG}g")
    )
    labels = [each for each in root.iter(f"{SVG}text") if each.get("text-anchor") == "end"]
    y_axis = next(each for each in root.iter(f"{SVG}path") if each.get("stroke-width") == "0.7")
    tick_ys = np.array(re.findall(r"M[\d.]+ ([\d.]+)", y_axis.get("d"))[1:], float)
    to_height = np.poly1d(np.polyfit(tick_ys, [float(label.text) for label in labels], 1))

    heights = np.array([row["height_mm"] for row in rows], float)
    assert np.sort(to_height(runs[:, 1])) == pytest.approx(np.sort(heights), abs=0.5)
    assert to_height(means[:, 1]) == pytest.approx(
        heights.reshape(3, 3).mean(1)[[1, 2, 0]], abs=0.5
    )
    assert np.diff(means[:, 0]) / np.ptp(means[:, 0]) == pytest.approx([1 / 3, 2 / 3], abs=0.01)


def test_long_values_all_get_labels_and_crowded_numbers_only_where_there_is_room(table, tmp_path):
    colours = [f"#11223{digit}" for digit in range(8)]
    words = ["--vary", f"colour.leaf={','.join(colours)}", "--vary", "leaf.length=301,302,699"]
    table(*SMALL, *words, "--jobs", "1", "--show", "leaves", "--chart", str(tmp_path / "a.svg"))
    texts = set(texts_in(tmp_path / "a.svg"))
    assert texts & {*colours, "301", "302", "699"} == {*colours, "301", "699"}


def test_a_chart_keeps_to_a_minimum_font_size(table, tmp_path):
    chart = ["--chart", str(tmp_path / "a.svg"), "--min-font", "12"]
    table(*SMALL, "--seeds", "2", "--jobs", "1", *chart)
    assert min(font_sizes_in(tmp_path / "a.svg")) == 12


@pytest.mark.parametrize("name", ["a.svg", "a.pdf", "a.tif"])
def test_a_chart_is_stamped_and_needs_neither_blender_nor_an_import_of_matplotlib(tmp_path, name):
    script = (
        "import sys, lgrow_addon.charting as charting; charting.has_blender = lambda: False; "
        "from lgrow_addon.cli import main; assert main(sys.argv[1:]) == 0; "
        "assert not {'bpy', 'matplotlib'} & set(sys.modules)"
    )
    words = [*SMALL, "--vary", "leaf.length=300,600", "--jobs", "1", "--chart", tmp_path / name]
    subprocess.run([sys.executable, "-c", script, *words], cwd=ROOT, check=True)
    assert stamp_in(tmp_path / name)["vary"] == ["leaf.length=300,600"]
    if name != "a.svg":
        picture = page_pixels(tmp_path / name, 200) if name == "a.pdf" else pixels(tmp_path / name)
        assert (picture[:50] < 100).any()  # the title


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((), "nothing to sweep"),
        (("--vary", "leaf.lenght=1,2"), r"--vary: .*Did you mean leaf\.length"),
        (("--vary", "leaf.length=300,-1"), "--vary: leaf.length: -1 is not allowed"),
        (("--vary", "leaf.length=300,,400"), "write KEY=A,B,C"),
        (("--vary", "leaf.length=[300,400"), "write KEY=A,B,C"),
        (("--vary", "leaf.length"), "write KEY=A,B,C"),
        (("--vary", "apex.plastochron=2,5,3,5"), "5 is listed twice.*decimal point"),
        (("--vary", "plant.days=5", "--vary", "Plant.Days=6"), "given twice"),
        (("--vary", "title==1+1,b"), "not a parameter"),
        (("--seeds", "0"), "--seeds 0 is not allowed"),
        (("--seeds", "2", "--seed", "2147483647"), "seed 2147483648 is not allowed"),
        (("--seeds", "60000", "--vary", "plant.days=5,6"), "120,000 runs are over the limit"),
        (("--seeds", "2", "--jobs", "0"), "--jobs 0 is not allowed"),
        (("--seeds", "2", "--day", "10"), "day 10 is outside the run"),
        (("--seeds", "2", "--chart", "runs.xlsx"), r"must end in \.tif, \.png, \.pdf or \.svg"),
        (("--seeds", "2", "--min-font", "9"), "--min-font is a setting of the chart"),
        (("--seeds", "2", "--chart", "a.svg", "--min-font", "0"), "1 to 72 pt"),
        (("--seeds", "2", "--show", "leaves"), "Add --chart"),
        (("--seeds", "2", "--chart", "a.svg", "--show", "leafs"), "Did you mean leaves"),
        (
            ("--vary", "plant.days=9,5", "--day", "7", "--jobs", "2", "--chart", "a.svg"),
            "the run with plant.days=5: day 7 is outside",
        ),
    ],
)
def test_bad_input_gets_one_message_and_no_output(capsys, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    assert main([*SMALL, *words]) == 2
    printed = capsys.readouterr()
    (complaint,) = [line for line in printed.err.splitlines() if not line.startswith("[")]
    assert re.search(message, complaint)
    assert (printed.out, list(tmp_path.iterdir())) == ("", [])


@pytest.mark.skipif(os.name == "nt", reason="needs process groups")
def test_ctrl_c_stops_every_worker():
    command = [sys.executable, "-m", "lgrow_addon", *SMALL, "--seeds", "2000", "--jobs", "2"]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell's background job would hand down its deafness to Ctrl+C.
    options["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, cwd=ROOT, text=True, start_new_session=True, **options) as sweep:
        assert "1/2000" in sweep.stderr.readline()
        os.killpg(sweep.pid, signal.SIGINT)
        out, err = sweep.communicate(timeout=60)
    assert (sweep.returncode, out, err) == (130, "", "lgrow: interrupted; no file was written.\n")
    with pytest.raises(ProcessLookupError):
        os.killpg(sweep.pid, 0)


def test_the_example_prints_54_runs_and_their_similarity():
    coarse = ["--set", "signal.unit=5", "--set", "signal.sections=4"]
    command = [sys.executable, ROOT / "examples" / "autoregulation.py", *coarse]
    env = {**os.environ, "PYTHONPATH": str(ROOT)}
    out = subprocess.run(command, env=env, capture_output=True, text=True, check=True).stdout
    runs = [line.split() for line in out.splitlines() if line.startswith(("true", "false"))]
    assert len({tuple(run[:4]) for run in runs}) == 54
    for *_, on_10, similar_10, _, on_16, similar_16, _ in runs:
        assert int(similar_10) == round(100 * (26 - int(on_10)) / (26 - 2))
        assert int(similar_16) == round(100 * (141 - int(on_16)) / (141 - 49))
    assert out.count(" of 27") == 4


def test_a_trees_sweep_has_its_descriptors_and_charts_those_that_are_empty(table, tmp_path):
    words = ["apple-fuji", "--set", "plant.days=700", "--day", "300", "700"]
    chart = ["--chart", str(tmp_path / "a.svg"), "--show", "branch_inclination_deg"]
    young, soft, _, stiff = table("sweep", *words, "--vary", "wood.young_modulus=1,7", *chart)
    assert (young["shoots"], young["long_branches"], young["branch_length_mm"]) == ("1", "0", "")
    assert float(soft["branch_inclination_deg"]) > float(stiff["branch_inclination_deg"])
    assert "branch_inclination_deg" in (tmp_path / "a.svg").read_text()
    assert table("measure", *words, "--by", "order")[0]["day"] == "700"


def test_the_sensitivity_example_ranks_seven_parameters(tmp_path):
    quick = ["--seeds=1", "--jobs=1", "--set=plant.days=640", "--set=wood.step=30"]
    command = [sys.executable, ROOT / "examples" / "sensitivity.py", "--figure", tmp_path / "a.png"]
    env = {**os.environ, "PYTHONPATH": str(ROOT)}
    out = subprocess.run(
        command + quick, env=env, capture_output=True, text=True, check=True
    ).stdout
    rows = [line.split() for line in out.splitlines()[3:]]
    assert sorted(len(row[6:]) for row in rows) == [3, 4, 5, 6, 6, 6, 7]
    variations = [float(row[4]) for row in rows]
    assert variations == sorted(variations, reverse=True)
    assert variations[0] > 5
    assert Image.open(tmp_path / "a.png").size == (900, 450)
