"""A set's recipe.json, its backgrounds and its shards."""

import json
import shutil
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from PIL import Image

from lgrow_addon import LGrowError, Plot, load_preset, preset_names
from lgrow_addon.engine.datasets.conditions import USUAL
from lgrow_addon.engine.datasets.recipe import Subject, image_spec_of
from lgrow_addon.workflows.datasets.backgrounds import find_backgrounds, unchanged_contents
from lgrow_addon.workflows.datasets.folder import shard_numbers
from lgrow_addon.workflows.datasets.recipe_file import (
    differences,
    digest,
    from_text,
    job_for,
    read_job,
    to_text,
)
from lgrow_addon.workflows.datasets.request import add_variation, conditions_with, recipe_for

MAIZE = [Subject(load_preset("maize"))]
TEXT = to_text(job_for(recipe_for(MAIZE), 10))


# These shares, once rounded, do not add up to 1.
@example(name="maize", plot=None, seed=0, when={}, fov=30, splits=[14, 26, 48])
@given(
    name=st.sampled_from(preset_names()),
    plot=st.sampled_from(
        [None, Plot(rows=2, plants_per_row=3), Plot(rows=1, plants_per_row=4, stagger=2)]
    ),
    seed=st.integers(0, 10**6),
    when=st.sampled_from([{}, {"days": [1, 2.5]}, {"ages": (1, 3), "series": 3}]),
    fov=st.sampled_from([30, {"between": [10, 50]}, {"mean": 30, "sd": 4}, {"one_of": [20, 30]}]),
    splits=st.lists(st.integers(1, 99), min_size=1, max_size=3),
)
def test_a_recipe_read_back_is_the_same_recipe(name, plot, seed, when, fov, splits):
    conditions = conditions_with(USUAL, {"camera.fov": fov}, "")
    subjects = [Subject(add_variation(load_preset(name)), plot)]
    recipe = recipe_for(subjects, seed=seed, conditions=conditions, splits=splits, **when)
    again = from_text(to_text(job_for(recipe, 10)), "").recipe
    assert (differences(recipe, again), digest(again)) == ([], digest(recipe))
    assert again.subjects[0].preset.values == recipe.subjects[0].preset.values
    assert again.conditions.drawn(seed).camera.fov == conditions.drawn(seed).camera.fov


def test_a_recipe_of_format_1_still_opens():
    job = read_job(Path(__file__).with_name("recipe-format-1.json"))
    spec = image_spec_of(job.recipe, 7)
    assert (job.count, job.yolo, job.recipe.size) == (40, "pose", (320, 240))
    assert (spec.individual, spec.view, spec.step, spec.subject.plot.rows) == (1, "top", 0, 2)
    assert job.recipe.conditions.distributions["camera.fov"].between == (25, 30)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"format": 2}, "format 2 is not one"),
        ({"size": [9000, 10]}, "size: 9000 is not allowed"),
        ({"plants": 3}, "not laid out as a recipe"),
        ({"views": ["front"]}, "view: 'front' is unknown"),
        ({"conditions": {"camera.fob": 3}}, "Did you mean"),
        ({"serie": 3}, "Did you mean series"),
        ({"points": "false"}, "points: give true or false"),
    ],
)
def test_a_mistake_in_a_recipe_is_named(change, said):
    with pytest.raises(LGrowError, match=f"^mine.json: .*{said}"):
        from_text(json.dumps(json.loads(TEXT) | change), "mine.json")


@given(st.integers(1, 500), st.integers(1, 40), st.integers(0, 1))
def test_shards_counted_from_0_or_1_hold_every_image_once(count, shards, first):
    parts = [shard_numbers(count, (index, shards)) for index in range(first, first + shards)]
    assert sorted(number for part in parts for number in part) == list(range(count))
    assert max(map(len, parts)) - min(map(len, parts)) <= 1


@pytest.fixture
def pictures(tmp_path):
    names = ["SideView1.JPG", "top/a.png", "desktop.webp", ".hidden.png"]
    for shade, name in enumerate(names):
        (path := tmp_path / "pictures" / name).parent.mkdir(parents=True, exist_ok=True)
        Image.new("RGB", (8, 8), (50 * shade, 0, 0)).save(path)
    (tmp_path / "pictures" / "notes.txt").write_text("bench 3")
    return tmp_path / "pictures"


def test_a_background_named_for_a_view_is_kept_to_it(pictures):
    recipe = recipe_for(MAIZE, backgrounds=find_backgrounds([pictures]))
    specs = [image_spec_of(recipe, number) for number in range(60)]
    assert {(spec.view, spec.background.name) for spec in specs} == {
        ("side", "SideView1.JPG"),
        ("top", "top/a.png"),
        ("side", "desktop.webp"),
        ("top", "desktop.webp"),
    }


def test_backgrounds_may_move_but_not_change(pictures, tmp_path):
    folders = pictures, shutil.copytree(pictures, tmp_path / "moved")
    here, there = (recipe_for(MAIZE, backgrounds=find_backgrounds([each])) for each in folders)
    assert digest(here) == digest(there) != digest(recipe_for(MAIZE))
    Image.new("RGB", (9, 9)).save(here.backgrounds[0].path)
    with pytest.raises(LGrowError, match="has changed since the recipe was made"):
        unchanged_contents(here.backgrounds[0])
