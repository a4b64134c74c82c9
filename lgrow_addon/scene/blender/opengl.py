"""Find out whether Workbench can render here."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial

import bpy

# Workbench needs no more than any engine that asks for a GPU context, and compiles for longer.
_PROBE = """\
import os, bpy
class Probe(bpy.types.RenderEngine):
    bl_idname = bl_label = "PROBE"
    bl_use_gpu_context = True
    def render(self, depsgraph):
        import gpu
        print("has a context of", gpu.platform.backend_type_get(), flush=True)
        os._exit(0)
bpy.utils.register_class(Probe)
bpy.context.scene.render.engine = "PROBE"
bpy.ops.render.render()
os._exit(1)
"""
_TIMEOUT_SECONDS = 120
_begun: list[Callable[[], bool]] = []  # waits for a trial that is under way


def _known() -> bool | None:
    stated = os.environ.get("LGROW_OPENGL")
    if stated in ("0", "1"):
        return stated == "1"
    return None if bpy.app.background else True


def has_opengl() -> bool:
    """Whether OpenGL works. LGROW_OPENGL=0 or 1 in the environment answers without a trial."""
    known = _known()
    return _trial_works() if known is None else known


@contextmanager
def _trial() -> Iterator[Callable[[], bool]]:
    """Start a trial, and yield a function that waits for its answer."""
    # Without OpenGL, Blender aborts instead of raising, so another process has to try.
    if bpy.app.binary_path:
        command = [bpy.app.binary_path, "--background", "--factory-startup", "--python-expr"]
    else:
        command = [sys.executable, "-c"]

    with ExitStack() as stack:
        try:
            # The folder takes its crash report, which Windows may still hold open.
            folder = tempfile.TemporaryDirectory(prefix="lgrow-", ignore_cleanup_errors=True)
            scratch = stack.enter_context(folder)
            process = subprocess.Popen(
                [*command, _PROBE],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=scratch,
                env={**os.environ, "TMPDIR": scratch, "TEMP": scratch},
            )
        except OSError:
            process = None
        if process:
            stack.enter_context(process)
            stack.callback(process.kill)
        yield partial(_succeeds, process)


def _succeeds(process: "subprocess.Popen[bytes] | None") -> bool:
    with suppress(subprocess.TimeoutExpired):
        return bool(process and b"has a context" in process.communicate(None, _TIMEOUT_SECONDS)[0])
    return False


@cache
def _trial_works() -> bool:
    if _begun:
        return _begun[0]()
    with _trial() as answer:
        return answer()


@contextmanager
def early_trial() -> Iterator[None]:
    """Have the trial run on another core during a block that is going to ask `has_opengl`."""
    with ExitStack() as stack:
        if _known() is None and not _trial_works.cache_info().currsize:
            _begun.append(stack.enter_context(_trial()))
            stack.callback(_begun.clear)
        yield
