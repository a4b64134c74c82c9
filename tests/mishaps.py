"""Run a command over its own earlier files, in a process to which one mishap after another happens.

A limit on a file's size stands in for a full disk: a write stops part of the way, and then fails.
"""

import ctypes
import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

import pytest

resource = pytest.importorskip("resource")
_MARK = "\nreport: "
_KEPT = ".lgrow-unfinished"  # so that a render can resume


@contextmanager
def disk_full_at(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def files_in(folder):
    paths = (path for path in folder.rglob("*") if path.is_file() and _KEPT not in path.parts)
    return {str(path.relative_to(folder)): path.read_bytes() for path in paths}


def _heed_permissions():
    """Root ignores them, until it gives up Linux's CAP_DAC_OVERRIDE."""
    if os.geteuid() == 0:
        libc, head, sets = (
            ctypes.CDLL(None),
            (ctypes.c_uint32 * 2)(0x20080522),
            (ctypes.c_uint32 * 6)(),
        )
        assert libc.capget(head, sets) == 0
        sets[0], sets[1] = sets[0] & ~2, sets[1] & ~2
        assert libc.capset(head, sets) == 0


def _suffer(folder, last, replaced, words):
    from lgrow_addon.cli import main

    armed = []

    def on_rename(event, arguments):
        if armed and event == "os.rename" and armed[0][1](Path(arguments[1])):
            signal.raise_signal(armed.pop()[0])

    def run(mishap):
        with Path(os.devnull).open("w") as sink, redirect_stdout(sink):
            status = main(words)
        now = files_in(folder)
        changed = [name for name in {*old, *now} if old.get(name) != now.get(name)]
        left = [path.name for path in Path(os.environ["TMPDIR"]).glob("lgrow-*")]
        print(_MARK + json.dumps([mishap, status, changed + left]), file=sys.stderr, flush=True)

    old = {}
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.addaudithook(on_rename)
    run("none")
    paths = [path for each in replaced for path in folder.rglob(each) if path.is_file()]
    for path in (paths := [path for path in paths if path.name != "recipe.json"]):
        path.write_bytes(path.read_bytes() + b" as it was")
    old = files_in(folder)
    (folder.parent / "old.json").write_text(json.dumps({k: v.hex() for k, v in old.items()}))
    with disk_full_at(half := max(path.stat().st_size for path in paths) // 2):
        run("full disk")
    for mishap, path in (
        ("read-only folder", (folder / last).parent),
        ("read-only", folder / last),
    ):
        path.chmod((mode := path.stat().st_mode) & ~0o222)
        run(mishap)
        path.chmod(mode)
    armed.append((signal.SIGTERM, lambda path: path.suffix == ".part" or path in paths))
    run("SIGTERM")
    armed.append((signal.SIGINT, lambda path: path == folder / last))
    run("SIGINT")
    # This signal kills in the middle of a write. Should another process do the writing, SIGKILL.
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    with disk_full_at(half):
        main(words)
    armed.append((signal.SIGKILL, lambda path: path.suffix == ".part"))
    main(words)


def check_no_damage(tmp_path, words, last, *replaced):
    """`words` write in the folder `out`, where the file `last` is the last to take its name.

    `replaced` has patterns for those that the command writes anew, if not all.
    """
    (scratch := tmp_path / "tmp").mkdir()
    env = {
        "TMPDIR": str(scratch),
        "PYTHONPATH": str(Path(__file__).parents[1]),
        "LGROW_OPENGL": "0",
    }
    command = [sys.executable, "-B", __file__, last, " ".join(replaced) or "*", *words]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | env, capture_output=True, text=True, timeout=300
    )
    assert done.returncode in (-signal.SIGXFSZ, -signal.SIGKILL), done.stderr
    outcomes, (said, *others) = {}, done.stderr.split(_MARK)
    for text in others:
        report, _, later = text.partition("\n")
        mishap, status, changed = json.loads(report)
        lines = [line for line in said.splitlines() if line[:1] != "[" and "OpenGL" not in line]
        outcomes[mishap], said = (status, changed, lines), later
    assert outcomes.pop("none")[0] == 0
    for mishap, expected, cause in (
        ("full disk", 2, "File too large"),
        ("read-only folder", 2, "Permission denied"),
        ("read-only", 2, f"{last}: is read-only"),
        ("SIGTERM", 130, "interrupted"),
        ("SIGINT", 130, "interrupted"),
    ):
        status, changed, lines = outcomes[mishap]
        assert (mishap, status, changed, lines[1:]) == (mishap, expected, [], [])
        assert cause in lines[0]
        assert status == 130 or lines[0].startswith(("lgrow: out/", "lgrow: image 0: "))
    left = files_in(tmp_path / "out").items()  # by a killed run, until the next one
    named = {k: v.hex() for k, v in left if not k.endswith((".part", ".lgrow-lock"))}
    assert named == json.loads((tmp_path / "old.json").read_text())


if __name__ == "__main__":
    _heed_permissions()
    _suffer(Path("out").resolve(), sys.argv[1], sys.argv[2].split(), sys.argv[3:])
