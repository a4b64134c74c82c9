"""Read a table of the leaf collars and tips that were marked in photographs."""

import math
import re
from typing import Any

from ...engine.base.errors import LGrowError
from ...engine.fitting.data import TOP
from .headers import Column, HeadedTable

MAX_POINTS = 20_000
SCALES = (1e-4, 1000)  # mm a pixel
_VIEWS = {"front": 0.0, "side": 90.0, "top": TOP}
_ALIVE, _GONE = ("", "alive", "live", "green"), ("dead", "missing", "hidden", "occluded")


def parse_view(text: str) -> float | None:
    """The view that a word or an angle stands for, if any."""
    word = text.strip().lower()
    if angle := re.fullmatch(r"([-+]?\d{1,4}(?:[.,]\d+)?) ?(?:\u00b0|deg\w*)?", word):
        return float(angle[1].replace(",", ".")) % 360
    return _VIEWS.get(word)


def has_points(table: HeadedTable) -> bool:
    """Whether it is about photographs. Tables of `measure` have tips too, but no view or base."""
    tip = table.columns.get("tip_x")
    in_pixels = tip and ("view" in table.columns or ("leaf" in table.columns and not tip.unit))
    return bool(in_pixels) or any(name in table.columns for name in ("base_x", "collar_x"))


def _required(table: HeadedTable, name: str) -> Column:
    if column := table.use(name):
        return column
    raise LGrowError(
        f"{table.sheet.place(table.header)}: there is no column {name}. Points from photographs "
        "need day, leaf, base_x, base_y, tip_x and tip_y."
    )


def _coordinates(table: HeadedTable, row: int, pair: list[Column]) -> list[float]:
    """Those with a unit of length are millimetres."""
    return [table.required_number(row, column, "mm" if column.unit else "") for column in pair]


def _point(table: HeadedTable, row: int, pair: list[Column]) -> list[float]:
    """Both coordinates or neither."""
    given = any(table.text(row, column) for column in pair)
    return _coordinates(table, row, pair) if given else [math.nan, math.nan]


def _view(table: HeadedTable, row: int, column: Column | None) -> float:
    if not column:
        return 0.0
    if (view := parse_view(text := table.word(row, column))) is None:
        cause = f"{text[:40]!r} is not a view. Give degrees, or front, side or top."
        raise table.sheet.error(row, column.index, cause)
    return view


def _is_alive(table: HeadedTable, row: int, column: Column | None) -> bool:
    word = table.text(row, column).lower()
    if column and word not in (*_ALIVE, *_GONE):
        cause = f"{word[:40]!r} is not a status. Give alive, or one of {', '.join(_GONE)}."
        raise table.sheet.error(row, column.index, cause)
    return word in _ALIVE


def _scale(table: HeadedTable, row: int, column: Column | None) -> float:
    scale = table.number(row, column and Column(column.index, column.name, ""))
    if column and scale is not None and not SCALES[0] <= scale <= SCALES[1]:
        cause = f"{scale:g} is not allowed. Give {SCALES[0]:g} to {SCALES[1]:g} mm a pixel."
        raise table.sheet.error(row, column.index, cause)
    return math.nan if scale is None else scale


def read_entries(table: HeadedTable, notes: list[str]) -> list[tuple[Any, ...]]:
    """The fields of `ImagePoints` for each living leaf in the table."""
    sheet = table.sheet
    if len(sheet.rows) - table.header - 1 > MAX_POINTS:
        cause = f"is over the limit of {MAX_POINTS:,} rows. Keep those of one plant."
        raise LGrowError(f"{sheet.place()}: {cause}")
    view, leaf = table.use("view"), _required(table, "leaf")
    base, tip = ([_required(table, f"{end}_{axis}") for axis in "xy"] for end in ("base", "tip"))
    collars = "collar_x" in table.columns or "collar_y" in table.columns
    collar = [_required(table, f"collar_{axis}") for axis in "xy"] if collars else []
    if len({bool(column.unit) for column in (*base, *tip, *collar)}) > 1:
        raise LGrowError(
            f"{sheet.place(table.header)}: some points have a unit and others are in pixels. "
            "Give all of them alike."
        )
    status, scale = table.use("status"), table.use("mm_per_pixel")
    entries, gone = [], 0
    for row in table.rows([*tip, *collar]):
        if not _is_alive(table, row, status):
            gone += 1
            continue
        day, place = table.day(row), table.row_place(row)
        angle, number = _view(table, row, view), table.whole(row, leaf, 1)
        origin = _coordinates(table, row, base)
        ends = _point(table, row, collar), _point(table, row, tip)
        mm_per_pixel = 1.0 if tip[0].unit else _scale(table, row, scale)
        entries.append((day, place, angle, number, origin, *ends, mm_per_pixel))
    if gone:
        notes.append(f"{sheet.place()}: rows whose status is not alive were left out ({gone}).")
    return entries
