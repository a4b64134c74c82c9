"""What recipes share: other programs, and a virtual screen to photograph."""

import os
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from signal import SIGKILL, SIGTERM
from typing import Any, TypeAlias

from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
Recipe: TypeAlias = Callable[[Path], object]


class MissingError(Exception):
    """A tool or a data file that a recipe needs. The message follows "It needs"."""


def program(name: str, what: str) -> str:
    """The path of a program."""
    if path := shutil.which(name):
        return path
    raise MissingError(what)


def python(*words: object) -> None:
    """Run Python on the checkout's own LGrow, and keep quiet unless it fails."""
    env = {**os.environ, "PYTHONPATH": str(ROOT)}
    command = [sys.executable, *map(str, words)]
    run = subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True, check=False)
    if run.returncode:
        raise RuntimeError(run.stderr[-2000:])


@contextmanager
def running(command: list[Any], **options: Any) -> Iterator["subprocess.Popen[str]"]:
    """Start a program. It ends with the block, and so does all that it has started."""
    with subprocess.Popen(command, text=True, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            for signal in (SIGTERM, SIGKILL):
                with suppress(ProcessLookupError, subprocess.TimeoutExpired):
                    os.killpg(process.pid, signal)
                    process.wait(5)


@contextmanager
def virtual_screen(width: int, height: int) -> Iterator[dict[str, str]]:
    """Yield the environment in which a program opens its window on a screen of its own."""
    xvfb = program("Xvfb", "Xvfb, a virtual screen for Linux")
    command = [xvfb, "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{width}x{height}x24"]
    with running(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        if not (server.stdout and (number := server.stdout.readline().strip())):
            raise RuntimeError("Xvfb did not start")
        env = {name: value for name, value in os.environ.items() if name != "WAYLAND_DISPLAY"}
        yield env | {"DISPLAY": f":{number}", "LANG": "C.UTF-8", "LC_ALL": "C.UTF-8"}


def save_small(picture: Image.Image, path: Path, colours: int = 256) -> None:
    """Save a PNG with a palette."""
    # Median cut alone would spend the palette on greys, and lose a small patch of strong colour.
    method, plain = Image.Quantize.MAXCOVERAGE, Image.Dither.NONE
    picture.convert("RGB").quantize(colours, method, kmeans=4, dither=plain).save(
        path, optimize=True
    )
