"""The dates in the names of a series of files, and which names belong to one series."""

import re
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from ...engine.base.errors import LGrowError
from ..disk.inputs import open_input
from ..text.structure_text import MAX_BYTES

_SEP = r"[-_. ]?"
_CLOCK = r"(?P<hour>[01]\d|2[0-3])[-_.:h]?(?P<minute>[0-5]\d)(?:[-_.:m]?[0-5]\d)?"
_TIME = rf"(?:[-_T ]{{1,2}}{_CLOCK})?(?!\d)"
_DATES = (
    re.compile(rf"(?<!\d)(?P<year>(?:19|20)\d\d){_SEP}(?P<month>\d\d){_SEP}(?P<day>\d\d){_TIME}"),
    re.compile(rf"(?<!\d)(?P<day>\d\d)[-_.](?P<month>\d\d)[-_.](?P<year>(?:19|20)\d\d){_TIME}"),
)
_COUNTS = (
    (re.compile(r"(?i)(?<![a-z])(?:days?|da[pgst]|d)[-_ ]?(\d{1,4}(?:\.\d{1,3})?)(?!\d)"), 1),
    (re.compile(r"(?i)(?<![\d.])(\d{1,4}(?:\.\d{1,3})?)[-_ ]?(?:days?|da[pgst]|d)(?![a-z])"), 1),
    (re.compile(r"(?i)(?<![\d.])(\d{1,5}(?:\.\d{1,3})?)[-_ ]?(?:hours?|h)(?![a-z\d])"), 1 / 24),
)


def day_of(moment: datetime) -> float:
    """Days since a fixed one."""
    return (moment.replace(tzinfo=None) - datetime(2000, 1, 1)).total_seconds() / 86_400


def _split_date(name: str, pattern: re.Pattern[str]) -> tuple[float, str] | None:
    if not (found := pattern.search(name)):
        return None
    parts = found.group("year", "month", "day", "hour", "minute")
    year, month, day, hour, minute = (int(text or 0) for text in parts)
    try:
        moment = datetime(year, month, day, hour, minute)
    except ValueError:
        return None
    return day_of(moment), name[: found.start()] + name[found.end() :]


def named_days(paths: Sequence[Path]) -> tuple[list[float], bool] | None:
    """The day that each file's name tells, and whether the names are otherwise the same.

    Dates count from the first. Names such as `day7` keep their own count.
    """
    for pattern in _DATES:
        dated = [each for path in paths if (each := _split_date(path.stem, pattern))]
        if len(dated) == len(paths):
            first = min(day for day, _ in dated)
            return [day - first for day, _ in dated], len({rest for _, rest in dated}) == 1
    for pattern, days in _COUNTS:
        found = [hit for path in paths if (hit := pattern.search(path.stem))]
        if len(found) == len(paths):
            rests = {each.string[: each.start()] + each.string[each.end() :] for each in found}
            return [float(each[1]) * days for each in found], len(rests) == 1
    return None


def natural_key(path: Path) -> list[tuple[int, str]]:
    """A key that sorts `t2` before `t10`."""
    parts = re.findall(r"(\d{0,18})(\D*)", path.stem.lower())
    return [(int(digits or 0), text) for digits, text in parts]


def _sequence_label(path: Path) -> bytes:
    try:
        with open_input(path, MAX_BYTES) as file:
            head = file.read(20_000).replace(b"\0", b"")
    except LGrowError:  # which reading it will raise again
        return b""
    sequence = head.partition(b"<time-sequence>")[2].partition(b"</time-sequence>")[0]
    return sequence.partition(b"<label>")[2].partition(b"</label>")[0].strip()


def is_series(paths: Sequence[Path]) -> bool:
    """Whether files differ in name only by their dates, or say that they are one time sequence."""
    if (named := named_days(paths)) and named[1] and len(set(named[0])) == len(paths):
        return True
    labels = set(map(_sequence_label, paths))
    return len(labels) == 1 and labels != {b""} and len(set(paths)) == len(paths)
