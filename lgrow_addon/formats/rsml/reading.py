"""From an RSML file's roots to a tracing at true scale."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.base.organ_kinds import NODULE
from ...engine.digitised.lines import along, anchors, arc_lengths, normalise
from ...engine.digitised.model import MAX_DAYS, MAX_MM, InferredFlag, Tracing, still_tracing
from ...engine.digitised.naming import name_organs, upright
from ..text.structure_text import code_from, label_from, parse_flags
from .roots import RsmlFile, RsmlRoot
from .scaling import Scale

# Where a file gives none: a primary root's diameter over the plant's size, and each order's share.
_SLENDERNESS, _THINNER = 1 / 230, 0.62
_ANGLE, _SAG, _SEGMENTS = 60.0, 0.5, 12  # of a root that has no points


class _RootReader:
    def __init__(self, file: RsmlFile, scale: Scale) -> None:
        self.file, self.roots = file, file.roots
        self.scale, self.mm = scale, scale.mm
        self.guessed = np.full(len(self.roots), InferredFlag.SCALE * scale.guessed)
        self.lines = [upright(root.points, scale.up) * self.mm for root in self.roots]
        self.parent = np.array([root.parent for root in self.roots])
        self.borne: dict[tuple[int, int], list[int]] = {}
        for row, root in enumerate(self.roots):
            self.borne.setdefault((root.plant, root.parent), []).append(row)

    def millimetres(self, root: RsmlRoot, name: str) -> float:
        """A length among the properties, which may have a unit of its own."""
        value = root.number(name) * (self.file.unit_of(name, "mm") or self.mm)
        return value if 0 <= value < MAX_MM else math.nan

    def _lay_out(self, row: int, place: int, siblings: int) -> Floats:
        """The points of a root that has only a length, an insertion and an angle, or not those."""
        root, side = self.roots[row], (-1) ** place
        length, angle = self.millimetres(root, "length"), root.number("angle")
        if root.parent < 0:
            base, heading, usual = np.zeros(3), np.array([0.0, 0.0, -1.0]), 100.0
            turn = (place - (siblings - 1) / 2) * min(_ANGLE / 2, 140 / siblings)
        else:
            bearer, insertion = self.lines[root.parent], self.millimetres(root, "insertion")
            run = arc_lengths(bearer)
            if math.isnan(insertion):
                insertion = run[-1] * (place + 1) / (siblings + 2)
            around = min(insertion, run[-1]) + np.array([-0.1, 0, 0.1])
            before, base, after = along(around, run, bearer)
            heading, usual = normalise(after - before, (0.0, 0.0, -1.0)), run[-1] / 3
            turn = side * np.nan_to_num(angle, nan=_ANGLE)
        self.guessed[row] |= InferredFlag.POSITION | InferredFlag.LENGTH * math.isnan(length)
        # Radians from straight down, which gravitropism then lessens.
        start = math.remainder(math.atan2(heading[0], -heading[2]) + math.radians(turn), math.tau)
        lean = start * (1 - _SAG * np.arange(_SEGMENTS) / _SEGMENTS)
        segments = np.column_stack([np.sin(lean), 0 * lean, -np.cos(lean)]) / _SEGMENTS
        shape = np.vstack([np.zeros(3), segments.cumsum(axis=0)])
        return base + shape * np.nan_to_num(length, nan=usual)

    def fill_in_points(self) -> None:
        """Give every root at least two points."""
        places = {row: (i, len(rows)) for rows in self.borne.values() for i, row in enumerate(rows)}
        for row, root in enumerate(self.roots):
            if not len(root.points):
                warning = "a root has no points, so its layout is schematic."
                self.file.warn("layout", root.line, warning)
                self.lines[row] = self._lay_out(row, *places[row])
            elif len(root.points) == 1:
                self.lines[row] = self.lines[row][[0, 0]]
            if np.abs(self.lines[row] - self.lines[0][0]).max() > MAX_MM:
                cause = "this root reaches over 1 km. Check its points, or set file.mm_per_pixel."
                raise self.file.error(root.line, cause)

    def _per_point(self, values: list[Floats]) -> Floats:
        """Each root's values, for each of the points that it now has."""
        pairs = zip(values, self.lines, strict=True)
        resized = [np.resize(own if len(own) else np.nan, len(line)) for own, line in pairs]
        return np.concatenate(resized)

    def diameters(self, organ: Ints, order: Ints, size: float) -> Floats:
        """The file's, where it has them."""
        given = self._per_point([root.diameter for root in self.roots]) * self.scale.diameter_mm
        # Beside diameters along the roots, a root's own may be in another unit.
        declared = self.file.unit_of("diameter", "mm") if np.isfinite(given).any() else None
        whole = np.array([root.whole_diameter for root in self.roots])[organ]
        for values in (whole * (declared or self.scale.diameter_mm), np.nan):
            given = np.where((given >= 0) & (given < MAX_MM), given, values)
        known = np.bincount(organ, np.isfinite(given))
        mean = np.bincount(organ, np.nan_to_num(given)) / np.maximum(known, 1)
        self.guessed |= InferredFlag.WIDTH * (known == 0)
        if not known.any():
            self.file.warn("width", 0, "gives no diameters, so those that are drawn are assumed.")
        usual = size * _SLENDERNESS * _THINNER ** np.minimum(order, 3)
        return np.where(np.isnan(given), np.where(known > 0, mean, usual)[organ], given)

    def with_times(self, tracing: Tracing) -> Tracing:
        """The tracing as it grows, if its points tell when they were reached."""
        days = self._per_point([root.days for root in self.roots])
        if not np.isfinite(days).any() or np.nanmax(days) == np.nanmin(days):
            return tracing
        end = max(np.nanmax(days), tracing.days[-1], self.file.hours.max(initial=0) / 24)
        if end > MAX_DAYS or np.nanmin(days) < -MAX_DAYS:
            root = self.roots[tracing.organ[np.nanargmax(np.abs(days))]]
            cause = f"its times span over {MAX_DAYS:,} days. Check their unit."
            raise self.file.error(root.line, cause)
        days, birth = np.nan_to_num(days).clip(0), np.zeros(len(tracing))
        for row, parent in enumerate(tracing.parent.tolist()):
            own = days[tracing.first[row] : tracing.last[row] + 1]
            if tracing.kind[row] == NODULE:
                own[:] = np.clip(np.nan_to_num(tracing.birth[row]), 0, end), end
            own[0] = max(own[0], birth[parent] if parent >= 0 else 0)
            own[:], birth[row] = np.maximum.accumulate(own), own[0]
        # A root whose tip has not left its base on a date is not there yet.
        birth = np.where(birth > 0, np.minimum(birth + 1e-6, days[tracing.last]), np.nan)
        dates = np.union1d(self.file.hours[self.file.hours >= 0] / 24, end)
        known = self.file.own & np.isfinite(tracing.birth)
        birth = np.where(known, tracing.birth, birth)
        return replace(tracing, days=dates, reached=days, birth=birth)

    def with_own_properties(self, tracing: Tracing) -> Tracing:
        """Take over what LGrow's own files say of each root."""

        def texts(name: str) -> list[str]:
            return [root.properties.get(name, "") for root in self.roots]

        def numbers(name: str) -> Floats:
            return np.array([root.number(name) for root in self.roots])

        columns: dict[str, Any] = {}
        for name in ("id", "part", "order", "rank"):
            given = [root.name for root in self.roots] if name == "id" else texts(name)
            if all(re.fullmatch(r"\d{1,9}", text, re.ASCII) for text in given):
                columns[name] = np.array(given).astype(int)
        if len(set(columns.get("id", ())) - {0}) < len(tracing):
            columns.pop("id", None)
        codes = np.array([code_from(text) for text in texts("code")])
        sizes = np.abs(np.column_stack([numbers("length"), numbers("diameter"), numbers("area")]))
        sizes[tracing.kind != NODULE] = np.nan
        return replace(
            tracing,
            **columns,
            days=np.array([self.file.day]),
            code=np.where(codes == "", tracing.code, codes),
            label=np.array([label_from(text) for text in texts("name")]),
            birth=numbers("birth"),
            guessed=tracing.guessed | [parse_flags(text) for text in texts("estimated")],
            sizes=sizes * [self.mm, self.mm, self.mm**2],
        )


def _name_roots(tracing: Tracing) -> dict[str, Any]:
    """Orders, ranks and codes. Ranks count from the base, however the file lists the laterals."""
    anchor = anchors(tracing.points[0], tracing.first, tracing.last, tracing.parent)
    depth = np.zeros(len(tracing), int)
    for row, parent in enumerate(tracing.parent.tolist()):
        depth[row] = depth[parent] + 1 if parent >= 0 else 0
    order = np.lexsort((anchor, depth))
    back = np.append(np.argsort(order), -1)
    parent, starts = back[tracing.parent[order]], np.ones(len(tracing), bool)
    columns = name_organs(parent, starts, tracing.kind[order], tracing.plant[order])
    return {name: column[back[:-1]] for name, column in columns.items()}


def read_tracing(file: RsmlFile, scale: Scale, *, timed: bool = True) -> Tracing:
    """A file's plants, in millimetres but not yet moved to the origin. Warnings are left in it."""
    reader, roots = _RootReader(file, scale), file.roots
    reader.fill_in_points()
    points = np.vstack(reader.lines)
    organ = np.arange(len(roots)).repeat([len(line) for line in reader.lines])
    kind = np.array([root.kind for root in roots])
    plant = np.array([root.plant for root in roots])
    label = np.array([label_from(root.name or root.properties.get("label", "")) for root in roots])
    parent, blank = reader.parent, np.zeros(len(points))  # the diameters depend on the orders
    tracing = still_tracing(parent, organ, points, blank, kind=kind, plant=plant, label=label)
    columns = _name_roots(tracing)
    diameter = reader.diameters(organ, columns["order"], max(np.ptp(points, axis=0).max(), 1.0))
    tracing = replace(tracing, **columns, diameter=diameter[None], guessed=reader.guessed)
    tracing = reader.with_own_properties(tracing) if file.own else tracing
    return reader.with_times(tracing) if timed else tracing
