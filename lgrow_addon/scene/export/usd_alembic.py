"""USD and Alembic, which hold a mesh for each frame. A worker process writes them."""

import io
import json
import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import bpy
import numpy as np

from ...engine.animation.export_scene import ExportScene
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ...engine.display.coloured_mesh import WorldMesh
from ...formats.disk.staging import staged_file
from ...formats.disk.truncation import check_finished, check_room
from ...formats.exports import stamp_of
from ..blender import compat

MAX_VERTICES = 20_000_000  # on all frames together
_FRAMES_PER_DAY = (2, 1, 0.5, 0.2, 0.1, 0.05, 0.02)
_WORKER = Path(__file__).with_name("usd_alembic_worker.py")
_POLL_SECONDS = 0.05


def is_available(suffix: str) -> bool:
    """Whether this Blender was built with a format. Debian's, for one, has neither."""
    return bool(getattr(bpy.app.build_options, "alembic" if suffix.lower() == ".abc" else "usd"))


def check_available(path: Path) -> None:
    """Refuse a format that this Blender lacks."""
    if not is_available(path.suffix):
        name = "Alembic" if path.suffix.lower() == ".abc" else "USD"
        raise LGrowError(
            f"{path}: this Blender was built without {name}. "
            "Export a .glb file, or use the Blender from blender.org."
        )


def reduced_rate(export: ExportScene) -> float | None:
    """Fewer frames a day, if the frames of an evenly timed growth would be over the limit."""
    if export.frames < 2 or (vertices := export.vertices()) <= MAX_VERTICES:
        return None
    rate = (export.frames - 1) / max(each.days[-1] for each in export.exported_plants)
    return next((r for r in _FRAMES_PER_DAY if r / rate * vertices <= 0.95 * MAX_VERTICES), None)


def _send(pipe: IO[bytes], mesh: WorldMesh) -> None:
    for values in (mesh.points, mesh.triangles, mesh.colours, mesh.ids):
        packed = io.BytesIO()
        np.save(packed, values.astype(f"{values.dtype.kind}4"))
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
        process = subprocess.Popen([*program, _WORKER, "--", job], env=env, **streams)
    try:
        yield process
    finally:
        process.kill()
        with suppress(OSError):
            process.communicate()


def write_steps(export_scene: ExportScene, path: Path) -> Steps[None]:
    """Write a USD or an Alembic file. Closed early, it leaves all as it was."""
    if (vertices := export_scene.vertices()) > MAX_VERTICES:
        raise LGrowError(
            f"{path}: its frames would hold {vertices:,} vertices, and the limit is "
            f"{MAX_VERTICES:,}. Lower the frames per day, take fewer days or plants, "
            "or export a .glb file."
        )
    plants, frames = export_scene.exported_plants, export_scene.frames
    with staged_file(path) as draft:
        job, log = draft.with_name("job"), draft.with_name("log")
        task = {
            "path": str(draft),
            "stamp": stamp_of(export_scene, path),
            "first": export_scene.first_frame,
            "last": export_scene.first_frame + frames - 1,
            "rate": export_scene.frames_per_second,
            "material": compat.usd_materials_read_colours(),
            "plants": [{"name": p.preset.name, "places": p.places.tolist()} for p in plants],
        }
        job.write_text(json.dumps(task), encoding="utf-8")
        with _ignore_sigpipe(), _run_worker(job, log) as process:
            assert process.stdin
            with suppress(OSError):  # it has stopped, and its log says why
                for frame in range(frames):
                    yield Progress("Writing", frame, frames)
                    for each in plants:
                        _send(process.stdin, each.plant_mesh.at(each.days[frame]))
            while process.poll() is None:
                yield Progress("Writing", frames - 1, frames)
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
