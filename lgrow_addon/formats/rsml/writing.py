"""Write a plant's roots as RSML, in millimetres. As in an image, y points down."""

from collections.abc import Iterator
from datetime import UTC, datetime
from xml.sax.saxutils import escape

import numpy as np

from ...engine.analysis import digitised_measure
from ...engine.base.arrays import Floats
from ...engine.base.organ_kinds import NODULE
from ...engine.digitised.lines import anchors
from ...engine.digitised.model import Tracing
from ..constants import SOFTWARE
from ..text.structure_text import format_flags, format_number

TIMES = "emergence_time"
_DEFINITIONS = (
    *(("diameter", "real", "mm"), ("length", "real", "mm"), (TIMES, "real", "day")),
    *(("parent-node", "integer", ""), ("day", "real", "day"), ("birth", "real", "day")),
    *(("code", "string", ""), ("name", "string", ""), ("estimated", "string", "")),
    *(("order", "integer", ""), ("rank", "integer", ""), ("part", "integer", "")),
)
_PRIMARY, _LATERAL = "PO:0020127", "PO:0020121"  # roots, in the Plant Ontology


def _point(place: Floats) -> str:
    x, y, z = place.tolist()
    return f'<point x="{format_number(x)}" y="{format_number(-z)}" z="{format_number(y)}"/>'


def _function(name: str, values: Floats) -> Iterator[str]:
    yield f'<function name="{name}" domain="polyline">'
    yield from (f'<sample value="{format_number(value)}"/>' for value in values.tolist())
    yield "</function>"


class _RsmlWriter:
    def __init__(self, tracing: Tracing) -> None:
        self.tracing, self.points = tracing, tracing.points[0]
        day = float(tracing.days[-1])
        self.sizes = digitised_measure.measure_organs(tracing, day)[:3]
        self.guessed = digitised_measure.inferred_flags(tracing, day)
        self.anchor = anchors(self.points, tracing.first, tracing.last, tracing.parent)
        self.borne: dict[int, list[int]] = {}
        for row, parent in enumerate(tracing.parent.tolist()):
            self.borne.setdefault(parent, []).append(row)

    def _properties(self, row: int) -> dict[str, str]:
        tracing = self.tracing
        given = {
            "length": format_number(self.sizes[0, row]),
            **{key: str(getattr(tracing, key)[row]) for key in ("code", "order", "rank", "part")},
            "birth": format_number(tracing.birth[row]),
            "name": str(tracing.label[row]),
            "estimated": format_flags(int(self.guessed[row])),
        }
        return {name: escape(text) for name, text in given.items() if text}

    def _nodule(self, row: int) -> Iterator[str]:
        tracing = self.tracing
        diameter, area = map(format_number, self.sizes[1:, row])
        values = {"id": tracing.id[row], "diameter": diameter, "area": area} | self._properties(row)
        yield f'<annotation name="{NODULE}">'
        yield from map(_point, self.points[[tracing.first[row], tracing.last[row]]])
        yield f"<value>{' '.join(f'{name}={text}' for name, text in values.items())}</value>"
        yield from (f"<software>{SOFTWARE}</software>", "</annotation>")

    def root(self, row: int) -> Iterator[str]:
        """A root, with its nodules and the roots that it bears."""
        tracing, properties = self.tracing, self._properties(row)
        own, parent = slice(tracing.first[row], tracing.last[row] + 1), tracing.parent[row]
        if parent >= 0:
            properties["parent-node"] = str(round(self.anchor[row] - tracing.first[parent]))
        label, accession = properties.get("code", ""), _LATERAL if parent >= 0 else _PRIMARY
        yield f'<root id="{tracing.id[row]}" label="{label}" accession="{accession}">'
        yield "<properties>"
        yield from (f"<{name}>{text}</{name}>" for name, text in properties.items())
        yield from ("</properties>", "<geometry>", "<polyline>", *map(_point, self.points[own]))
        yield from ("</polyline>", "</geometry>", "<functions>")
        yield from _function("diameter", tracing.diameter[0, own])
        if not tracing.still:
            yield from _function(TIMES, tracing.reached[own])
        yield "</functions>"
        borne = self.borne.get(row, [])
        if nodules := [each for each in borne if tracing.kind[each] == NODULE]:
            yield "<annotations>"
            yield from (line for each in nodules for line in self._nodule(each))
            yield "</annotations>"
        for each in borne:
            yield from () if tracing.kind[each] == NODULE else self.root(each)
        yield "</root>"


def _metadata(stamp: str) -> Iterator[str]:
    # The day alone, so that writing a plant twice gives the same bytes.
    today = datetime.now(UTC).strftime("%Y-%m-%dT00:00:00")
    given = {"version": 1, "unit": "mm", "resolution": 1, "last-modified": today}
    given |= {"software": SOFTWARE, "user": "", "file-key": escape(stamp)}
    yield "<metadata>"
    yield from (f"<{name}>{text}</{name}>" for name, text in given.items())
    yield "<property-definitions>"
    for label, kind, unit in _DEFINITIONS:
        inside = f"<label>{label}</label><type>{kind}</type>"
        inside += f"<unit>{unit}</unit>" if unit else ""
        yield f"<property-definition>{inside}</property-definition>"
    yield from ("</property-definitions>", "</metadata>")


def _indent(lines: list[str]) -> Iterator[str]:
    depth = 0
    for line in lines:
        depth -= 1 if line.startswith("</") else 0
        yield "  " * depth + line
        depth += 0 if "</" in line or line.endswith("/>") else 1


def structure_rsml(tracing: Tracing, stamp: str) -> str:
    """The file for a tracing of one shape that holds only roots and the nodules on them."""
    writer, day = _RsmlWriter(tracing), format_number(tracing.days[-1])
    lines = ["<rsml>", *_metadata(stamp), "<scene>", f"<properties><day>{day}</day></properties>"]
    for plant in np.unique(tracing.plant).tolist():
        lines.append(f'<plant id="{plant}" label="plant {plant}">')
        for row in writer.borne[-1]:
            lines += writer.root(row) if tracing.plant[row] == plant else ()
        lines.append("</plant>")
    body = "\n".join(_indent([*lines, "</scene>", "</rsml>"]))
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}\n'
