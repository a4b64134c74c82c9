"""An RSML file's true scale, the unit of its diameters, and which way is up in it.

By the standard, coordinates and diameters are pixels, and `resolution` is the pixels in a `unit`.
Programs differ from that, so each way to read a file is weighed against what roots are like.
"""

import math
import re
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.digitised.lines import arc_lengths
from ...engine.digitised.naming import axis_along, upright
from ...engine.model.digitised_species import AUTO, COORDINATES, MM_IN
from ..spreadsheets.units import known_factor
from ..text.structure_text import parse_number, quote, readable_size
from .roots import RsmlFile

ASSUMED_PIXEL_MM, MM_PER_INCH = 0.1, 25.4
_FINEST = 1e-9
_ENOUGH_STEPS, _UNDER_A_PIXEL = 10, 0.9
# Parts of the `software` of programs that are known to differ from the standard.
_WRITE_LENGTHS = re.compile("rootbox|plantbox|organicbox|rswms|simroot|dumux|friendly rsml")
_WRITE_PIXEL_SIZE = re.compile("hydroroot")
_DIAMETERS_IN_PIXELS = re.compile("smartroot|archisimple")  # though they declare centimetres

# What is usual, in millimetres, and by how many powers of ten that commonly varies.
_USUAL_SIZE, _USUAL_DIAMETER, _USUAL_PIXEL = (200.0, 1.0), (0.5, 0.7), (0.1, 1.0)
# Costs are squared deviations from the usual, and so are these.
_SIGN, _STRONG_SIGN = 4.0, 8.0  # of one piece of evidence, and of a breach of the standard
_LARGEST_MM, _SMALLEST_MM_A_ROOT, _MANY_ROOTS = 20_000.0, 0.5, 30  # of a likely root system
_THINNEST_MM, _THICK_MM = 0.01, 5.0
_THICK_SHARE, _TOO_THICK_SHARE = 1 / 10, 1 / 3  # of the root system's size


class Scale(NamedTuple):
    """How a file is read. The smaller files of a series follow the choices of its largest."""

    reading: str  # what its coordinates are taken for
    mm: float  # in one of them
    diameter_unit: str  # as `file.diameter_unit`, or AUTO for the one that the file declares
    diameter_mm: float
    up: str
    guessed: bool


class _Reading(NamedTuple):
    name: str  # which ends the words "its coordinates are taken for"
    mm: float
    prior: float  # its cost before the roots are looked at
    pixels: bool = True


def _size_of(name: str) -> float | None:
    return 1e-6 if name == "nm" else known_factor(name, "mm")


def _deviation(mm: float, usual: tuple[float, float]) -> float:
    """How unusual a size is. An unknown one is no evidence."""
    return (math.log10(mm / usual[0]) / usual[1]) ** 2 if mm > 0 else 0.0


def _median(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else math.nan


class _Evidence:
    """What a file's numbers tell, in its own units. What they do not tell is NaN."""

    def __init__(self, file: RsmlFile) -> None:
        self.file = file
        self.lines = [root.points for root in file.roots if len(root.points)]
        self.points = np.vstack(self.lines) if self.lines else np.zeros((1, 3))
        self.size = float(np.ptp(self.points, axis=0).max())
        self.diameter = _median(np.concatenate([root.diameter for root in file.roots]))
        self.diameter_mm = file.diameter_mm
        if _DIAMETERS_IN_PIXELS.search(file.software):
            self.diameter_mm = None
        if math.isnan(self.diameter):
            self.diameter_mm = file.unit_of("diameter", "mm") or file.unit_of("radius", "mm")
            self.diameter = _median(np.array([root.whole_diameter for root in file.roots]))

    @cached_property
    def recorded_mm(self) -> float:
        """The scale at which the roots have the lengths that are recorded with a unit."""
        if not (unit := self.file.unit_of("length", "mm")):
            return math.nan
        pairs = ((root.number("length"), arc_lengths(root.points)[-1]) for root in self.file.roots)
        return unit * _median(np.array([own / traced for own, traced in pairs if traced > _FINEST]))

    @cached_property
    def against_pixels(self) -> float:
        """The cost of taking the coordinates for those of an image."""
        steps = np.concatenate([np.diff(root.points, axis=0) for root in self.file.roots])
        lengths = np.linalg.norm(steps[steps.any(axis=1)], axis=1)
        signs = (
            (len(lengths) >= _ENOUGH_STEPS and _median(lengths) < _UNDER_A_PIXEL, _STRONG_SIGN),
            (not self.diameter_mm and self.diameter < _UNDER_A_PIXEL / 2, _SIGN),
            (np.median(self.points, axis=0).min() < 0, _SIGN),
            (_WRITE_LENGTHS.search(self.file.software), _STRONG_SIGN),
        )
        return sum(cost for found, cost in signs if found)

    def cost(self, reading: _Reading) -> float:
        cost = reading.prior + _deviation(self.size * reading.mm, _USUAL_SIZE)
        if not self.diameter_mm:  # they may have a unit of their own all the same, hence the limit
            cost += min(_deviation(self.diameter * reading.mm, _USUAL_DIAMETER), _SIGN)
        if reading.pixels:
            cost += self.against_pixels + _deviation(reading.mm, _USUAL_PIXEL)
        if abs(math.log(self.recorded_mm / reading.mm)) > math.log(2):
            cost += _STRONG_SIGN
        return cost


def _stated_readings(file: RsmlFile, unit_setting: str) -> list[_Reading]:
    """The ways to read a file's unit and resolution, the usual one first."""
    name = file.metadata.text("unit").lower().replace(" ", "")
    text = file.metadata.text("resolution").lower()
    dots = re.fullmatch(r"([\d.,]{1,20})\s*[dp]pi", text)
    resolution = parse_number(dots[1] if dots else text) or math.nan
    unit = MM_IN.get(unit_setting) or (MM_PER_INCH if dots or name == "dpi" else _size_of(name))
    if not unit:  # RootSystemTracker gives the size of a pixel
        inner = re.fullmatch(r"pixels?\((.+)\)", name)
        pixel = parse_number(file.metadata.text("size")) or resolution
        if inner and (unit := _size_of(inner[1])) and _FINEST < pixel < 1 / _FINEST:
            return [_Reading("pixels of the stated size", unit * pixel, 0.0)]
        return []
    usable = _FINEST < resolution < 1 / _FINEST
    if text and not usable and unit_setting == AUTO:
        node = file.metadata.one("resolution")
        raise file.error(
            node.line if node else 1,
            f"the resolution {quote(text)} is no number of pixels to a unit. "
            "Correct it, or set file.mm_per_pixel.",
        )
    lengths = _Reading("lengths in its unit", unit, _STRONG_SIGN, pixels=False)
    if not usable or resolution == 1:
        return [lengths]
    sized = _Reading("pixels as large as its resolution", unit * resolution, _SIGN)
    if resolution < 1 and _WRITE_PIXEL_SIZE.search(file.software):
        return [sized]
    return [_Reading("pixels at its resolution", unit / resolution, 0.0), sized, lengths]


def _unstated_readings(evidence: _Evidence) -> Iterator[_Reading]:
    yield _Reading("pixels of a usual size", ASSUMED_PIXEL_MM, 0.0)
    if evidence.recorded_mm > 0:
        yield _Reading("pixels that give the recorded lengths", evidence.recorded_mm, 0.0)
    says_pixels = evidence.file.metadata.text("unit").lower().startswith(("pix", "px"))
    prior = 2 * _STRONG_SIGN if says_pixels else _SIGN
    for unit in ("mm", "cm", "m") if evidence.against_pixels else ():
        yield _Reading(f"lengths in {unit}", MM_IN[unit], prior, pixels=False)


def _coordinates(
    evidence: _Evidence, settings: Mapping[str, Any], like: Scale | None
) -> tuple[_Reading, bool]:
    """The likeliest reading of the coordinates, and whether it is a guess."""
    file = evidence.file
    if settings["file.mm_per_pixel"]:
        return _Reading("what is set", settings["file.mm_per_pixel"], 0.0), False
    stated = _stated_readings(file, settings["file.unit"])
    readings = stated or list(_unstated_readings(evidence))
    if like and stated and not like.guessed:
        return stated[0], False
    for reading in readings:
        if like and reading.name == like.reading:
            return reading, True
    best, *others = sorted(readings, key=evidence.cost)
    rivals = [each for each in others if evidence.cost(each) < evidence.cost(best) + _SIGN]
    guessed = not stated or best != stated[0] or bool(rivals)
    size = evidence.size * best.mm
    least = _SMALLEST_MM_A_ROOT * min(len(file.roots), _MANY_ROOTS)
    unlikely = not (file.own or like or size == 0 or least <= size <= _LARGEST_MM)
    if guessed or (unlikely and settings["file.unit"] == AUTO):
        cause = "its scale is in doubt" if stated else "gives no scale"
        result = f" The roots then span {readable_size(size)}." if size else ""
        file.warn(
            "scale",
            0,
            f"{cause}, and its coordinates are taken for {best.name}, at {best.mm:.6g} mm each."
            f"{result} Confirm or correct that: --set file.mm_per_pixel={best.mm:.6g}",
        )
    return best, guessed


def _judge_diameter_unit(evidence: _Evidence, sizes: Mapping[str, float]) -> str:
    """The declared unit or else the coordinates', unless no root could be so thick or so thin."""
    size = evidence.size * sizes[COORDINATES]
    diameters = {unit: evidence.diameter * mm for unit, mm in sizes.items()}
    thickest = max(_THICK_MM, _THICK_SHARE * size)
    likely = [unit for unit in sizes if _THINNEST_MM <= diameters[unit] <= thickest]
    if AUTO in likely or evidence.file.own or not (size and evidence.diameter > 0):
        return AUTO
    unit, others = AUTO, [each for each in ("mm", "cm", "m") if each in likely]
    if COORDINATES in likely:
        unit = COORDINATES
    elif others and not _THINNEST_MM <= diameters[AUTO] <= _TOO_THICK_SHARE * size:
        unit = min(others, key=lambda each: _deviation(diameters[each], _USUAL_DIAMETER))
    text = f"a root would be {readable_size(diameters[AUTO])} thick"
    if unit == AUTO:
        text += ", by the file's units. If that is wrong: --set file.diameter_unit=UNIT"
    else:
        taken = "the unit of the coordinates" if unit == COORDINATES else unit
        text += (
            f", so diameters are taken in {taken}, which makes it {readable_size(diameters[unit])}."
            f" Confirm or correct that: --set file.diameter_unit={unit}"
        )
    evidence.file.warn("diameter", 0, text)
    return unit


def _direction(file: RsmlFile) -> Floats:
    """Where the roots lie on the whole, as seen from the bases of their plants."""
    bases, total = dict[int, Floats](), np.zeros(3)
    for root in file.roots:
        if len(root.points):
            base = bases.setdefault(root.plant, root.points[0])
            middles = (root.points[1:] + root.points[:-1]) / 2
            total += np.diff(arc_lengths(root.points)) @ (middles - base)
    return total


def _judge_up(evidence: _Evidence, mm: float) -> str:
    """Roots go down. In an image that is y, unless they plainly go the other way."""
    file = evidence.file
    if file.own or not (down := _direction(file)).any():
        return "-y"
    up, clear = axis_along(-down)
    if np.ptp(evidence.points[:, 2]):  # a volume, in which x is seldom vertical
        if up.endswith("x") and not clear:
            up = axis_along(-down * [0, 1, 1])[0]
        cause = "" if clear and not up.endswith("x") else "its roots leave the vertical in doubt"
    elif not clear or up == "-y":
        return "-y"
    elif up == "y":
        cause = "its roots run up the image"
    else:
        cause, up = f"its roots run across the image, away from {up}", "-y"
    if cause:
        heights = upright(evidence.points, up)[:, 2]
        depth = readable_size((heights[0] - heights.min()) * mm)
        text = f"{cause}. {up} is taken to point up, and they then reach {depth} down."
        file.warn("up", 0, f"{text} Confirm or correct that: --set file.up={up}")
    return up


def scale_of(file: RsmlFile, settings: Mapping[str, Any], like: Scale | None = None) -> Scale:
    """From the user's settings, then another file's choices, and otherwise this file's evidence."""
    evidence = _Evidence(file)
    reading, guessed = _coordinates(evidence, settings, like)
    sizes = {AUTO: evidence.diameter_mm or reading.mm, COORDINATES: reading.mm, **MM_IN}
    if (unit := settings["file.diameter_unit"]) == AUTO:
        unit = like.diameter_unit if like else _judge_diameter_unit(evidence, sizes)
        guessed |= unit != AUTO
    if (up := settings["file.up"]) == AUTO:
        up = like.up if like else _judge_up(evidence, reading.mm)
    return Scale(reading.name, reading.mm, unit, sizes[unit], up, guessed)
