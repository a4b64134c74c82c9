"""From an RSML file's roots to a tracing at true scale."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.base.organ_kinds import NODULE
from ...engine.digitised.lines import along, anchors, arc_lengths, unit
from ...engine.digitised.model import MAX_DAYS, MAX_MM, InferredFlag, Tracing, still_tracing
from ...engine.digitised.naming import name_organs, upright
from ..text.structure_text import code_from, guesses_in, label_from, number_in
from .roots import File, RsmlRoot
from .scaling import scale_of, up_of

# Where a file gives none: a primary root's diameter over the plant's size, and each order's share.
_SLENDERNESS, _THINNER = 1 / 230, 0.62
_ANGLE, _SAG, _PIECES = 60.0, 0.5, 12  # of a root that has no points


class _Reader:
    def __init__(self, file: File, settings: Mapping[str, Any]) -> None:
        self.file, self.roots = file, file.roots
        self.mm, guessed = scale_of(file, settings)
        self.guessed = np.full(len(self.roots), InferredFlag.SCALE * guessed)
        up = up_of(file, settings["file.up"])
        self.lines = [upright(root.points, up) * self.mm for root in self.roots]
        self.parent = np.array([root.parent for root in self.roots])
        self.borne: dict[tuple[int, int], list[int]] = {}
        for row, root in enumerate(self.roots):
            self.borne.setdefault((root.plant, root.parent), []).append(row)

    def said(self, root: RsmlRoot, name: str) -> float:
        """A property's number, or NaN."""
        value = number_in(root.said.get(name, ""))
        return math.nan if value is None else value

    def millimetres(self, root: RsmlRoot, name: str) -> float:
        """A length among the properties, which may have a unit of its own."""
        value = self.said(root, name) * (self.file.unit_of(name, "mm") or self.mm)
        return value if 0 <= value < MAX_MM else math.nan

    def _lay_out(self, row: int, place: int, siblings: int) -> Floats:
        """The points of a root that has only a length, an insertion and an angle, or not those."""
        root, side = self.roots[row], (-1) ** place
        length, angle = self.millimetres(root, "length"), self.said(root, "angle")
        if root.parent < 0:
            base, heading, usual = np.zeros(3), np.array([0.0, 0.0, -1.0]), 100.0
            turn = (place - (siblings - 1) / 2) * min(_ANGLE / 2, 140 / siblings)
        else:
            run = arc_lengths(bearer := self.lines[root.parent])
            insertion, usual = self.millimetres(root, "insertion"), run[-1] / 3
            insertion = (
                run[-1] * (place + 1) / (siblings + 2) if math.isnan(insertion) else insertion
            )
            before, base, after = along(
                min(insertion, run[-1]) + np.array([-0.1, 0, 0.1]), run, bearer
            )
            heading, turn = (
                unit(after - before, (0.0, 0.0, -1.0)),
                side * np.nan_to_num(angle, nan=_ANGLE),
            )
        self.guessed[row] |= InferredFlag.POSITION | InferredFlag.LENGTH * math.isnan(length)
        # Radians from straight down, which gravitropism then lessens.
        start = math.remainder(math.atan2(heading[0], -heading[2]) + math.radians(turn), math.tau)
        lean = start * (1 - _SAG * np.arange(_PIECES) / _PIECES)
        pieces = np.column_stack([np.sin(lean), 0 * lean, -np.cos(lean)]) / _PIECES
        return base + np.vstack([np.zeros(3), pieces.cumsum(axis=0)]) * np.nan_to_num(
            length, nan=usual
        )

    def complete(self) -> None:
        """Give every root at least two points."""
        places = {
            row: (at, len(rows)) for rows in self.borne.values() for at, row in enumerate(rows)
        }
        for row, root in enumerate(self.roots):
            if not len(root.points):
                self.file.warn(
                    "layout", root.line, "a root has no points, so its layout is schematic."
                )
                self.lines[row] = self._lay_out(row, *places[row])
            elif len(root.points) == 1:
                self.lines[row] = self.lines[row][[0, 0]]
            if np.abs(self.lines[row] - self.lines[0][0]).max() > MAX_MM:
                raise self.file.error(
                    root.line,
                    "this root reaches over 1 km. Check its points, and the file's scale.",
                )

    def _spread(self, values: list[Floats]) -> Floats:
        """Each root's values, for each of the points that it now has."""
        pairs = zip(values, self.lines, strict=True)
        return np.concatenate(
            [np.resize(own if len(own) else np.nan, len(line)) for own, line in pairs]
        )

    def diameters(self, organ: Ints, order: Ints, size: float) -> Floats:
        """The file's, where it has them. Some programs write 0 where they measure none."""
        given = self._spread([root.diameter for root in self.roots]) * self.mm
        if (given <= 0).sum() > (given > 0).sum():
            given[:] = np.nan
        whole = [
            np.fmax(self.millimetres(root, "diameter"), 2 * self.millimetres(root, "radius"))
            for root in self.roots
        ]
        given = np.where((given >= 0) & (given < MAX_MM), given, np.array(whole)[organ])
        known = np.bincount(organ, np.isfinite(given))
        mean = np.bincount(organ, np.nan_to_num(given)) / np.maximum(known, 1)
        self.guessed |= InferredFlag.WIDTH * (known == 0)
        if not known.any():
            self.file.warn("width", 0, "gives no diameters, so those that are drawn are assumed.")
        usual = size * _SLENDERNESS * _THINNER ** np.minimum(order, 3)
        return np.where(np.isnan(given), np.where(known > 0, mean, usual)[organ], given)

    def times(self, tracing: Tracing) -> Tracing:
        """The tracing as it grows, if its points tell when they were reached."""
        days = self._spread([root.days for root in self.roots])
        if not np.isfinite(days).any() or np.nanmax(days) == np.nanmin(days):
            return tracing
        end = max(np.nanmax(days), tracing.days[-1], self.file.hours.max(initial=0) / 24)
        if end > MAX_DAYS or np.nanmin(days) < -MAX_DAYS:
            root = self.roots[tracing.organ[np.nanargmax(np.abs(days))]]
            raise self.file.error(
                root.line, f"its times span over {MAX_DAYS:,} days. Check their unit."
            )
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
        return replace(
            tracing, days=dates, reached=days, birth=np.where(known, tracing.birth, birth)
        )

    def described(self, tracing: Tracing) -> Tracing:
        """Take over what LGrow's own files say of each root."""
        columns: dict[str, Any] = {}
        for name in ("id", "part", "order", "rank"):
            texts = [root.name if name == "id" else root.said.get(name, "") for root in self.roots]
            if all(re.fullmatch(r"\d{1,9}", text, re.ASCII) for text in texts):
                columns[name] = np.array(texts).astype(int)
        if len(set(columns.get("id", ())) - {0}) < len(tracing):
            columns.pop("id", None)
        codes = np.array([code_from(root.said.get("code", "")) for root in self.roots])
        sizes = [
            [self.said(root, name) for name in ("length", "diameter", "area")]
            for root in self.roots
        ]
        day = number_in(self.file.document.text("scene", "properties", "day")) or 0.0
        return replace(
            tracing,
            **columns,
            days=np.array([day if 0 <= day <= MAX_DAYS else 0.0]),
            code=np.where(codes == "", tracing.code, codes),
            label=np.array([label_from(root.said.get("name", "")) for root in self.roots]),
            birth=np.array([self.said(root, "birth") for root in self.roots]),
            guessed=tracing.guessed
            | [guesses_in(root.said.get("estimated", "")) for root in self.roots],
            sizes=np.where((tracing.kind == NODULE)[:, None], np.abs(sizes), np.nan)
            * [self.mm, self.mm, self.mm**2],
        )


def _ranked(tracing: Tracing) -> dict[str, Any]:
    """Orders, ranks and codes. Ranks count from the base, however the file lists the laterals."""
    anchor = anchors(tracing.points[0], tracing.first, tracing.last, tracing.parent)
    depth = np.zeros(len(tracing), int)
    for row, parent in enumerate(tracing.parent.tolist()):
        depth[row] = depth[parent] + 1 if parent >= 0 else 0
    order = np.lexsort((anchor, depth))
    back = np.append(np.argsort(order), -1)
    starts = np.ones(len(tracing), bool)
    columns = name_organs(
        back[tracing.parent[order]], starts, tracing.kind[order], tracing.plant[order]
    )
    return {name: column[back[:-1]] for name, column in columns.items()}


def read_tracing(file: File, settings: Mapping[str, Any], *, timed: bool = True) -> Tracing:
    """A file's plants, in millimetres but not yet moved to the origin. Warnings are left in it."""
    reader, roots = _Reader(file, settings), file.roots
    reader.complete()
    points = np.vstack(reader.lines)
    organ = np.arange(len(roots)).repeat([len(line) for line in reader.lines])
    tracing = still_tracing(
        *(reader.parent, organ, points, np.zeros(len(points))),
        kind=np.array([root.kind for root in roots]),
        plant=np.array([root.plant for root in roots]),
        label=np.array([label_from(root.name or root.said.get("label", "")) for root in roots]),
    )
    columns = _ranked(tracing)
    diameter = reader.diameters(organ, columns["order"], max(np.ptp(points, axis=0).max(), 1.0))
    tracing = replace(tracing, **columns, diameter=diameter[None], guessed=reader.guessed)
    tracing = reader.described(tracing) if file.own else tracing
    return reader.times(tracing) if timed else tracing
