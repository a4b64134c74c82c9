"""However a set is made, and whatever is killed meanwhile, its files are the same."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import pytest
from image_sets import contents, differing
from other_run import REFUSAL, other_run

from lgrow_addon import LGrowError
from lgrow_addon.cli import main
from lgrow_addon.scene import Dataset

ROOT = Path(__file__).parents[2]
COUNT = 24
SETTINGS = [
    "maize",
    "medicago",
    "--size",
    "48x32",
    "--look",
    "flat",
    "--series",
    "2",
    "--seed",
    "5",
]
SETTINGS += ["--ages", "8-14", "--yolo", "pose"]


def words(folder, *more, count=COUNT):
    return ["dataset", *SETTINGS, "--count", str(count), "-o", str(folder), *map(str, more)]


def started(stack, *command):
    """A Python process that is ended with the stack."""
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    process = stack.enter_context(subprocess.Popen([sys.executable, "-m", *command], env=env))
    stack.callback(process.kill)
    return process


def wait_for(condition):
    deadline = time.monotonic() + 180
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def records(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("records/*.json")}


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("alone")
    assert main(words(folder)) == 0
    return folder


@pytest.fixture
def copy(alone, tmp_path):
    return shutil.copytree(alone, tmp_path / "copy")


def test_two_shards_merge_into_the_same_set_and_not_before_both_are_there(alone, tmp_path, capsys):
    a, b, whole = (str(tmp_path / name) for name in ("a", "b", "whole"))
    assert main(words(b, "--shard", "1/2")) == 0
    assert main(["merge", b, "-o", whole]) == 2
    assert "12 of the 24 images are missing or damaged: 0 to 11" in capsys.readouterr().err
    assert not Path(whole).exists()
    assert main(["dataset", "--recipe", f"{b}/recipe.json", "-o", a, "--shard", "2/2"]) == 0
    assert main(["merge", a, b, "-o", whole]) == 0
    assert differing(alone, Path(whole)) == []


def test_a_cluster_that_loses_a_busy_worker_makes_the_same_set(alone, tmp_path):
    import distributed

    folder, card = tmp_path / "set", tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        started(stack, "dask", "scheduler", *local, "--port", "0", "--scheduler-file", card)
        wait_for(lambda: card.is_file() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        worker = ["dask", "worker", address, *local, "--nthreads", "1", "--no-nanny"]
        workers = [started(stack, *worker, "--name", name) for name in "ab"]
        client = stack.enter_context(distributed.Client(address, set_as_default=False))
        client.wait_for_workers(2, timeout=120)
        (doomed,) = (k for k, v in client.scheduler_info()["workers"].items() if v["name"] == "a")
        run = started(stack, "lgrow_addon", *words(folder, "--scheduler", address))
        wait_for(lambda: records(folder) and client.processing()[doomed])
        workers[0].send_signal(signal.SIGKILL)
        assert len(records(folder)) < COUNT
        assert run.wait(180) == 0
        assert len(client.nthreads()) == 1
    assert differing(alone, folder) == []


def test_a_killed_run_resumes_with_nothing_lost_or_made_twice(alone, tmp_path):
    with ExitStack() as stack:
        started(stack, "lgrow_addon", *words(tmp_path))
        wait_for(lambda: len(records(tmp_path)) > 14)
    before = records(tmp_path)
    assert len(before) < COUNT
    assert main(words(tmp_path)) == 0
    assert records(tmp_path).items() > before.items()
    assert differing(alone, tmp_path) == []


def test_only_images_with_a_missing_or_cut_file_are_made_again(alone, copy):
    before = records(copy)
    (copy / "images" / "000003.png").unlink()
    (copy / "depth" / "000010.tif").write_bytes(b"")
    (copy / "records" / "000021.json").write_text('{"format":1,')
    assert main(words(copy)) == 0
    again = {name for name, moment in records(copy).items() if moment != before[name]}
    assert again == {"000003.json", "000010.json", "000021.json"}
    assert differing(alone, copy) == []


def test_a_larger_count_adds_to_a_set(alone, copy):
    assert main(words(copy, count=COUNT + 1)) == 0
    old, new = (json.loads((each / "annotations.json").read_text()) for each in (alone, copy))
    assert new["images"][:-1] == old["images"]
    assert new["annotations"][: len(old["annotations"])] == old["annotations"]


@pytest.mark.parametrize(
    ("more", "said"),
    [
        (["--seed", "6"], "another recipe, which differs in seed"),
        (["--set", "camera.fov=30"], "differs in camera.fov"),
        (["--count", "10"], "a count of 10 would leave out"),
        (["--count", "2000000"], "from 1 to 1,000,000"),
        (["--shard", "3/2"], "shard: 3 is not allowed"),
        (["--ages", "8-90"], "day 90 is past the end"),
        (["--background", "nowhere"], "nowhere: cannot be read"),
        (["--scheduler", " "], "the address is empty"),
    ],
)
def test_a_run_that_is_refused_says_why_and_leaves_the_set_as_it_was(alone, capsys, more, said):
    before = contents(alone)
    assert main(words(alone, *more)) == 2
    assert said in capsys.readouterr().err
    assert contents(alone) == before


def test_a_folder_of_someone_elses_images_is_left_alone(tmp_path, capsys):
    (tmp_path / "images").mkdir()
    assert main(words(tmp_path)) == 2
    assert "already holds images" in capsys.readouterr().err
    assert [path.name for path in tmp_path.rglob("*")] == ["images"]


def test_a_running_shard_keeps_out_all_but_the_other_shards(alone, tmp_path, capsys):
    with other_run(tmp_path, range(COUNT // 2)):
        assert main(words(tmp_path, "--shard", "1/2")) == 0
        for refused in (
            words(tmp_path),
            words(tmp_path, "--shard", "2/2"),
            ["merge", str(tmp_path)],
        ):
            assert (main(refused), REFUSAL in capsys.readouterr().err) == (2, True)
    assert main(words(tmp_path, "--shard", "2/2")) == 0
    assert differing(alone, tmp_path) == []


def test_a_shard_of_another_set_that_began_on_an_empty_folder_is_refused(alone, tmp_path):
    def fill(*_):
        shutil.copytree(alone, tmp_path, dirs_exist_ok=True)

    other = Dataset("maize", size=(16, 16), look="flat")
    with pytest.raises(LGrowError, match="another recipe"):
        other.write(tmp_path, 2, shard=(0, 2), progress=fill)
    assert differing(alone, tmp_path) == []
