"""Have a command clean up and say why, whatever ends it: a signal, a full disk, or no memory."""

import argparse
import errno
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

from ..engine.base.errors import LGrowError
from ..formats.disk.staging import scratch_error

_SIGNALS = ("SIGTERM", "SIGHUP")  # from a job scheduler, and from a terminal that closes


class _Stdout:
    """Standard output, whose failures are told apart from those of files."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def _guard(self, action: Callable[..., Any], *arguments: str) -> Any:
        try:
            return action(*arguments)
        except BrokenPipeError:
            raise
        except OSError as error:
            if os.name == "nt" and error.errno == errno.EINVAL:  # how a closed pipe fails there
                raise BrokenPipeError from None
            # Python would try again as it exits, and complain.
            os.dup2(os.open(os.devnull, os.O_WRONLY), self._stream.fileno())
            raise LGrowError(
                f"standard output: cannot be written ({error.strerror}), so it is cut short. "
                "Make room there, or send it elsewhere."
            ) from None

    def write(self, text: str) -> int:
        return self._guard(self._stream.write, text)

    def flush(self) -> None:
        self._guard(self._stream.flush)


@contextmanager
def _signals_as_interrupts() -> Iterator[None]:
    """One that is ignored, as under `nohup`, stays so."""
    with ExitStack() as undo:
        for number in (getattr(signal, name) for name in _SIGNALS if hasattr(signal, name)):
            if signal.getsignal(number) == signal.SIG_DFL:
                with suppress(ValueError):  # only the main thread may
                    signal.signal(number, signal.default_int_handler)
                    undo.callback(signal.signal, number, signal.SIG_DFL)
        yield


def run_command(
    command: Callable[[argparse.Namespace], None], arguments: argparse.Namespace
) -> None:
    """Run a command, so that it fails only by `LGrowError`, an interrupt or a closed pipe."""
    stdout: Any = _Stdout(sys.stdout)
    try:
        with _signals_as_interrupts(), redirect_stdout(stdout):
            command(arguments)
            stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:  # every reader and writer of the user's files has its own message
        raise scratch_error(error.filename or "a working file", error) from None
    except MemoryError:
        raise LGrowError(
            "there is not enough memory. Ask for fewer plants, days or pixels, or free some."
        ) from None
