"""Another process that is writing in a folder."""

import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

REFUSAL = "another run of LGrow is writing there"
_SCRIPT = """
import sys, pathlib
from lgrow_addon.formats.disk.locks import lock_output
with lock_output(pathlib.Path(sys.argv[1]), *{!r}):
    print("locked", flush=True)
    sys.stdin.read()
"""


@contextmanager
def other_run(folder, *part):
    """It ends well with the block, unless it is killed first."""
    command = [sys.executable, "-c", _SCRIPT.format(part), folder]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, cwd=Path(__file__).parents[1], **pipes) as process:
        assert process.stdout.readline().strip() == b"locked"
        yield process
