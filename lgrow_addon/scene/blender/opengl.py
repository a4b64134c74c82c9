"""Find out whether Workbench can render here."""

import os
import subprocess
import sys
import tempfile
from functools import cache

import bpy

_PROBE = """\
import bpy
render = bpy.context.scene.render
render.engine = "BLENDER_WORKBENCH"
render.resolution_x = render.resolution_y = 4
bpy.context.scene.display.render_aa = "OFF"
bpy.ops.render.render()
print("rendered with", render.engine, flush=True)
"""
_TIMEOUT_SECONDS = 120


def has_opengl() -> bool:
    """Whether OpenGL works. LGROW_OPENGL=0 or 1 in the environment answers without a trial."""
    stated = os.environ.get("LGROW_OPENGL")
    if stated in ("0", "1"):
        return stated == "1"
    return not bpy.app.background or _trial_render_works()


@cache
def _trial_render_works() -> bool:
    # Without OpenGL, Blender aborts instead of raising, so another process has to try.
    if bpy.app.binary_path:
        command = [bpy.app.binary_path, "--background", "--factory-startup", "--python-expr"]
    else:
        command = [sys.executable, "-c"]
    # The folder takes its crash report, which Windows may still hold open.
    with tempfile.TemporaryDirectory(prefix="lgrow-", ignore_cleanup_errors=True) as scratch:
        try:
            trial = subprocess.run(
                [*command, _PROBE],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_TIMEOUT_SECONDS,
                cwd=scratch,
                env={**os.environ, "TMPDIR": scratch, "TEMP": scratch},
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired):
            return False
    return b"rendered with BLENDER_WORKBENCH" in trial.stdout
