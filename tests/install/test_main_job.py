"""The README's first command, from an installed LGrow and far from any checkout.

`--installed` says where it came from. For the zip, pytest itself runs inside the executable.
"""

import csv
import json
import os
import subprocess
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

import bpy
import openpyxl
import pytest
from film_frames import film_frame
from pictures import film_facts, green, stamp_in

import lgrow_addon

TRIO = ["medicago", "medicago-low-p", "medicago-low-n"]
WHERE = """
import json, sys
from importlib import import_module
print("where:", json.dumps([import_module({!r}).__file__, sys.path]))
"""


@pytest.fixture
def source(request):
    return request.config.getoption("installed")


@pytest.fixture
def run(tmp_path):
    def run(*command, status=0):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=600)
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def lgrow(source, run):
    script = Path(sysconfig.get_path("scripts"), "lgrow")
    program = [bpy.app.binary_path, "--command", "lgrow"] if source == "zip" else [script]
    return lambda *words, status=0: run(*program, *words, status=status)


def test_the_command_and_these_tests_import_the_installed_copy_and_see_no_checkout(source, run):
    if source == "zip":
        home = Path(os.environ["BLENDER_USER_RESOURCES"], "extensions", "user_default", "lgrow")
        script = WHERE.format("bl_ext.user_default.lgrow.lgrow_addon")
        printed = run(bpy.app.binary_path, "--background", "--python-expr", script).stdout
    else:
        home = Path(sysconfig.get_path("purelib"))
        printed = run(sys.executable, "-c", WHERE.format("lgrow_addon")).stdout
        origin = json.loads(distribution("lgrow").read_text("direct_url.json"))
        assert (
            origin.get("vcs_info", {}).get("vcs", Path(origin["url"]).suffix)
            == ({"git": "git", "wheel": ".whl"}[source])
        )
    file, path = json.loads(printed.partition("where:")[2].splitlines()[0])
    assert Path(file) == Path(lgrow_addon.__file__) == home / "lgrow_addon" / "__init__.py"
    assert {Path(each) for each in path + sys.path if Path(each, "lgrow_addon").exists()} == {home}


def test_the_first_command_gives_two_films_in_which_the_plants_grow(lgrow, tmp_path):
    lgrow(
        "render",
        *TRIO,
        "--camera",
        "grow",
        "-o",
        "out",
        "--size",
        "320x160",
        "--frames-per-day",
        "0.1",
    )
    films = sorted((tmp_path / "out").iterdir())
    assert [film.name for film in films] == ["side.mp4", "top.mp4"]
    assert films[0].read_bytes() != films[1].read_bytes()
    for film in films:
        assert film_facts(film) == (320, 160, 5)  # days 0, 10, 20, 30 and 40
        assert [plant["preset"] for plant in stamp_in(film)["plants"]] == TRIO
        areas = [green(film_frame(film, frame, tmp_path / "f.png")).sum() for frame in (0, 1, 4)]
        assert 0 == areas[0] < 20 < min(areas[1:])


def test_it_lists_the_presets_and_refuses_another(lgrow):
    names = {line.split()[0] for line in lgrow("presets").stdout.splitlines()}
    assert names >= {*TRIO, "maize", "canola", "arabidopsis", "soybean-bragg", "apple-fuji"}
    assert "Did you mean" in lgrow("measure", "medic", status=2).stderr


def test_it_measures_a_preset_and_a_workbook_that_it_wrote_and_a_user_filled_in(lgrow, tmp_path):
    def leaves(preset):
        (plant,) = csv.DictReader(lgrow("measure", preset, "--by", "plant").stdout.splitlines())
        return int(plant["leaves"])

    lgrow("export", "medicago", "-o", "mine.xlsx")
    book = openpyxl.load_workbook(tmp_path / "mine.xlsx")
    (row,) = (row for row in book["Values"].iter_rows() if row[0].value == "branch.enabled")
    row[-1].value = "no"
    book.save(tmp_path / "mine.xlsx")
    assert leaves("medicago") == 35
    assert leaves("mine.xlsx") == 11  # the paper's m1 to m11


def test_it_charts_a_sweep_as_a_pdf(lgrow, tmp_path):
    lgrow("sweep", "maize", "--vary", "plant.days=5,9", "--chart", "runs.pdf")
    assert stamp_in(tmp_path / "runs.pdf")["vary"] == ["plant.days=5,9"]
