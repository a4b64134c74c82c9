"""Keep Blender's C code off the console, where it would write dozens of lines for every picture."""

import ctypes
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, suppress
from pathlib import Path
from typing import IO


def _flush() -> None:
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    with suppress(OSError, TypeError):
        (ctypes.CDLL("ucrtbase") if os.name == "nt" else ctypes.CDLL(None)).fflush(None)


@contextmanager
def _redirect(descriptor: int, sink: IO[bytes]) -> Iterator[int]:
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
def drop_output() -> Iterator[None]:
    """Drop what goes to standard output. A window may have none."""
    with ExitStack() as stack:
        with suppress(OSError):
            stack.enter_context(_redirect(1, stack.enter_context(Path(os.devnull).open("wb"))))
        yield


@contextmanager
def silence_blender() -> Iterator[None]:
    """Also buffer Blender's standard error until the end, and drop Mesa's start-up warnings."""
    encoding = getattr(sys.stderr, "encoding", None)
    with tempfile.TemporaryFile() as captured:
        try:
            with (
                drop_output(),
                _redirect(2, captured) as console,
                open(
                    console, "w", 1, encoding=encoding, errors="backslashreplace", closefd=False
                ) as stderr,
                redirect_stderr(stderr),
            ):
                yield
        finally:
            captured.seek(0)
            for line in captured.read().decode(errors="replace").splitlines():
                if line.strip() and "EGL" not in line:
                    print(line, file=sys.stderr)
