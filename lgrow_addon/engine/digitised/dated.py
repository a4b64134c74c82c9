"""Join the tracings of several dates into one that grows, and is exact on each of them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import TooBigError
from .lines import along, arc_lengths
from .model import MAX_DATED_POINTS, Tracing

_SOON = 1e-3  # of an interval: what is first seen on a date is born at least so long after the last


class _Trajectory(NamedTuple):
    """One organ through all the dates."""

    table: Floats  # (dates, points, 4): place and diameter
    ends: list[int]  # its tip's point on each date, or -1 before it is seen


def _shared_arc_lengths(runs: Sequence[Floats]) -> Floats:
    """Distances from the base, so close that each point of each date has one of its own."""
    shared = runs[-1]
    for run in runs[-2::-1]:
        place = shared.searchsorted(run)
        crowded = np.append(place[:-1] == place[1:], False) | (place == len(shared))
        shared = np.union1d(shared, run[crowded])
    return shared


def _trajectory(lines: Sequence[Floats], start: int, dates: int) -> _Trajectory:
    """From an organ's (n, 4) points on the dates from `start` on."""
    if all(len(line) == 2 for line in lines):
        tables, ends = list(lines), [1] * len(lines)
    else:
        # A tiny offset separates points that coincide.
        runs = [arc_lengths(line[:, :3]) + 1e-7 * np.arange(len(line)) for line in lines]
        shared, tables, ends = _shared_arc_lengths(runs), [], [0]
        for line, run in zip(lines, runs, strict=True):
            place = shared.searchsorted(run)
            tables.append(along(np.interp(shared, shared[place], run), run, line))
            ends.append(max(ends[-1], int(place[-1])))
        del ends[0]
        # What is yet to come hangs from the tip. While that rests, the next point waits on it.
        for date in range(len(lines) - 2, -1, -1):
            end, later = ends[date], tables[date + 1]
            ahead = end + (2 if ends.count(end) > 1 else 1)
            tables[date][ahead:] += later[ahead:] - later[end]
    after = dates - start - len(lines)
    table = np.array([tables[0]] * start + tables + [tables[-1]] * after)
    return _Trajectory(table, [-1] * start + ends + ends[-1:] * after)


def _times(path: _Trajectory, days: Floats, birth: float, finish: float) -> Floats:
    """When the tip passes each point. It is born, and first stops, at the times given."""
    reached, behind = np.full(path.table.shape[1], days[-1]), -1
    for date, end in enumerate(path.ends):
        if end > behind:
            line = path.table[date, max(behind, 0) : end + 1, :3]
            run = arc_lengths(line) + 1e-9 * np.arange(len(line))
            begin, until = (birth, finish) if behind < 0 else (days[date - 1], days[date])
            times = begin + (until - begin) * run / run[-1]
            reached[behind + 1 : end + 1] = times if behind < 0 else times[1:]
            behind = end
    return reached


def _observations(stills: Sequence[Tracing], tracks: Sequence[Ints]) -> list[list[tuple[int, int]]]:
    seen: list[list[tuple[int, int]]] = [[] for _ in range(np.concatenate(tracks).max() + 1)]
    for date, track in enumerate(tracks):
        for row, own in enumerate(track.tolist()):
            seen[own].append((date, row))
    most = (max(stills[d].last[row] - stills[d].first[row] + 1 for d, row in each) for each in seen)
    if sum(most) * len(stills) > MAX_DATED_POINTS:
        raise TooBigError(f"its dates times its points are over {MAX_DATED_POINTS:,}")
    return seen


def join_dates(stills: Sequence[Tracing], tracks: Sequence[Ints], days: Floats) -> Tracing:
    """`tracks` numbers each date's organs from 0, in the order in which they are first seen.

    Between two dates an organ moves from one shape to the next, and its tip advances. One that is
    new grows out of its bearer, and one that is missing goes halfway.
    """
    seen = _observations(stills, tracks)
    tables = [np.column_stack([each.points[0], each.diameter[0]]) for each in stills]
    start = np.array([each[0][0] for each in seen])
    columns: dict[str, Any] = {
        name: np.array([getattr(stills[each[-1][0]], name)[each[-1][1]] for each in seen])
        for name in ("plant", "kind", "code", "label", "part", "order", "rank", "stage", "colour")
    }
    parent, guessed = np.full(len(seen), -1), np.zeros(len(seen), int)
    for still, track in zip(stills[::-1], tracks[::-1], strict=True):
        parent[track] = np.append(track, -1)[still.parent]
        guessed[track] |= still.guessed

    paths = []
    for each in seen:
        lines = [tables[d][stills[d].first[row] : stills[d].last[row] + 1] for d, row in each]
        paths.append(_trajectory(lines, each[0][0], len(days)))
    # New internodes of one axis come one after another.
    successors = np.zeros(len(seen))
    for row in np.flatnonzero((parent >= 0) & (start == start[parent]))[::-1].tolist():
        if all(columns[name][row] == columns[name][parent[row]] for name in ("order", "kind")):
            successors[parent[row]] = successors[row] + 1

    birth, death = np.full(len(seen), np.nan), np.full(len(seen), np.inf)
    times: list[Floats] = []
    for row, (path, each) in enumerate(zip(paths, seen, strict=True)):
        first, last, since = each[0][0], each[-1][0], 0.0
        if parent[row] >= 0:
            bearer, base = paths[parent[row]], path.table[first, 0, :3]
            gaps = bearer.table[first, : bearer.ends[first] + 1, :3] - base
            near = int(np.square(gaps).sum(axis=1)[::-1].argmin())
            near = bearer.ends[first] - near
            anchor, since = bearer.table[:, near, :3], times[parent[row]][near]
            path.table[:first, :, :3] += (anchor[:first] - anchor[first])[:, None]
            path.table[last + 1 :, :, :3] += (anchor[last + 1 :] - anchor[last])[:, None]
        begin = finish = 0.0
        if first:
            earliest = days[first - 1] + _SOON * (days[first] - days[first - 1])
            birth[row] = begin = min(max(since, earliest), days[first])
            finish = begin + (days[first] - begin) / (successors[row] + 1)
        if last + 1 < len(days):
            death[row] = (days[last] + days[last + 1]) / 2
        times.append(_times(path, days, begin, finish))

    table = np.concatenate([path.table for path in paths], axis=1)
    return Tracing(
        **columns,
        days=days,
        id=np.arange(len(seen)) + 1,
        parent=parent,
        birth=birth,
        death=death,
        guessed=guessed,
        sizes=np.full((len(seen), 3), np.nan),
        organ=np.arange(len(seen)).repeat([len(each) for each in times]),
        up=np.full((table.shape[1], 3), np.nan),
        reached=np.concatenate(times),
        points=table[..., :3],
        diameter=table[..., 3],
    )
