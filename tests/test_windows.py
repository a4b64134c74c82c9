"""What differs on Windows, as far as it can be read from the source or brought about here."""

import ast
import errno
from pathlib import Path

import numpy as np
import pytest
from import_graph import MODULES

from lgrow_addon import LGrowError, load_preset, save_preset
from lgrow_addon.cli import main
from lgrow_addon.cli.arguments import expand_patterns
from lgrow_addon.engine.display.coloured_mesh import _split_by_organ
from lgrow_addon.engine.plant.meshes import BoundMesh
from lgrow_addon.formats.disk import atomic

TAKE_A_CLASS = {"add_argument", "cast", "defaultdict", "isinstance", "map", "option"}
C_LONGS = {"np.int_", "np.long", "np.uint", "np.ulong"}
POSIX_MODULES = {"fcntl", "grp", "pty", "pwd", "resource", "termios"}
NOT_YET = (".digitised.", ".mtg.", ".rsml.", ".vlab.")


def calls_in(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            yield node, ast.unparse(node.func).rpartition(".")[2]


def default_integers(tree):
    """Each `int` that is given as a dtype. Under numpy 1 on Windows it has 32 bits."""
    for call, name in calls_in(tree):
        banned = C_LONGS if name in TAKE_A_CLASS else {*C_LONGS, "int", "'int'"}
        given = (*call.args, *(each.value for each in call.keywords))
        yield from (each for each in given if ast.unparse(each) in banned)


def default_encodings(tree):
    """Each file or pipe that is opened as text in the system's code page."""
    for call, name in calls_in(tree):
        modes = [str(each.value) for each in call.args if isinstance(each, ast.Constant)]
        named, function = {each.arg for each in call.keywords}, ast.unparse(call.func)
        opens = name in ("open", "fdopen") and function not in (
            "os.open",
            "archive.open",
            "av.open",
        )
        opens |= name.endswith("TemporaryFile") and bool(modes)
        text = (
            (opens and "b" not in "".join(modes))
            or function.endswith((".read_text", ".write_text"))
            or (function.startswith("subprocess.") and "text" in named)
        )
        if text and "encoding" not in named:
            yield call


def posix_imports(tree):
    """Each module that Windows lacks, and that is imported on every system."""
    for node in tree.body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = {getattr(node, "module", ""), *(each.name for each in node.names)}
            if names & POSIX_MODULES:
                yield node


@pytest.mark.parametrize(
    ("rule", "bad", "good"),
    [
        (default_integers, "x.astype(int)", "x.astype(np.int64)"),
        (default_integers, "np.zeros(3, dtype=int)", "map(int, x)"),
        (default_integers, "np.array(x, np.int_)", "isinstance(x, int)"),
        (default_encodings, "path.open('w')", "path.open('wb')"),
        (default_encodings, "path.read_text()", "path.read_text(encoding='utf-8')"),
        (default_encodings, "subprocess.run(x, text=True)", "subprocess.run(x)"),
        (posix_imports, "import fcntl", "if posix:\n import fcntl"),
    ],
)
def test_each_rule_tells_a_bad_line_from_a_good_one(rule, bad, good):
    assert [len(list(rule(ast.parse(line)))) for line in (bad, good)] == [1, 0]


@pytest.mark.parametrize("rule", [default_integers, default_encodings, posix_imports])
def test_the_source_keeps_the_rule(rule):
    found = [
        f"{path}:{node.lineno}"
        for module, path in MODULES.items()
        if not any(part in module for part in NOT_YET)
        for node in rule(ast.parse(path.read_text(encoding="utf-8")))
    ]
    assert found == []


def test_a_large_plants_triangles_keep_their_organs_with_32_bit_rows():
    count = 50_000  # whose square is over 2**31
    rows = np.arange(count, dtype=np.int32)
    triangles = np.tile(rows[-1], (1, 3))
    mesh = BoundMesh(rows, np.zeros((count, 3)), np.zeros((count, 3)), np.zeros(count), triangles)
    sources, organs, _ = _split_by_organ(mesh, rows)
    assert (sources.tolist(), organs.tolist()) == ([count - 1], [count - 1])


@pytest.fixture
def windows(monkeypatch, tmp_path):
    monkeypatch.setattr(atomic, "WINDOWS", True)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["12:30.toml", "a?.toml", "AUX.toml", "con/a.toml", "a./b.toml"])
def test_a_name_that_windows_forbids_is_refused_there(windows, name):
    with pytest.raises(LGrowError, match="Windows allows no name"):
        save_preset(load_preset("maize"), name)
    save_preset(load_preset("maize"), allowed := f"../{Path.cwd().name}/aux1 control.toml")
    assert [path.name for path in Path().iterdir()] == [Path(allowed).name]


def test_a_drive_that_is_not_there_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("os.path.lexists", lambda _: False)
    with pytest.raises(LGrowError, match="no such drive"):
        save_preset(load_preset("maize"), tmp_path / "a.toml")


@pytest.mark.parametrize("refusals", [2, 100])
def test_a_file_that_is_open_elsewhere_is_waited_for_briefly(
    windows, monkeypatch, capsys, refusals
):
    left, replace = list(range(refusals)), Path.replace

    def held_open(source, target):
        if left:
            raise PermissionError(errno.EACCES, f"Access is denied, {left.pop()}")
        return replace(source, target)

    Path("a.toml").write_text("old")
    monkeypatch.setattr(Path, "replace", held_open)
    monkeypatch.setattr(atomic, "_WAITS", [0] * 5)
    status = main(["export", "maize", "-o", "a.toml"])
    advised = "Close it in any other program" in capsys.readouterr().err
    outcome = (status, advised, Path("a.toml").read_text() == "old")
    assert outcome == ((0, False, False) if refusals == 2 else (2, True, True))


def test_patterns_and_the_home_folder_need_no_shell(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    for name in ("[b]2.toml", "[b]1.toml"):
        assert main(["export", "maize", "--set", "plant.days=3", "-o", f"~/{name}"]) == 0
    assert main(["chart", "[b]?.toml", "-o", "a.svg"]) == 0
    words = ["*.toml", "*.mtg", "title=*", "-o", "*"]
    assert expand_patterns(words) == ["[b]1.toml", "[b]2.toml", *words[1:]]
