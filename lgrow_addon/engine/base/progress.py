"""Long work as a generator, so that a modal operator can show it and stop it, with no thread."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from typing import NamedTuple, TypeAlias, TypeVar

_Result = TypeVar("_Result")


class Progress(NamedTuple):
    """How far the work has got."""

    name: str
    done: int
    total: int

    @property
    def percent(self) -> int:
        """How much is done."""
        return 100 * self.done // max(self.total, 1)


Steps: TypeAlias = Generator[Progress, None, _Result]


def advance(steps: Steps[_Result], seconds: float) -> Progress:
    """Take steps for about so long, and at least one. At the end, raise as `next` does."""
    until = time.monotonic() + seconds
    while (progress := next(steps)) and time.monotonic() < until:
        pass
    return progress


def finish(
    steps: Steps[_Result], progress: Callable[[str, int, int], object] | None = None
) -> _Result:
    """Take all the steps, tell `progress` of each, and return the result."""
    with closing(steps):
        while True:
            try:
                step = next(steps)
            except StopIteration as end:
                return end.value
            if progress:
                progress(*step)
