"""Progress bars, and quiet from Blender. The extension bundles no library that could draw them."""

import ctypes
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import IO, Self

_WIDTH = 24


class ProgressBar:
    """A bar on standard error: redrawn in place on a terminal, and a line a tenth in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._started = time.monotonic()
        self._tenth, self._done, self._skipped, self._resuming = -1, 0, 0, False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._live and self._tenth >= 0:
            print(file=sys.stderr)

    def show(self, label: str, done: int, total: int) -> None:
        """Draw the bar at `done` of `total`."""
        line = f"[{'#' * (_WIDTH * done // total):-<{_WIDTH}}] {done}/{total} {label}"
        if done < self._done:  # a further stage begins
            self._started, self._skipped = time.monotonic(), 0
        seconds, self._done = time.monotonic() - self._started, done
        if self._resuming:  # what was done before took no time now
            self._skipped, self._started, seconds = done, time.monotonic(), 0
        self._resuming = label.endswith("resuming")
        if seconds > 5 and self._skipped < done < total:
            minutes, rest = divmod(round(seconds * (total - done) / (done - self._skipped)), 60)
            line += f", {minutes}:{rest:02} left"
        if self._live:
            room = shutil.get_terminal_size().columns - 1
            print(f"\r{line[:room]:{room}}", end="", file=sys.stderr, flush=True)
        elif 10 * done // total > self._tenth or self._resuming:
            print(line, file=sys.stderr, flush=True)
        self._tenth = 10 * done // total


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
    with suppress(OSError, TypeError):
        (ctypes.CDLL("ucrtbase") if os.name == "nt" else ctypes.CDLL(None)).fflush(None)


@contextmanager
def _diverted(descriptor: int, sink: IO[bytes]) -> Iterator[int]:
    """Send a file descriptor to `sink`, and yield a new one that leads where it led."""
    _flush()
    kept = os.dup(descriptor)
    os.dup2(sink.fileno(), descriptor)
    try:
        yield kept
    finally:
        _flush()
        os.dup2(kept, descriptor)
        os.close(kept)


@contextmanager
def blender_silenced() -> Iterator[None]:
    """Keep Blender's C code off the console, where it would write several lines for every frame.

    Its complaints are passed on at the end, but for those that Mesa makes whenever it starts.
    """
    with tempfile.TemporaryFile() as complaints, Path(os.devnull).open("wb") as nowhere:
        try:
            with (
                _diverted(1, nowhere),
                _diverted(2, complaints) as console,
                open(console, "w", 1, errors="replace", closefd=False) as stderr,
                redirect_stderr(stderr),
            ):
                yield
        finally:
            complaints.seek(0)
            for line in complaints.read().decode(errors="replace").splitlines():
                if line.strip() and "EGL" not in line:
                    print(line, file=sys.stderr)
