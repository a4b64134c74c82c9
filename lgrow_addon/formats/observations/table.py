"""Read what a preset is to be fitted to: measurements, or points from photographs."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import Kind
from ...engine.fitting.data import ImagePoints, Observed, Readings, view_name
from ..spreadsheets.sheets import read_sheets
from ..text.messages import first_few
from . import points, readings
from .headers import HEADER_ROWS, HeadedTable

MAX_DAYS = 400


def plural(count: int, noun: str) -> str:
    """`1 day`, or `1,200 days`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Observations:
    """The contents of one file."""

    path: Path
    data: Observed
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        """One short line, such as "141 leaf tips on 27 days"."""
        data, days = self.data, plural(len(np.unique(self.data.day)), "day")
        if isinstance(data, ImagePoints):
            tips, views = (~np.isnan(data.tip[:, 0])).sum(), len(np.unique(data.view))
            in_views = f" in {views} views" if views > 1 else ""
            return f"{plural(tips, 'leaf tip')} on {days}{in_views}"
        organs = len(set(zip(data.kind.tolist(), data.code.tolist(), data.part, strict=True)))
        of = plural(organs, "organ") if data.of_organs else "whole plants"
        return f"{plural(len(data), 'measurement')} of {of} on {days}"


def _contents(table: HeadedTable, kinds: Mapping[str, str]) -> str:
    if points.has_points(table):
        return "points"
    if readings.has_readings(table, kinds):
        return "organs" if readings.names_organs(table) else "whole plants"
    return ""


def _tables(path: Path, kinds: Mapping[str, str]) -> tuple[list[HeadedTable], str]:
    """The sheets that hold observations, which must all be of one kind."""
    headed = [table for sheet in read_sheets(path) if (table := HeadedTable.found_in(sheet))]
    if not headed:
        raise LGrowError(
            f"{path}: none of the first {HEADER_ROWS} rows is a header with a column named day. "
            "Add one, with columns like those of `lgrow measure`."
        )
    if not (tables := [table for table in headed if _contents(table, kinds)]):
        raise LGrowError(
            f"{headed[0].sheet.place(headed[0].header)}: no column holds anything to fit. Give "
            "kind, code and length_mm for organs; height_mm or leaves for whole plants; or "
            "leaf, base_x, base_y, tip_x and tip_y for photographs."
        )
    first = _contents(tables[0], kinds)
    for table in tables:
        if (contents := _contents(table, kinds)) != first:
            raise LGrowError(
                f"{table.sheet.place()}: holds {contents}, but sheet {tables[0].sheet.name} "
                f"holds {first}. Save them as two files, and fit one after the other."
            )
    return tables, first


def _with_scales(path: Path, data: ImagePoints) -> ImagePoints:
    """A scale that is written once serves its whole photograph, or else its whole view."""
    scales = data.mm_per_pixel.copy()
    given = ~np.isnan(scales)
    for row in np.flatnonzero(~given) if given.any() else ():
        in_view = given & (data.view == data.view[row])
        in_photograph = in_view & (data.day == data.day[row])
        known = np.unique(data.mm_per_pixel[in_photograph if in_photograph.any() else in_view])
        if len(known) != 1:
            raise LGrowError(
                f"{path}, {data.place[row]}: mm_per_pixel is blank, and view "
                f"{view_name(data.view[row])} has no one scale to take. Fill it in."
            )
        scales[row] = known[0]
    return replace(data, mm_per_pixel=scales)


def read_observations(path: Path, own_kinds: Iterable[Kind] = ()) -> Observations:
    """Read a spreadsheet. Its header tells whether it holds measurements or points."""
    kinds = readings.kind_words(own_kinds)
    tables, contents = _tables(path, kinds)
    notes, entries = list[str](), []
    for table in tables:
        table.use("day")
        if contents == "points":
            entries += points.read_entries(table, notes)
        else:
            entries += readings.read_entries(table, kinds, notes)
        if unused := table.unused():
            listed = first_few([repr(name) for name in unused], 8)
            notes.append(f"{table.sheet.place()}: these columns are not used: {listed}.")
    if not entries:
        raise LGrowError(f"{tables[0].sheet.place()}: has no numbers under its header. Add some.")
    fields: list[Any] = [np.array(field) for field in zip(*entries, strict=True)]
    if len(np.unique(fields[0])) > MAX_DAYS:
        cause = f"is over the limit of {MAX_DAYS} different days. Round them, or keep fewer."
        raise LGrowError(f"{path}: {cause}")
    if contents == "points":
        return Observations(path, _with_scales(path, ImagePoints(*fields)), tuple(notes))
    data = Readings(*fields)
    # A stem's internodes have all their parents too, whatever branches were left out.
    census = len(np.unique(data.kind)) > 1 and all(map(readings.is_census, tables))
    return Observations(path, replace(data, census=census), tuple(notes))
