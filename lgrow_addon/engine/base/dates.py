"""The calendar of a plant that lives for years. Each has 365 days, and day 0 is 1 January."""

from datetime import date, timedelta
from typing import NamedTuple

YEAR = 365
# Spelt out, since the standard library's follow the computer's language.
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)


class Date(NamedTuple):
    """A day as a grower would write it."""

    day: int
    month: str  # with the plant's year, as in "April, year 3"


def year_of(day: float) -> int:
    """The plant's year, from 1."""
    return int(day // YEAR) + 1


def date_of(day: float) -> Date:
    """The date on which a day of the run falls."""
    plain = date(1, 1, 1) + timedelta(int(day % YEAR))
    return Date(plain.day, f"{_MONTHS[plain.month - 1]}, year {year_of(day)}")


def day_in(year: int, day_of_year: float) -> float:
    """The day of the run for a day of the year, which counts 1 January as 1."""
    return (year - 1) * YEAR + day_of_year - 1
