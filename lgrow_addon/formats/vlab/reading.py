"""Read the functions, timelines, contours and surfaces of L-studio and vlab."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ..disk.text import read_any_text

MAX_BYTES, MAX_POINTS, MAX_PATCHES = 1_000_000, 200, 64
_VERSION = re.compile(r"(fver|cver|funcgalleryver|contourgalleryver|timeedit)\s+(\d+)\s+(\d+)")
_FIELD = re.compile(r"([A-Za-z][\w ]*?)\s*:\s*(.*)")
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_FIRST_CONTOURS = re.compile(r"(\d+)\s+([23])\s+(open|closed)")
# Each type of contour: whether it is closed, and whether it runs through its end points.
_TYPES = {
    **dict.fromkeys(("open", "or", "bspline"), (False, False)),
    **dict.fromkeys(("closed", "cr"), (True, False)),
    "oe": (False, True),
    "ce": (True, True),
}


@dataclass(frozen=True, eq=False)
class Item:
    """One drawn thing in a file."""

    name: str
    kind: str  # function, timeline, contour or surface
    place: str  # its file and line
    # A curve's (n, 2) control points, repeated by their multiplicities, with a function's x from 0
    # to 1. A surface's (patches, 4, 4, 3), as heading, left and up from its contact point. An item
    # that has not been drawn has none.
    control: Floats = field(repr=False)
    closed: bool = False
    clamped: bool = True  # whether the curve runs through its end points
    start: float = 0.0  # of a timeline
    end: float = 1.0


class _LineReader:
    """A file's lines that are not empty, read one by one."""

    def __init__(self, path: Path) -> None:
        numbered = enumerate(read_any_text(path, MAX_BYTES).split("\n"), 1)
        self.path, self._next = path, 0
        self._lines = [(number, line.strip()) for number, line in numbered if line.strip()]

    def peek(self) -> str:
        return self._lines[self._next][1] if self._next < len(self._lines) else ""

    def place(self, back: int = 0) -> str:
        number = self._lines[min(self._next - back, len(self._lines) - 1)][0] if self._lines else 1
        return f"{self.path}, line {number}"

    def error(self, cause: str, back: int = 0) -> LGrowError:
        return LGrowError(f"{self.place(back)}: {cause} Mend it, or save it again from its editor.")

    def take(self) -> str:
        line = self.peek()
        self._next += 1
        return line

    def version(self, word: str) -> bool:
        """Pass a line like `fver 1 1`, if it is next."""
        found = _VERSION.fullmatch(self.peek().lower())
        if found and found[1] == word and found[2] != "1":
            raise LGrowError(f"{self.place()}: LGrow reads only version 1. Save it as that.")
        return bool(found and found[1] == word and self.take())

    def fields(self, until: str = "") -> dict[str, tuple[str, str]]:
        """The `key: value` lines that are next, each with its place."""
        fields: dict[str, tuple[str, str]] = {}
        while until not in fields and (found := _FIELD.fullmatch(self.peek())):
            if until and found[1].lower() in fields:  # the next item's
                break
            fields[found[1].lower()] = found[2], self.place()
            self.take()
        return fields

    def numbers(self, counts: tuple[int, ...], what: str) -> list[float]:
        numbers = _numbers(self.peek())
        if len(numbers) not in counts or len(numbers) != len(self.peek().split()):
            found = repr(self.peek()[:40]) if self.peek() else "the end of the file"
            raise self.error(f"{what} should stand here, and not {found}.")
        self.take()
        return numbers


def _numbers(text: str) -> list[float]:
    """The words that are numbers of a sane size. Some systems save them with decimal commas."""
    words = filter(_NUMBER.fullmatch, text.replace(":", " ").split())
    return [number for word in words if abs(number := float(word.replace(",", "."))) <= 1e6]


def _stated(lines: _LineReader, fields: dict[str, tuple[str, str]], key: str) -> list[float]:
    if key not in fields:
        raise lines.error(f"a line like `{key}: 4` is missing before this one.")
    if not (numbers := _numbers(fields[key][0])):
        raise LGrowError(f"{fields[key][1]}: {key} has no number. Give one.")
    return numbers


def _points(lines: _LineReader, count: float, dimensions: int, least: int) -> Floats:
    """Lines of coordinates, each with a multiplicity or without."""
    points: list[list[float]] = []
    for _ in range(min(int(count), MAX_POINTS + 1)):
        numbers = lines.numbers((dimensions, dimensions + 1), "a point")
        times = numbers[dimensions] if len(numbers) > dimensions else 1
        if times not in range(1, 11):
            raise lines.error(f"a multiplicity of {times:g} is not from 1 to 10.", back=1)
        points += [numbers[:2]] * int(times)
    if count and not least <= len(points) <= MAX_POINTS:
        raise lines.error(f"the curve must have {least} to {MAX_POINTS} points.", back=1)
    return np.array(points).reshape(-1, 2)


def _name(lines: _LineReader, fields: dict[str, tuple[str, str]]) -> str:
    name = fields.get("name", ("",))[0] or lines.path.stem
    return "".join(filter(str.isprintable, name))


def _function(lines: _LineReader) -> Item:
    place = lines.place()
    lines.version("fver")
    fields = lines.fields("points")
    control = _points(lines, _stated(lines, fields, "points")[0], 2, 4)
    first, last = [*_stated(lines, fields, "range"), 0][:2] if "range" in fields else (0, 1)
    if last - first < 1e-9 or (np.diff(control[:, 0]) < -1e-5).any():
        raise LGrowError(f"{place}: this function's x does not rise. List its points in order.")
    control[:, 0] = np.maximum.accumulate((control[:, 0] - first) / (last - first))
    return Item(_name(lines, fields), "function", place, control)


def _timeline(lines: _LineReader) -> Item:
    place, fields = lines.place(), lines.fields("timelinefunceditfilestart")
    start, end = (_stated(lines, fields, key)[0] for key in ("start", "end"))
    function = Item(lines.path.stem, "function", place, np.empty((0, 2)))
    if "timelinefunceditfilestart" in fields:
        if not lines.peek().lower().startswith("timelinefunceditfileend"):
            function = _function(lines)
        lines.fields("timelinefunceditfileend")
    name = _name(lines, fields) if "name" in fields else function.name
    return replace(function, name=name, kind="timeline", place=place, start=start, end=end)


def _contour(lines: _LineReader) -> Item:
    place, fields = lines.place(), {}
    if first := _FIRST_CONTOURS.fullmatch(lines.peek().lower()):
        lines.take()
        control, kind = _points(lines, int(first[1]), int(first[2]), 3), first[3]
    else:
        lines.version("cver")
        fields = lines.fields()
        control = _points(lines, _stated(lines, fields, "points")[0], 3, 3)
        fields |= lines.fields()  # the type may follow the points
        kind = fields.get("type", ("open",))[0].lower()
    if kind not in _TYPES:
        raise LGrowError(f"{fields['type'][1]}: type {kind!r} is unknown. Give or, cr, oe or ce.")
    if 0 < len(control) < 4 and _TYPES[kind] == (False, False):
        raise LGrowError(f"{place}: an open contour needs 4 points. Add one.")
    return Item(_name(lines, fields), "contour", place, control, *_TYPES[kind])


def _frame(lines: _LineReader) -> tuple[Floats, Floats]:
    """A surface's contact point, and its heading, left and up as rows."""
    given: dict[str, Floats] = {}
    while found := re.match(r"(?i)(precision|contact|end|heading|up|size)\b.*:", lines.peek()):
        given[found[1].lower()] = np.array(_numbers(lines.take()))
    for word in ("contact", "heading", "up"):
        if len(given.get(word, ())) != 3:
            raise lines.error(f"{word.upper()} with X, Y and Z is missing before this line.")
    heading, left = given["heading"], np.cross(given["heading"], given["up"])
    if np.linalg.norm(left) < 1e-9:
        raise lines.error("HEADING and UP, above this line, must point different ways.")
    axes = np.array([heading, left, np.cross(left, heading)])
    return given["contact"], axes / np.linalg.norm(axes, axis=1, keepdims=True)


def _surface(lines: _LineReader) -> Item:
    lines.numbers((6,), "a function, a timeline, a contour or a surface's bounding box")
    contact, axes = _frame(lines)
    patches: list[list[list[float]]] = []
    while lines.peek() or not patches:
        if len(patches) == MAX_PATCHES:
            raise LGrowError(f"{lines.place()}: is past the limit of {MAX_PATCHES} patches.")
        lines.take()  # the patch's name; its colours and its neighbours follow
        lines.fields()
        patches.append([lines.numbers((12,), "a row of four points") for _ in range(4)])
    control = (np.reshape(patches, (-1, 4, 4, 3)) - contact) @ axes.T
    return Item(lines.path.stem, "surface", str(lines.path), control)


def read_vlab(path: Path) -> list[Item]:
    """Every item in a file. Its kind is told by what it holds, and not by its name."""
    lines = _LineReader(path)
    galleries = {"funcgalleryver": _function, "contourgalleryver": _contour, "timeedit": _timeline}
    if gallery := next(filter(lines.version, galleries), None):
        count = int(_stated(lines, lines.fields("items"), "items")[0])
        items = [galleries[gallery](lines) for _ in range(count)]
    elif (start := lines.peek().lower()).startswith(("fver", "range")):
        items = [_function(lines)]
    elif start.startswith(("cver", "version")) or _FIRST_CONTOURS.fullmatch(start):
        items = [_contour(lines)]
    else:
        items = [_surface(lines)]
    if lines.peek():
        raise lines.error("there is more here than the counts of points and items allow.")
    if not items:
        raise LGrowError(f"{path}: holds no items. Add some in its editor.")
    return items
