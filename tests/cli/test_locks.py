"""Two runs never write the same files, and no lock outlasts its run."""

import subprocess
import sys
from contextlib import ExitStack, nullcontext
from pathlib import Path

import pytest
from other_run import REFUSAL, other_run

from lgrow_addon import LGrowError
from lgrow_addon.cli import main
from lgrow_addon.formats.disk.locks import lock_output

WHOLE = ()


@pytest.mark.parametrize(
    ("first", "second", "refused"),
    [
        (WHOLE, WHOLE, True),
        (WHOLE, [range(5, 10)], True),
        ([range(5, 10)], WHOLE, True),
        ([range(5, 10)], [range(9, 12)], True),
        ([range(5, 10)], [range(10, 15)], False),
        (["a.png"], WHOLE, True),
        (["a.png"], ["A.png"], True),
        (["a.png"], ["b.png"], False),
    ],
)
def test_runs_share_a_folder_only_if_their_files_differ(tmp_path, first, second, refused):
    folder = tmp_path / "new" / "out"
    with other_run(folder, *first):
        outcome = pytest.raises(LGrowError, match=REFUSAL) if refused else nullcontext()
        with outcome, lock_output(folder, *second):
            pass
        with pytest.raises(LGrowError, match=REFUSAL), lock_output(folder, *first):
            pass
    assert list(tmp_path.iterdir()) == []


def test_one_process_is_refused_too_by_any_path_to_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with lock_output(tmp_path), pytest.raises(LGrowError, match=REFUSAL), lock_output(Path()):
        pass


def test_a_killed_run_leaves_no_lock_and_the_next_one_no_file(tmp_path):
    with other_run(tmp_path) as process:
        process.kill()
    with lock_output(tmp_path):
        assert [path.name for path in tmp_path.iterdir()] == [".lgrow-lock"]
    assert list(tmp_path.iterdir()) == []


def test_shards_that_come_and_go_never_refuse_each_other(tmp_path):
    script = (
        "import sys, pathlib; from lgrow_addon.formats.disk.locks import lock_output\n"
        "n = int(sys.argv[2]); print(flush=True); sys.stdin.read()\n"
        "for _ in range(50):\n"
        "    with lock_output(pathlib.Path(sys.argv[1]), range(n, n + 1)): pass"
    )
    given = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "cwd": Path(__file__).parents[2]}
    with ExitStack() as stack:
        commands = ([sys.executable, "-c", script, tmp_path, str(n)] for n in range(3))
        shards = [stack.enter_context(subprocess.Popen(each, **given)) for each in commands]
        for shard in shards:
            shard.stdout.readline()
        for shard in shards:
            shard.stdin.close()
    assert ([shard.returncode for shard in shards], list(tmp_path.iterdir())) == ([0] * 3, [])


def test_a_second_fit_to_the_same_file_is_refused(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("data.csv").write_text("day,height (mm)\n3,20\n4,29\n5,43\n")
    fit = ["fit", "maize", "data.csv", "--adjust", "leaf.length", "-o"]
    with other_run(tmp_path / "out", "a.toml"):
        assert [main([*fit, name]) for name in ("out/a.toml", "out/b.toml")] == [2, 0]
    assert f"a.toml: {REFUSAL}" in capsys.readouterr().err
    assert {path.name for path in Path("out").iterdir()} == {
        "b.toml",
        "b-fit.svg",
        "b-residuals.csv",
    }
