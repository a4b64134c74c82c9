"""Progress bars. The extension bundles no library that could draw them."""

import shutil
import sys
import time
from typing import Self

_WIDTH = 24
_ESTIMATE_AFTER_SECONDS = 5


def report_device(summary: str) -> None:
    """Say what rendered the pictures."""
    print(f"lgrow: rendered {summary}.", file=sys.stderr)


class ProgressBar:
    """A bar on standard error: redrawn in place on a terminal, and a line a tenth in a log."""

    def __init__(self) -> None:
        self._live = sys.stderr.isatty()
        self._started = time.monotonic()
        self._tenth = -1  # of the work, when the bar was last drawn
        self._done = self._skipped = 0
        self._resuming = False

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
        if self._resuming:  # what was done before took no time now
            self._started, self._skipped = time.monotonic(), done
        seconds = time.monotonic() - self._started
        self._done = done
        self._resuming = label.endswith("resuming")
        if seconds > _ESTIMATE_AFTER_SECONDS and self._skipped < done < total:
            minutes, rest = divmod(round(seconds * (total - done) / (done - self._skipped)), 60)
            line += f", {minutes}:{rest:02} left"
        if self._live:
            room = shutil.get_terminal_size().columns - 1
            print(f"\r{line[:room]:{room}}", end="", file=sys.stderr, flush=True)
        elif 10 * done // total > self._tenth or self._resuming:
            print(line, file=sys.stderr, flush=True)
        self._tenth = 10 * done // total
