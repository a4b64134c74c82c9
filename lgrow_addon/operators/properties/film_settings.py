"""The sidebar's direction of a film. An item's number never changes."""

import re
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty, StringProperty
from bpy.types import PropertyGroup

from ...engine.analysis.measure import PLANT_COLUMNS
from ...formats.figures.figure import WHITE
from ...scene.views.cameras import SIDE_ELEVATION
from ...workflows.films.direction import (
    MAX_HOLD_SECONDS,
    TEXT_SIZES,
    TRANSPARENT,
    Direction,
    direction_from,
)
from ...workflows.films.theme import theme_for
from ..base import as_typed, setting

_CAMERAS = (
    ("fixed", "Fixed", "Frame the whole growth", 0),
    ("grow", "Growing", "Start close, and pull back as the plants grow", 1),
)
_SCALES = (
    (
        "usual",
        "To Suit the Camera",
        "One for both views, unless each has a growing film of its own",
        0,
    ),
    ("common", "One for Both Views", "", 1),
    ("own", "One for Each View", "Each fills its panels, and has its own bar", 2),
)
_THEMES = (
    ("none", "As the Look Has It", "", 0),
    ("paper", "Paper", "Black on white", 1),
    ("talk", "Talk", "Larger text, on off-white", 2),
    ("dark", "Dark", "Larger, pale text, on near-black", 3),
)
COLOURS = ("background", "text_colour", "ground_colour", "label_colour")
TEXTS = ("title", "captions", "inset", "font")
_GROUND = "#f0e6d0"
_BETWEEN_CAPTIONS = r"(?i);\s*(?=(?:days?\s*)?[\d.]+\s*(?:[-\u2013]\s*[\d.]+\s*)?:)"
_AS_THEY_ARE = ("camera", "perspective", "together", "title", "inset")


def _channels(code: str) -> list[float]:
    return [byte / 255 for byte in bytes.fromhex(code[1:])]


def _colour(name: str, code: str) -> Any:
    return setting(
        FloatVectorProperty, name, subtype="COLOR_GAMMA", min=0, max=1, default=_channels(code)
    )


class LGROW_PG_film(PropertyGroup):
    """Found at `scene.lgrow.film`."""

    camera: setting(EnumProperty, "Camera", items=_CAMERAS)
    azimuth: setting(
        FloatProperty,
        "Azimuth",
        "Degrees round the plants",
        min=-360,
        max=360,
        step=500,
        precision=0,
    )
    own_elevation: setting(BoolProperty, "Own Elevation", "Choose how far the side view looks down")
    elevation: setting(
        FloatProperty,
        "Elevation",
        "Degrees",
        default=SIDE_ELEVATION,
        min=-90,
        max=90,
        step=500,
        precision=0,
    )
    perspective: setting(BoolProperty, "Perspective", "The scale bar is then true at the stem only")
    together: setting(BoolProperty, "Both in One", "Put the side and overhead views in one film")
    scale: setting(EnumProperty, "Scale", items=_SCALES)
    title: StringProperty(name="Title", description="Over the whole film")
    captions: StringProperty(
        name="Captions", description="As in 14: Branching; 28-32: The first flower"
    )
    hold: setting(
        FloatProperty,
        "Hold (s)",
        "Stay on the last picture",
        min=0,
        max=MAX_HOLD_SECONDS,
        step=50,
        precision=1,
    )
    inset: StringProperty(
        name="Chart",
        description="A trait such as height_mm, or an organ's such as m3:petiole:length_mm",
        search=lambda _self, _context, _typed: PLANT_COLUMNS[1:],
        search_options={"SUGGESTION"},
    )
    theme: setting(EnumProperty, "Theme", items=_THEMES)
    font: StringProperty(
        name="Font", description="A font's file. If empty, Inter", subtype="FILE_PATH"
    )
    text_size: setting(
        FloatProperty,
        "Text Size",
        "Times the usual. 0 takes the theme's",
        min=0,
        max=TEXT_SIZES[1],
        step=10,
        precision=1,
    )
    transparent: setting(BoolProperty, "Transparent", "No background, in PNGs")
    own_colours: setting(BoolProperty, "Own Colours", "In place of the theme's")
    background: _colour("Background", WHITE)
    text_colour: _colour("Text", "#222222")
    ground_colour: _colour("Ground", _GROUND)
    label_colour: _colour("Labels", WHITE)


def direction_in(film: Any) -> Direction:
    """The direction that the fields give."""
    values = {key: getattr(film, key) for key in _AS_THEY_ARE}
    values |= {
        "azimuth": as_typed(film.azimuth),
        "elevation": as_typed(film.elevation) if film.own_elevation else None,
        "scale": "" if film.scale == "usual" else film.scale,
        "captions": [each for each in re.split(_BETWEEN_CAPTIONS, film.captions) if each.strip()],
        "hold": as_typed(film.hold),
        "theme": "" if film.theme == "none" else film.theme,
        "font": bpy.path.abspath(film.font),
        "text_size": max(as_typed(film.text_size), TEXT_SIZES[0]) if film.text_size else None,
    }
    for key in COLOURS if film.own_colours else ():
        values[key] = "#" + bytes(round(255 * each) for each in getattr(film, key)).hex()
    return direction_from(values | ({"background": TRANSPARENT} if film.transparent else {}))


def show_direction(film: Any, direction: Direction) -> None:
    """Set the fields to a direction."""
    for key in (*_AS_THEY_ARE, "azimuth", "hold", "font"):
        setattr(film, key, getattr(direction, key))
    film.own_elevation, film.scale = direction.elevation is not None, direction.scale or "usual"
    film.elevation = SIDE_ELEVATION if direction.elevation is None else direction.elevation
    film.captions, film.theme = "; ".join(direction.captions), direction.theme or "none"
    film.text_size, film.transparent = direction.text_size or 0, direction.background == TRANSPARENT
    film.own_colours = any(getattr(direction, key).startswith("#") for key in COLOURS)
    theme = theme_for(direction, WHITE)
    codes = (theme.background or WHITE, theme.text, theme.ground or _GROUND, theme.label)
    for key, code in zip(COLOURS, codes, strict=True):
        setattr(film, key, _channels(code))
