"""How rules read tables of measurements by sampling day."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

from ..base.errors import LGrowError
from ..growth.time_series import TimeSeries, never_falling
from ..parameters.tables import SAMPLING_DAYS


class Tables:
    """Reads a plant's tables as time series that start from nothing on day 0.

    What the clean-up changes is told to `warn`, which is a rule's `here.warn`.
    """

    def __init__(self, p: Any, warn: Callable[[str, str], None] | None = None) -> None:
        self._p, self._warn = p, warn
        self._read: set[tuple[str, str]] = set()
        self.days: tuple[float, ...] = (0.0, *p.sampling.days)
        for earlier, later in pairwise(self.days):
            if later <= earlier:
                raise LGrowError(
                    f"{SAMPLING_DAYS}: day {later:g} follows day {earlier:g}. "
                    "List each day once, in order."
                )

    def _value(self, key: str) -> Any:
        group, name = key.split(".")
        return getattr(getattr(self._p, group), name)

    def rows(self, key: str) -> list[str]:
        """The names of a table's rows."""
        return list(self._value(key))

    def refuse_unread(self, keys: Iterable[str], cause: str) -> None:
        """Refuse a row of these tables that holds measurements which no rule has asked for."""
        for key in keys:
            for row, values in self._value(key).items():
                if any(values) and (key, row) not in self._read:
                    raise LGrowError(f"{key}.{row}: {cause}")

    def series(self, key: str, row: str = "", *, may_fall: bool = False) -> TimeSeries:
        """A parameter that is one row, or one row of a table. `may_fall` spares it the clean-up."""
        values, place = self._value(key), f"{key}.{row}" if row else key
        if row and row not in values:
            raise LGrowError(f"{key} has no row {row}. Give {place}, or 0 if it never grows.")
        values, count = values[row] if row else values, len(self.days) - 1
        if len(values) not in (1, count):
            raise LGrowError(
                f"{place} has {len(values)} values, and {SAMPLING_DAYS} has {count}. "
                "Give one for each day."
            )
        self._read.add((key, row))
        given = [0.0, *map(values.at, range(count))]
        used = never_falling(given) if self._p.sampling.clean_up and not may_fall else given
        changes = [
            f"day {day:g} from {old:g} to {new:g}"
            for day, old, new in zip(self.days, given, used, strict=True)
            if old != new
        ]
        if changes and self._warn:
            message = f"{place} falls, so the clean-up raised {', '.join(changes)}."
            self._warn(f"{message} sampling.clean_up=false keeps it.", place)
        return TimeSeries(self.days, tuple(used))
