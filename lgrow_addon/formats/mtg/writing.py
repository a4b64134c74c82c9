"""Write a plant on one day as an MTG: plant, axes, growth units, metamers, organs and segments."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

import numpy as np

from ...engine.analysis import digitised_measure
from ...engine.base.arrays import Ints
from ...engine.base.organ_kinds import ROOT
from ...engine.digitised.lines import anchors
from ...engine.digitised.model import FLAT, Tracing
from ..text.structure_text import format_flags, format_number
from .table import CLOSING, OPENING

# The format's manual allows a class only one letter.
ORGAN_CLASSES = {
    "internode": "I",
    "cotyledon": "C",
    "petiole": "T",
    "petiolule": "V",
    "blade": "L",
    "pedicel": "D",
    "flower": "W",
    "sepal": "E",
    "petal": "Q",
    "stamen": "H",
    "carpel": "K",
    "pod": "G",
    "fruit": "F",
    "root": "R",
    "nodule": "N",
}
_AXIAL = ("internode", ROOT)
# The reserved names come first, as the manual asks.
_FEATURES = {
    **dict.fromkeys(("Length", "BottomDia", "TopDia", "XX", "YY", "ZZ"), "REAL"),
    **dict.fromkeys(("Kind", "Code"), "STRING"),
    **dict.fromkeys(("Id", "Part", "Order", "Rank"), "INT"),
    **dict.fromkeys(("Stage", "Age", "Width", "Area", "UpX", "UpY", "UpZ"), "REAL"),
    **dict.fromkeys(("Red", "Green", "Blue"), "REAL"),
    **dict.fromkeys(("Name", "Estimated", "Unit"), "STRING"),
    **dict.fromkeys(("Day", "Height"), "REAL"),
}
_COPIED = ("Kind", "Code", "Id", "Part", "Order", "Rank")  # from a tracing's columns of those names
_NOTES = (
    "Lengths are in mm, areas in mm2 and ages in days. Z is up, and the ground is at 0.",
    "XX, YY and ZZ are the tip of a segment, and the base of anything coarser.",
)

MtgLine = tuple[int, str, Mapping[str, str]]  # a column, the code in it, and features


def mtg_text(
    comments: Iterable[str],
    scales: Sequence[Mapping[str, str]],
    features: Mapping[str, str],
    lines: Sequence[MtgLine],
) -> str:
    """A whole file. `scales` gives the meaning of each class, from the coarsest scale on."""
    meanings = (", ".join(f"{key} {name}" for key, name in each.items()) for each in scales)
    out = [OPENING, *(f"# {text}" for text in comments)]
    out += [f"# Scale {number}: {text}" for number, text in enumerate(meanings, 1)]
    out += ["", "CODE:\tFORM-A", "", "CLASSES:"]
    out += ["SYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION", "$\t0\tFREE\tFREE\tIMPLICIT"]
    for number, classes in enumerate(scales, 1):
        parts = "NONE" if number == len(scales) else "FREE"
        out += [f"{symbol}\t{number}\t{parts}\tFREE\tEXPLICIT" for symbol in classes]
    out += ["", "DESCRIPTION:", "LEFT\tRIGHT\tRELTYPE\tMAX"]
    for classes in scales[1:]:
        right = ",".join(classes)
        out += [f"{left}\t{right}\t{link}" for left in classes for link in ("<\t1", "+\t?")]
    out += ["", "FEATURES:", "NAME\tTYPE", *(f"{name}\t{kind}" for name, kind in features.items())]
    width = max(column for column, _, _ in lines) + 1
    out += ["", "MTG:", "ENTITY-CODE" + "\t" * width + "\t".join(features)]
    for column, code, values in lines:
        cells = "\t".join([values.get(name, "") for name in features])
        out.append(("\t" * column + code + "\t" * (width - column) + cells).rstrip("\t"))
    return "\n".join([*out, CLOSING, ""])


class _MtgWriter:
    """Walks a tracing from its base. What an organ bears goes one column to the right."""

    def __init__(self, tracing: Tracing, units: Ints | None) -> None:
        self.tracing, self.units, self.counts = tracing, units, Counter[str]()
        self.kind, self.order = tracing.kind.tolist(), tracing.order.tolist()
        self.first, self.last = tracing.first.tolist(), tracing.last.tolist()
        flat = np.isin(tracing.kind, FLAT)[tracing.organ, None]
        up = np.where(flat, tracing.up.round(4), np.nan)
        self.table = np.column_stack([tracing.points[0], tracing.diameter[0], up]).tolist()
        self.sizes = digitised_measure.measure_organs(tracing, 0)[:3].T.tolist()
        self.age = digitised_measure.ages(tracing, 0).tolist()
        self.guessed = digitised_measure.inferred_flags(tracing, 0).tolist()
        # An organ hangs from the segment on which it is borne, and its successor from the last.
        places = anchors(tracing.points[0], tracing.first, tracing.last, tracing.parent)
        self.borne: dict[int, list[int]] = {}
        self.successor: dict[int, int] = {}
        rows = np.arange(len(tracing))
        if units is not None:  # a growth unit goes on before another can follow it
            rows = np.argsort(units != units[tracing.parent], kind="stable")
        for row, parent in zip(rows.tolist(), tracing.parent[rows].tolist(), strict=True):
            if parent >= 0 and self._continues(parent, row):
                self.successor[parent] = row
            elif parent >= 0:
                point = max(int(np.ceil(places[row] - 1e-6)), self.first[parent] + 1)
                self.borne.setdefault(point, []).append(row)

    def _continues(self, parent: int, row: int) -> bool:
        alike = self.kind[row] == self.kind[parent] and self.order[row] == self.order[parent]
        return alike and self.kind[row] in _AXIAL and parent not in self.successor

    def _label(self, symbol: str) -> str:
        self.counts[symbol] += 1
        return f"{symbol}{self.counts[symbol]}"

    def _point(self, point: int, diameter: str) -> dict[str, str]:
        names = ("XX", "YY", "ZZ", diameter, "UpX", "UpY", "UpZ")
        return dict(zip(names, map(format_number, self.table[point]), strict=True))

    def _features(self, row: int) -> dict[str, str]:
        tracing = self.tracing
        names = ("Length", "Width", "Area", "Red", "Green", "Blue", "Stage", "Age")
        colour = tracing.colour[row].round(4).tolist()
        numbers = (*self.sizes[row], *colour, float(tracing.stage[row]), self.age[row])
        return {
            **self._point(self.first[row], "BottomDia"),
            **{name: format_number(value) for name, value in zip(names, numbers, strict=True)},
            **{name: str(getattr(tracing, name.lower())[row]) for name in _COPIED},
            "Name": str(tracing.label[row]),
            "Estimated": format_flags(self.guessed[row]),
        }

    def _complexes(self, row: int, link: str) -> list[str]:
        """The classes of the coarser entities that begin with an organ."""
        if self.kind[row] not in _AXIAL and link != "/":
            return []
        classes = [] if link == "^<" else ["A"]
        units, parent = self.units, self.tracing.parent[row]
        if units is not None and (classes or units[row] != units[parent]):
            classes.append("U")
        return [*classes, "Z" if self.kind[row] == ROOT else "M"]

    def _axis(self, row: int | None, column: int, link: str) -> Iterator[MtgLine]:
        """An organ and its successors, with all that they bear."""
        while row is not None:
            coarser = [self._label(symbol) for symbol in self._complexes(row, link)]
            code = link + "/".join([*coarser, self._label(ORGAN_CLASSES[self.kind[row]])])
            yield column, code, self._features(row)
            for number, point in enumerate(range(self.first[row] + 1, self.last[row] + 1), 1):
                code = f"^{'<' if number > 1 else '/'}S{number}"
                yield column, code, self._point(point, "TopDia")
                for child in self.borne.get(point, ()):
                    yield from self._axis(child, column + 1, "+")
            row, link = self.successor.get(row), "^<"

    def lines(self) -> Iterator[MtgLine]:
        """The whole MTG section."""
        tracing = self.tracing
        day, height = format_number(tracing.days[-1]), format_number(tracing.height)
        for plant in np.unique(tracing.plant).tolist():
            yield 0, f"/P{plant}", {"Unit": "mm", "Day": day, "Height": height}
            for row in np.flatnonzero((tracing.parent < 0) & (tracing.plant == plant)).tolist():
                yield from self._axis(row, 1, "/")


def structure_mtg(tracing: Tracing, units: Ints | None, stamp: str) -> str:
    """The file for a still tracing. A tree's `units` tell each organ's growth unit."""
    lines = list(_MtgWriter(tracing, units).lines())
    kinds = set(tracing.kind.tolist())
    scales = [
        {"P": "plant"},
        {"A": "axis"},
        *([] if units is None else [{"U": "growth unit"}]),
        {"M": "metamer", **({"Z": "a root with its nodules"} if ROOT in kinds else {})},
        {symbol: kind for kind, symbol in ORGAN_CLASSES.items() if kind in kinds},
        {"S": "segment"},
    ]
    used = {name for _, _, values in lines for name, text in values.items() if text}
    features = {name: kind for name, kind in _FEATURES.items() if name in used}
    return mtg_text([*_NOTES, stamp], scales, features, lines)
