"""Have a second Blender write a file, from arrays that are sent to `worker_script.py`."""

import io
import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import bpy
import numpy as np
from numpy.typing import NDArray

from ...engine.animation.export_scene import ExportScene
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ...formats.disk.staging import staged_file
from ...formats.disk.truncation import check_finished, check_room
from ...formats.exports import stamp_of

_SCRIPT = Path(__file__).with_name("worker_script.py")
_POLL_SECONDS = 0.05


def _send(pipe: IO[bytes], values: NDArray[Any]) -> None:
    packed, kind = io.BytesIO(), values.dtype.kind
    np.save(packed, values.astype(f"{kind}4") if kind in "if" else values)
    pipe.write(packed.tell().to_bytes(8, "little") + packed.getvalue())
    pipe.flush()


@contextmanager
def _ignore_sigpipe() -> Iterator[None]:
    """Blender, unlike Python, dies if it writes to a process that has ended."""
    number = getattr(signal, "SIGPIPE", None)
    before = number and signal.signal(number, signal.SIG_IGN)
    try:
        yield
    finally:
        if number:
            signal.signal(number, before or signal.SIG_DFL)


@contextmanager
def _run_worker(job: Path, log: Path) -> Iterator["subprocess.Popen[bytes]"]:
    if bpy.app.binary_path:
        program = [bpy.app.binary_path, "--background", "--factory-startup", "--python"]
    else:
        program = [sys.executable, "-P"]  # or this folder's modules would hide Python's own
    env = {**os.environ, "TMPDIR": str(job.parent), "TEMP": str(job.parent)}
    with log.open("wb") as sink:
        streams: Any = {"stdin": subprocess.PIPE, "stdout": subprocess.DEVNULL, "stderr": sink}
        process = subprocess.Popen([*program, _SCRIPT, "--", job], env=env, **streams)
    try:
        yield process
    finally:
        process.kill()
        with suppress(OSError):
            process.communicate()


def write_steps(
    export_scene: ExportScene,
    path: Path,
    details: dict[str, Any],
    arrays: Iterable[Progress | NDArray[Any]],
) -> Steps[None]:
    """Start a job with some `details`, and send it `arrays`. Closed early, it writes nothing."""
    with staged_file(path) as draft:
        job, log = draft.with_name("job"), draft.with_name("log")
        task = {
            "path": str(draft),
            "stamp": stamp_of(export_scene, path),
            "first": export_scene.first_frame,
            "last": export_scene.first_frame + export_scene.frames - 1,
            "rate": export_scene.frames_per_second,
        }
        job.write_text(json.dumps(task | details), encoding="utf-8")
        progress = Progress("Writing", 0, 1)
        with _ignore_sigpipe(), _run_worker(job, log) as process:
            assert process.stdin
            with suppress(OSError):  # it has stopped, and its log says why
                for each in arrays:
                    if isinstance(each, Progress):
                        yield (progress := each)
                    else:
                        _send(process.stdin, each)
            while process.poll() is None:
                yield progress
                with suppress(subprocess.TimeoutExpired):
                    process.wait(_POLL_SECONDS)
        if process.returncode or not draft.is_file():
            check_room(draft if draft.is_file() else log)
            said = log.read_text(encoding="utf-8", errors="replace").strip().splitlines()
            cause = said[-1] if said else f"it stopped with status {process.returncode}"
            raise LGrowError(
                f"{path}: Blender could not write it ({cause}). "
                f"Check for free memory, and for room in {job.parents[1]}, or export a .glb file."
            )
        check_finished(draft)
