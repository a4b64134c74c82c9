"""Put RSML files in order of date, and join them into one tracing."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.errors import LGrowError, TooBigError
from ...engine.digitised.dated import join_dates
from ...engine.digitised.matching import match_roots
from ...engine.digitised.model import MAX_DATED_POINTS, MAX_DATES, MAX_DAYS, Tracing
from ...engine.digitised.naming import collars, place_on_ground
from ..detection import is_empty
from ..text.structure_text import parse_number
from .dates import day_of, named_days, natural_key
from .reading import read_tracing
from .roots import RsmlFile
from .scaling import scale_of

_ZOOM = 0.1  # seeds do not move, so their spacing tells of the camera
_TOO_BIG = f"its dates times its points are over {MAX_DATED_POINTS:,}. Take fewer dates."


class _SeriesFile(NamedTuple):
    """What is kept of one file."""

    path: Path
    tracing: Tracing | None  # None if it has no root
    own_day: float | None  # as LGrow wrote it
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


def _summary(file: RsmlFile, tracing: Tracing | None) -> _SeriesFile:
    names = [root.name for root in file.roots]
    sequence = partial(file.metadata.text, "time-sequence")
    return _SeriesFile(
        path=file.path,
        tracing=tracing,
        own_day=file.day if file.own else None,
        names=names,
        captured=_captured(file),
        sequence=sequence("label"),
        place=parse_number(sequence("index") or "x"),
        unified=(sequence("unified").lower() in ("true", "1") or file.own) and all(names),
        own=file.own,
        estimated=file.estimated,
    )


def _read_files(
    paths: Sequence[Path], name: str, settings: Mapping[str, Any], warnings: dict[str, str]
) -> list[_SeriesFile]:
    """The largest comes first: it tells most about the scale, and is refused soonest."""
    files, first_scale = [], None
    for path in sorted(paths, key=lambda each: each.stat().st_size, reverse=True):
        if is_empty(path):
            warnings[f"empty {path}"] = f"{path}: is empty, so it is left out."
            continue
        file, tracing = RsmlFile(path), None
        if file.roots:
            scale = scale_of(file, settings, first_scale)
            first_scale, tracing = first_scale or scale, read_tracing(file, scale, timed=False)
            if len(tracing.organ) * len(paths) > MAX_DATED_POINTS:
                raise LGrowError(f"{name}: {_TOO_BIG}")
        for sort, text in file.warnings.items():
            warnings.setdefault(sort, text)
        files.append(_summary(file, tracing))
    if not first_scale:
        raise LGrowError(f"{name}: none of its files has a root. Trace one, and save it again.")
    return files


def _join(
    files: list[_SeriesFile], days: list[float], name: str, warnings: dict[str, str]
) -> Tracing:
    """Dates before the first root show nothing. A later one without roots was not traced."""
    stills, names, traced_days, bare_days = [], [], [], []
    for day, file in sorted(zip(days, files, strict=True), key=itemgetter(0)):
        if file.tracing:
            stills.append(file.tracing)
            names.append(file.names)
            traced_days.append(day)
        elif stills:
            text = "has no root, though an earlier date has, so it is left out."
            warnings[f"empty {file.path}"] = f"{file.path}: {text}"
        else:
            bare_days.append(day)
    if len(stills) + len(bare_days) == 1:
        return replace(stills[0], days=np.array(traced_days))
    widths = [np.ptp(collars(each)[1], axis=0).max() for each in stills]
    alike = len({len(collars(each)[0]) for each in stills}) == 1
    if alike and max(widths) > (1 + _ZOOM) * min(widths) > 0:
        warnings["zoom"] = (
            f"{name}: the plants stand up to {max(widths) / min(widths) - 1:.0%} further apart "
            "on some dates than on others. Check that the pictures all have one scale."
        )
    unified = all(each.unified for each in files if each.tracing)
    placed, tracks = match_roots(stills, names if unified else None)
    placed = [stills[0].only(np.zeros(len(stills[0]), bool))] * len(bare_days) + placed
    tracks = [np.empty(0, np.int64)] * len(bare_days) + tracks
    try:
        return join_dates(placed, tracks, np.array(bare_days + traced_days))
    except TooBigError:
        raise LGrowError(f"{name}: {_TOO_BIG}") from None


def _distinct(days: Sequence[float | None]) -> list[float] | None:
    known = [day for day in days if day is not None and not np.isnan(day)]
    return known if len(set(known)) == len(days) else None


def _days(
    files: list[_SeriesFile], name: str, interval: float, warnings: dict[str, str]
) -> list[float]:
    """From LGrow's own days, the files' names, the times of capture, or else the files' order."""
    paths = [each.path for each in files]
    named = named_days(paths)
    days = _distinct([each.own_day for each in files])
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
        if not (file := RsmlFile(paths[0])).roots:
            cause = "the scene has no root. Trace one, and save it again."
            raise file.error(file.scene_line, cause)
        tracing = read_tracing(file, scale_of(file, settings))
        tracing = tracing if file.own else place_on_ground(tracing)
        return tracing, list(file.warnings.values()), file.estimated
    if len(paths) > MAX_DATES:
        cause = f"{len(paths):,} files are over the limit of {MAX_DATES}. Take fewer."
        raise LGrowError(f"{name}: {cause}")
    warnings: dict[str, str] = {}
    files = _read_files(paths, name, settings, warnings)
    days = _days(files, name, settings["file.interval"], warnings)
    if max(days) > MAX_DAYS:
        raise LGrowError(f"{name}: its dates span over {MAX_DAYS:,} days. Check the files' names.")
    tracing = _join(files, days, name, warnings)
    if lost := int(np.isfinite(tracing.death).sum()):
        warnings["lost"] = (
            f"{name}: {lost} of {len(tracing)} roots are not found again on the next date, and "
            "vanish before it. Each date is shown and measured as its own file has it."
        )
    estimated = any(each.estimated for each in files)
    return tracing if files[0].own else place_on_ground(tracing), list(warnings.values()), estimated
