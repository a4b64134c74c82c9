"""One RSML file's roots, as it gives them: points, diameters and times in its own units."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.organ_kinds import NODULE, ROOT
from ...engine.digitised.lines import arc_lengths
from ...engine.digitised.model import MAX_DAYS
from ..constants import marks_estimate
from ..spreadsheets.units import known_factor
from ..text.messages import Diagnostics
from ..text.structure_text import parse_number, plain_numbers, quote
from .markup import Element, read_markup

_EMERGENCE = ("emergence_time", "emergencetime")
_TIMES = (*_EMERGENCE, "node_creation_time", "creation_time", "creationtime", "time")
_TRACKER_BLANK = 0.01


@dataclass
class RsmlRoot:
    """A root, or a nodule on one."""

    kind: str
    line: int
    name: str  # its id
    parent: int
    plant: int
    properties: dict[str, str]  # its properties, and its label
    points: Floats  # (n, 3), which may be none
    diameter: Floats  # (n,), or NaN, like the next
    days: Floats

    def number(self, name: str) -> float:
        """A property's number, or NaN."""
        value = parse_number(self.properties.get(name, ""))
        return math.nan if value is None else value

    @property
    def whole_diameter(self) -> float:
        """The diameter that its properties give, or NaN."""
        return float(np.fmax(self.number("diameter"), 2 * self.number("radius")))


def _has_points(node: Element) -> bool:
    shapes = (shape for holder in node.all("geometry") for shape in holder.children)
    return any(shape.one("point") for shape in shapes) or any(map(_has_points, node.all("root")))


class RsmlFile(Diagnostics):
    """What a file holds, before its units are settled. It may have no root."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self.document = read_markup(path)
        self.metadata = self.document.one("metadata") or Element("", {}, 1)
        self.own = self.metadata.text("software").startswith("LGrow")
        self.estimated = marks_estimate(self.metadata.text("file-key"))
        day = parse_number(self.document.text("scene", "properties", "day")) or 0.0
        self.day = day if 0 <= day <= MAX_DAYS else 0.0  # which LGrow writes
        self.software = self.metadata.text("software").lower()
        self.units = {
            each.text("label").lower(): each.text("unit")
            for holder in self.metadata.children
            if holder.name.endswith("-definitions")
            for each in holder.children
            if each.text("unit")
        }
        self.diameter_mm = self.unit_of("diameter", "mm")  # as declared for those along a root
        listed = self.metadata.one("observation-hours")
        texts = re.split(r"[\s,;]+", listed.value) if listed and listed.value else []
        hours = np.sort([self.number(text, "an hour", listed.line) for text in texts if listed])
        self.hours = hours[np.isfinite(hours)]
        self.roots: list[RsmlRoot] = []
        scenes = list(self.document.all("scene")) or [self.document]
        plants = [each for scene in scenes for each in (list(scene.all("plant")) or [scene])]
        # A plant keeps the number in its id, if each has one of its own.
        given = [each.attributes.get("id", "") for each in plants]
        usable = {int(each) for each in given if re.fullmatch(r"[1-9][0-9]{0,4}", each)}
        numbers = map(int, given) if len(usable) == len(plants) else range(1, len(plants) + 1)
        self.scene_line = scenes[0].line
        self._has_points = any(map(_has_points, plants))
        for number, plant in zip(numbers, plants, strict=True):
            for root in plant.all("root"):
                self._read(root, -1, number)
        # Some programs write 0, or next to it, where they measure no diameter.
        given_diameters = np.concatenate([[], *(root.diameter for root in self.roots)])
        none = _TRACKER_BLANK if "rootsystemtracker" in self.software else 0.0
        if (given_diameters <= none).sum() > (given_diameters > none).sum():
            for each in self.roots:
                each.diameter[:] = np.nan

    def number(self, text: str, what: str, line: int) -> float:
        """A number, or NaN for a blank."""
        if (value := parse_number(text)) is None:
            raise self.error(line, f"{what} is {quote(text)}, which is no number. Correct it.")
        return value

    def unit_of(self, name: str, wanted: str) -> float | None:
        """The size of the unit that the file defines for a property, if it defines one."""
        return known_factor(self.units.get(name, ""), wanted)

    def _column(self, nodes: list[Element], name: str, blank: float | None) -> Floats:
        """An attribute of some points. Without a `blank`, each must have it."""
        alias = f"coord_{name}" if name in ("x", "y", "z") else name
        texts = [each.attributes.get(name) or each.attributes.get(alias, "") for each in nodes]
        if blank is not None and not any(texts):
            return np.full(len(nodes), blank)
        if (plain := plain_numbers(texts)) is not None:
            return plain
        values = []
        for node, text in zip(nodes, texts, strict=True):
            value = self.number(text, f"a point's {name}", node.line) if text else math.nan
            if math.isnan(value) and blank is None:
                raise self.error(node.line, f"this point has no {name}. Give it one, or remove it.")
            values.append(blank if math.isnan(value) else value)
        return np.array(values, float)

    def _points(self, nodes: list[Element]) -> Floats:
        x, y = self._column(nodes, "x", None), self._column(nodes, "y", None)
        return np.column_stack([x, y, self._column(nodes, "z", 0.0)])

    def _function(self, function: Element, points: Floats) -> Floats:
        """A function's value at each point."""
        name, samples = function.attributes.get("name", ""), list(function.all("sample"))
        what = f"a sample of {name}"
        values = np.array([self.number(each.value, what, each.line) for each in samples])
        domain = function.attributes.get("domain", "polyline").strip().lower()
        run = arc_lengths(points)
        if domain == "length":
            places = self._column(samples, "position", None)
        elif domain == "uniform":
            places = np.linspace(0, run[-1], len(values))
        else:
            places, run = np.arange(len(values)) * 1.0, np.arange(len(points)) * 1.0
        if domain != "polyline" and function.attributes.get("origin", "").strip().lower() == "tip":
            places = run[-1] - places
        known = np.flatnonzero(np.isfinite(values))
        known = known[np.argsort(places[known], kind="stable")]
        return np.interp(run, places[known], values[known]) if len(known) else run * np.nan

    def _tracker_days(self, nodes: list[Element]) -> Floats:
        """RootSystemTracker's days. It leaves the hours of a lateral's first point at 0."""
        hours, step = (self._column(nodes, name, math.nan) for name in ("coord_th", "coord_t"))
        if len(self.hours):
            by_step = np.interp(step, np.arange(len(self.hours)) + 1, self.hours)
            hours = np.where((hours > 0) | np.isnan(step), hours, by_step)
        elif np.isnan(hours).all() and np.isfinite(step).any():
            warning = "its points have steps but no hours, so a step is a day."
            self.warn("steps", nodes[0].line, warning)
            return step
        elif len(hours) > 1 and hours[0] == 0 < step[0] and step[1] > 0:
            hours[0] = hours[1] * min(step[0] / step[1], 1)
        return hours / 24

    def _along(self, node: Element, nodes: list[Element], points: Floats) -> tuple[Floats, Floats]:
        """The diameters and days of a root's points."""
        diameter, days = self._column(nodes, "diameter", math.nan), self._tracker_days(nodes)
        holders = (node, *node.all("functions"), *node.all("geometry"), *node.all("properties"))
        for function in (each for holder in holders for each in holder.children):
            name = function.attributes.get("name", "").strip().lower()
            if not (function.name.startswith("function") and len(points)):
                continue
            if name in ("diameter", "diameters", "radius"):
                diameter = self._function(function, points) * (2 if name == "radius" else 1)
                own_unit = known_factor(function.attributes.get("unit", ""), "mm")
                self.diameter_mm = own_unit or self.unit_of(name, "mm")
            elif name in _TIMES:
                days = self._function(function, points) * (self.unit_of(name, "day") or 1)
        return diameter, days

    def _nodules(self, node: Element, parent: int, plant: int) -> Iterator[RsmlRoot]:
        for each in node.all("annotations", "annotation"):
            if self.own and each.attributes.get("name") == NODULE and each.one("point"):
                properties = dict(re.findall(r"(?<!\S)(\w+)=(\S*)", each.text("value")))
                points = self._points(list(each.all("point")))[[0, -1]]
                name, blanks = properties.get("id", ""), np.full((2, 2), np.nan)
                yield RsmlRoot(NODULE, each.line, name, parent, plant, properties, points, *blanks)

    def _read(self, node: Element, parent: int, plant: int) -> None:
        nodes = list(node.all("geometry", "polyline", "point"))
        for other in (each for holder in node.all("geometry") for each in holder.children):
            if not nodes and (nodes := list(other.all("point"))):
                warning = "a root has no polyline, so its control points serve."
                self.warn("spline", other.line, warning)
        given = (each for holder in node.all("properties") for each in holder.children)
        props = {each.name: each.value for each in given}
        props["label"] = node.attributes.get("label", "")
        name, row, points = node.attributes.get("id", ""), len(self.roots), self._points(nodes)
        along = self._along(node, nodes, points)
        root = RsmlRoot(ROOT, node.line, name, parent, plant, props, points, *along)
        # A file with no points at all may still tell which root bears which.
        named = bool(name or node.children or any(props.values()))
        if nodes or root.number("length") > 0 or (named and not self._has_points):
            self.roots += [root, *self._nodules(node, row, plant)]
        else:
            row = parent
            if named:
                warning = "a root has neither points nor a length, so it is left out."
                self.warn("empty", node.line, warning)
        for child in node.all("root"):
            self._read(child, row, plant)
