"""One RSML file's roots, as it gives them: points, diameters and times in its own units."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import NODULE, ROOT
from ...engine.digitised.lines import arc_lengths
from ..constants import marks_estimate
from ..spreadsheets.units import UnitError, factor
from ..text.structure_text import number_in, plain_numbers, shown
from .markup import Node, read_markup, refusal

_TIMES = (
    "emergence_time",
    "emergencetime",
    "node_creation_time",
    "creation_time",
    "creationtime",
    "time",
)
_AXES = (("x", "coord_x"), ("y", "coord_y"), ("z", "coord_z"))


@dataclass
class RsmlRoot:
    """A root, or a nodule on one."""

    kind: str
    line: int
    name: str  # its id
    parent: int
    plant: int
    said: dict[str, str]  # its properties, and its label
    points: Floats  # (n, 3), which may be none
    diameter: Floats  # (n,), or NaN, like the next
    days: Floats


class File:
    """What a file holds, before its units are settled."""

    def __init__(self, path: Path) -> None:
        self.path, self.document = path, read_markup(path)
        self.metadata = self.document.one("metadata") or Node("", {}, 1)
        self.own = self.metadata.text("software").startswith("LGrow")
        self.estimated = marks_estimate(self.metadata.text("file-key"))
        self.units = {
            each.text("label").lower(): each.text("unit")
            for each in self.metadata.all("property-definitions", "property-definition")
        }
        listed = self.metadata.one("observation-hours")
        texts = re.split(r"[\s,;]+", listed.value) if listed and listed.value else []
        self.hours = np.sort(
            [self.number(text, "an hour", listed.line) for text in texts if listed]
        )
        self.hours = self.hours[np.isfinite(self.hours)]
        self.roots: list[RsmlRoot] = []
        self.warnings: dict[str, str] = {}
        scenes = list(self.document.all("scene")) or [self.document]
        plants = [each for scene in scenes for each in (list(scene.all("plant")) or [scene])]
        # A plant keeps the number in its id, if each has one of its own.
        given = [each.attributes.get("id", "") for each in plants]
        usable = {int(each) for each in given if re.fullmatch(r"[1-9][0-9]{0,4}", each)}
        numbers = map(int, given) if len(usable) == len(plants) else range(1, len(plants) + 1)
        for number, plant in zip(numbers, plants, strict=True):
            for root in plant.all("root"):
                self._read(root, -1, number)
        if not self.roots:
            raise self.error(scenes[0].line, "the scene has no root. Trace one, and save it again.")

    def error(self, line: int, text: str) -> LGrowError:
        """A refusal of one line."""
        return refusal(self.path, line, text)

    def warn(self, sort: str, line: int, text: str) -> None:
        """Note something that was read in a way that the user should check."""
        self.warnings.setdefault(sort, f"{self.path}{f', line {line}' * bool(line)}: {text}")

    def number(self, text: str, what: str, line: int) -> float:
        """A number, or NaN for a blank."""
        if (value := number_in(text)) is None:
            raise self.error(line, f"{what} is {shown(text)}, which is no number. Correct it.")
        return value

    def unit_of(self, name: str, wanted: str) -> float | None:
        """The size of the unit that the file defines for a property, if it defines one."""
        try:
            return factor(self.units[name], wanted) if self.units.get(name) else None
        except UnitError:
            return None

    def _column(self, nodes: list[Node], names: tuple[str, ...], blank: float | None) -> Floats:
        """An attribute of some points. Without a `blank`, each must have it."""
        texts = [
            each.attributes.get(names[0]) or each.attributes.get(names[-1], "") for each in nodes
        ]
        if blank is not None and not any(texts):
            return np.full(len(nodes), blank)
        if (plain := plain_numbers(texts)) is not None:
            return plain
        values = []
        for node, text in zip(nodes, texts, strict=True):
            value = self.number(text, f"a point's {names[0]}", node.line) if text else math.nan
            if math.isnan(value) and blank is None:
                raise self.error(
                    node.line, f"this point has no {names[0]}. Give it one, or remove it."
                )
            values.append(blank if math.isnan(value) else value)
        return np.array(values, float)

    def _points(self, nodes: list[Node]) -> Floats:
        blanks = (None, None, 0.0)
        return np.column_stack(
            [self._column(nodes, *each) for each in zip(_AXES, blanks, strict=True)]
        )

    def _function(self, function: Node, points: Floats) -> Floats:
        """A function's value at each point."""
        name, samples = function.attributes.get("name", ""), list(function.all("sample"))
        values = np.array(
            [self.number(each.value, f"a sample of {name}", each.line) for each in samples]
        )
        domain, run = (
            function.attributes.get("domain", "polyline").strip().lower(),
            arc_lengths(points),
        )
        if domain == "length":
            places = self._column(samples, ("position",), None)
        elif domain == "uniform":
            places = np.linspace(0, run[-1], len(values))
        else:
            places, run = np.arange(len(values)) * 1.0, np.arange(len(points)) * 1.0
        if domain != "polyline" and function.attributes.get("origin", "").strip().lower() == "tip":
            places = run[-1] - places
        known = np.flatnonzero(np.isfinite(values))
        known = known[np.argsort(places[known], kind="stable")]
        return np.interp(run, places[known], values[known]) if len(known) else run * np.nan

    def _tracked(self, nodes: list[Node]) -> Floats:
        """RootSystemTracker's days. It leaves the hours of a lateral's first point at 0."""
        hours, step = (self._column(nodes, (name,), math.nan) for name in ("coord_th", "coord_t"))
        if len(self.hours):
            by_step = np.interp(step, np.arange(len(self.hours)) + 1, self.hours)
            hours = np.where((hours > 0) | np.isnan(step), hours, by_step)
        elif np.isnan(hours).all() and np.isfinite(step).any():
            self.warn(
                "steps", nodes[0].line, "its points have steps but no hours, so a step is a day."
            )
            return step
        elif len(hours) > 1 and hours[0] == 0 < step[0] and step[1] > 0:
            hours[0] = hours[1] * min(step[0] / step[1], 1)
        return hours / 24

    def _along(self, node: Node, nodes: list[Node], points: Floats) -> tuple[Floats, Floats]:
        """The diameters and days of a root's points."""
        diameter, days = self._column(nodes, ("diameter",), math.nan), self._tracked(nodes)
        holders = (node, *node.all("functions"), *node.all("geometry"), *node.all("properties"))
        for function in (each for holder in holders for each in holder.children):
            name = function.attributes.get("name", "").strip().lower()
            if not (function.name.startswith("function") and len(points)):
                continue
            if name in ("diameter", "diameters", "radius"):
                diameter = self._function(function, points) * (2 if name == "radius" else 1)
            elif name in _TIMES:
                days = self._function(function, points) * (self.unit_of(name, "day") or 1)
        return diameter, days

    def _nodules(self, node: Node) -> Iterator[RsmlRoot]:
        for each in node.all("annotations", "annotation"):
            if self.own and each.attributes.get("name") == NODULE and each.one("point"):
                said = dict(re.findall(r"(?<!\S)(\w+)=(\S*)", each.text("value")))
                points, blank = self._points(list(each.all("point")))[[0, -1]], np.full(2, np.nan)
                yield RsmlRoot(
                    NODULE, each.line, said.get("id", ""), -1, 0, said, points, blank, blank
                )

    def _read(self, node: Node, parent: int, plant: int) -> None:
        nodes = list(node.all("geometry", "polyline", "point"))
        for other in (each for holder in node.all("geometry") for each in holder.children):
            if not nodes and (nodes := list(other.all("point"))):
                self.warn(
                    "spline", other.line, "a root has no polyline, so its control points serve."
                )
        said = {
            each.name: each.value for holder in node.all("properties") for each in holder.children
        }
        said["label"], points = node.attributes.get("label", ""), self._points(nodes)
        name, row = node.attributes.get("id", ""), len(self.roots)
        along = self._along(node, nodes, points)
        self.roots.append(RsmlRoot(ROOT, node.line, name, parent, plant, said, points, *along))
        for nodule in self._nodules(node):
            nodule.parent, nodule.plant = row, plant
            self.roots.append(nodule)
        for child in node.all("root"):
            self._read(child, row, plant)
