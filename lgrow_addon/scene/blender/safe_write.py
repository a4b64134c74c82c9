"""Have Blender write a file, so that neither an interrupt nor a full disk goes unnoticed."""

import signal
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ...formats.disk.truncation import check_finished, check_room

_SIGNALS = [each for each in signal.Signals if each.name in ("SIGINT", "SIGTERM", "SIGHUP")]


@contextmanager
def defer_interrupts() -> Iterator[None]:
    """Raised in Blender's own Python, as in Cycles, an interrupt is lost or crashes the process."""
    caught: list[int] = []
    try:
        with ExitStack() as undo:
            for number in _SIGNALS:
                if callable(handler := signal.getsignal(number)):
                    with suppress(ValueError):  # only the main thread has signals
                        signal.signal(number, lambda number, _: caught.append(number))
                        undo.callback(signal.signal, number, handler)
            yield
    finally:
        if caught:
            signal.raise_signal(caught[0])


@contextmanager
def check_write(path: Path) -> Iterator[None]:
    """The block has Blender write a scratch file. Want of room is an `OSError`."""
    try:
        with defer_interrupts():
            yield
    except RuntimeError:
        check_room(path)
        raise
    if not path.is_file():
        check_room(path)
        raise RuntimeError("It was interrupted, or could not be saved.")
    check_finished(path)
