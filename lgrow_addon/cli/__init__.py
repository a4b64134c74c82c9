"""The command line: `lgrow ...`, or `blender --command lgrow ...`."""

import gc
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from io import TextIOWrapper

from ..engine.base.errors import LGrowError
from .arguments import expand_patterns, parse
from .loading import join_series, user_species

BAD_INPUT, INTERRUPTED = 2, 130


@contextmanager
def _encoded(name: str) -> Iterator[None]:
    """A file or a pipe gets UTF-8 on every system, and a terminal escapes what it cannot show."""
    if not isinstance(stream := getattr(sys, name), TextIOWrapper):
        yield
        return
    encoding, errors, terminal = stream.encoding, stream.errors, stream.isatty()
    # A script that reads the path of a new file needs its very bytes.
    exact = name == "stdout" and not terminal and os.name != "nt"
    stream.reconfigure(
        encoding=encoding if terminal else "utf-8",
        errors="surrogateescape" if exact else "backslashreplace",
    )
    try:
        yield
    finally:
        with suppress(OSError):
            stream.reconfigure(encoding=encoding, errors=errors)


@_encoded("stdout")
@_encoded("stderr")
def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    arguments = None
    try:
        arguments = parse(join_series(expand_patterns(sys.argv[1:] if argv is None else argv)))
        with user_species(arguments.species):
            arguments.run(arguments)
        sys.stdout.flush()
    except SystemExit as stop:  # --help and --version
        return int(stop.code or 0)
    except LGrowError as error:
        print(f"lgrow: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        resumes = getattr(arguments, "resumes", False)
        advice = " Run the same command again to resume." if resumes else ""
        left = getattr(arguments, "interrupted", "no file was written")
        print(f"lgrow: interrupted; {left}.{advice}", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python would complain again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def program() -> int:
    """Do as `main` does, in a process that is there for nothing else."""
    # Or garbage collection would scan all that has been imported, in the run and again at its end.
    gc.freeze()
    return main()
