"""Put RSML files in order of date, and join them into one tracing."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.errors import LGrowError, TooBigError
from ...engine.digitised.dated import join_dates
from ...engine.digitised.matching import match_roots
from ...engine.digitised.model import MAX_DATED_POINTS, MAX_DATES, MAX_DAYS, Tracing
from ...engine.digitised.naming import collars, place_on_ground
from ..text.structure_text import parse_number
from .dates import day_of, named_days, natural_key
from .reading import read_tracing
from .roots import RsmlFile

_ZOOM = 0.1  # seeds do not move, so their spacing tells of the camera


class _SeriesFile(NamedTuple):
    """What is kept of one file."""

    path: Path
    tracing: Tracing
    names: list[str]  # its roots' ids
    captured: float | None
    sequence: str
    place: float | None  # in that sequence
    unified: bool
    own: bool
    estimated: bool


def _captured(file: RsmlFile) -> float | None:
    try:
        return day_of(datetime.fromisoformat(file.metadata.text("image", "captured")))
    except ValueError:
        return None


def _read(path: Path, settings: Mapping[str, Any], warnings: dict[str, str]) -> _SeriesFile:
    file = RsmlFile(path)
    tracing, names = read_tracing(file, settings, timed=False), [root.name for root in file.roots]
    for sort, text in file.warnings.items():
        warnings.setdefault(sort, text)
    sequence = partial(file.metadata.text, "time-sequence")
    unified = (sequence("unified").lower() in ("true", "1") or file.own) and all(names)
    order = _captured(file), sequence("label"), parse_number(sequence("index") or "x")
    return _SeriesFile(path, tracing, names, *order, unified, file.own, file.estimated)


def _distinct(days: Sequence[float | None]) -> list[float] | None:
    known = [day for day in days if day is not None and not np.isnan(day)]
    return known if len(set(known)) == len(days) else None


def _days(
    files: list[_SeriesFile], name: str, interval: float, warnings: dict[str, str]
) -> list[float]:
    """From LGrow's own days, the files' names, the times of capture, or else the files' order."""
    paths = [each.path for each in files]
    named = named_days(paths)
    days = _distinct([float(each.tracing.days[0]) if each.own else None for each in files])
    days = days or (_distinct(named[0]) if named else None)
    if not days and (days := _distinct([each.captured for each in files])):
        days = [day - min(days) for day in days]
    if len({each.sequence for each in files} - {""}) > 1 or (named and not days and not named[1]):
        raise LGrowError(
            f"{name}: holds more than one series. Put each plate in a folder of its own, or name "
            'its files with a pattern in quotes, as in "plate1_*.rsml".'
        )
    if days and not interval:
        return days
    order = days or _distinct([each.place for each in files])
    if not (order or interval or len({re.sub(r"\d+", "", path.stem) for path in paths}) == 1):
        raise LGrowError(
            f"{name}: its files tell no dates, so they may not be one series. Begin each name with "
            "one, as in 2024-05-17, or take them in order of name with --set file.interval=DAYS."
        )
    if not interval:
        warnings["days"] = (
            f"{name}: its files tell no dates, so they are taken a day apart. "
            "Set the true interval: --set file.interval=DAYS"
        )
    keys: Sequence[Any] = order or [natural_key(path) for path in paths]
    ranks = np.argsort(sorted(range(len(files)), key=keys.__getitem__))
    return list(ranks * (interval or 1.0))


def read_series(
    paths: Sequence[Path], name: str, settings: Mapping[str, Any]
) -> tuple[Tracing, list[str], bool]:
    """The plants of one file or of several dates, the warnings, and whether they are estimates."""
    if len(paths) == 1:
        tracing = read_tracing(file := RsmlFile(paths[0]), settings)
        tracing = tracing if file.own else place_on_ground(tracing)
        return tracing, list(file.warnings.values()), file.estimated
    if len(paths) > MAX_DATES:
        cause = f"{len(paths):,} files are over the limit of {MAX_DATES}. Take fewer."
        raise LGrowError(f"{name}: {cause}")
    files, warnings = [], dict[str, str]()
    too_big = f"{name}: its dates times its points are over {MAX_DATED_POINTS:,}. Take fewer dates."
    # The last is the largest, as a rule, and so is refused soonest.
    for path in sorted(paths, key=natural_key, reverse=True):
        files.append(_read(path, settings, warnings))
        if len(files[-1].tracing.organ) * len(paths) > MAX_DATED_POINTS:
            raise LGrowError(too_big)
    days = np.array(_days(files, name, settings["file.interval"], warnings))
    if days.max() > MAX_DAYS:
        raise LGrowError(f"{name}: its dates span over {MAX_DAYS:,} days. Check the files' names.")
    files = [files[index] for index in days.argsort()]
    names = [each.names for each in files] if all(each.unified for each in files) else None
    try:
        tracing = join_dates(*match_roots([each.tracing for each in files], names), np.sort(days))
    except TooBigError:
        raise LGrowError(too_big) from None
    widths = [np.ptp(collars(each.tracing)[1], axis=0).max() for each in files]
    alike = len({len(collars(each.tracing)[0]) for each in files}) == 1
    if alike and max(widths) > (1 + _ZOOM) * min(widths) > 0:
        warnings["zoom"] = (
            f"{name}: the plants stand up to {max(widths) / min(widths) - 1:.0%} further apart "
            "on some dates than on others. Check that the pictures all have one scale."
        )
    if lost := int(np.isfinite(tracing.death).sum()):
        warnings["lost"] = (
            f"{name}: {lost} of {len(tracing)} roots are not found again on the next date, and "
            "vanish before it. Each date is shown and measured as its own file has it."
        )
    estimated = any(each.estimated for each in files)
    return tracing if files[0].own else place_on_ground(tracing), list(warnings.values()), estimated
