"""The sidebar's settings for a set of labelled images. An item's number never changes."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)
from bpy.types import PropertyGroup

from ...engine.datasets.conditions import DECLARED, USUAL
from ...engine.model.preset import MAX_SEED
from ...engine.parameters.declarations import Number
from ...workflows.datasets import request
from ...workflows.datasets.backgrounds import find_backgrounds
from ..base import as_typed
from .figure_settings import VIEWS, view_names

_LOOKS = (
    ("photo", "Photo", "Veins, gloss and shadows", 0),
    ("flat", "Flat", "Plain colours, several times quicker", 1),
)
_GROUNDS = (
    ("usual", "Usual", "A pot, or soil for plots and trees", 0),
    ("pot", "Pot", "A pot for each plant", 1),
    ("soil", "Soil", "A bed of soil", 2),
    ("none", "None", "The plants alone, as for a background that shows a pot", 3),
)
_YOLO = (
    ("none", "None", "COCO labels alone", 0),
    ("detect", "Boxes", "For detection", 1),
    ("segment", "Outlines", "For segmentation", 2),
    ("pose", "Keypoints", "Each leaf's box, tip and collar", 3),
)
# The numbers of the camera, light and chamber, by their property's name.
RANGES = {
    key.replace(".", "_"): parameter
    for key, parameter in DECLARED.items()
    if isinstance(parameter, Number)
}


def _whole(name: str, meaning: str, default: int, least: int, most: int) -> Any:
    limits: dict[str, Any] = {"default": default, "min": least, "max": most}
    return IntProperty(name=name, description=meaning, options=set(), **limits)


def _switch(name: str, meaning: str) -> Any:
    return BoolProperty(name=name, description=meaning, options=set())


def _day(name: str, default: float) -> Any:
    meaning = "Each individual's age is drawn between these days"
    return FloatProperty(name=name, description=meaning, default=default, min=0, options=set())


def _range(parameter: Number) -> Any:
    distribution, unit = (
        USUAL.distributions.get(parameter.key),
        parameter.unit and f" ({parameter.unit})",
    )
    return FloatVectorProperty(
        name=parameter.key.partition(".")[2].replace("_", " ").title().replace("Fov", "Angle"),
        description=f"{parameter.meaning}{unit}. Each individual draws between these two",
        size=2,
        default=distribution.between if distribution else (USUAL.values[parameter.key],) * 2,
        min=parameter.low,
        max=parameter.high,
        precision=2 if parameter.high <= 50 else 0,
        step=5 if parameter.high <= 50 else 100,
        options=set(),
    )


class LGROW_PG_dataset(PropertyGroup):
    """Found at `scene.lgrow.dataset`."""

    count: _whole("Images", "How many the whole set has", 100, 1, request.MAX_IMAGES)
    seed: _whole("Seed", "Another seed gives other individuals", 0, 0, MAX_SEED)
    width: _whole("Width", "In pixels", request.SIZE[0], *request.SIDES)
    height: _whole("Height", "In pixels", request.SIZE[1], *request.SIDES)
    views: EnumProperty(name="Views", items=VIEWS, options=set())
    series: _whole("Days of Each", "More than 1 makes a time series", 1, 1, request.MAX_SERIES)
    own_ages: _switch("Choose Ages", "Otherwise, any in the last three quarters of the run")
    first_day: _day("From Day", 5)
    last_day: _day("To Day", 15)
    look: EnumProperty(name="Look", items=_LOOKS, options=set())
    ground: EnumProperty(name="Ground", items=_GROUNDS, options=set())
    backgrounds: StringProperty(
        name="Behind",
        description="A folder of your own background pictures. If empty, a plain chamber",
        subtype="DIR_PATH",
    )
    whole_leaves: _switch("Whole Leaves", "A leaf's stalk and leaflets count as one thing")
    whole_flowers: _switch("Whole Flowers", "A flower's parts count as one thing")
    yolo: EnumProperty(
        name="YOLO", description="Also write YOLO labels", items=_YOLO, options=set()
    )
    points: _switch("Point Clouds", "Also write labelled point clouds")
    folder: StringProperty(name="Folder", description="Where the last set went")


LGROW_PG_dataset.__annotations__.update({name: _range(each) for name, each in RANGES.items()})


def recipe_settings(asked: Any) -> dict[str, Any]:
    """What `recipe_for` takes, but for the plants and what they hide."""
    ends = {each.key: [*map(as_typed, getattr(asked, name))] for name, each in RANGES.items()}
    changes = {key: a if a == b else {"between": [a, b]} for key, (a, b) in ends.items()}
    pictures = [bpy.path.abspath(asked.backgrounds)] if asked.backgrounds.strip() else []
    return {
        **{name: getattr(asked, name) for name in ("seed", "series", "look")},
        "size": (asked.width, asked.height),
        "views": view_names(asked.views),
        "ages": (as_typed(asked.first_day), as_typed(asked.last_day)) if asked.own_ages else None,
        "ground": None if asked.ground == "usual" else asked.ground,
        "whole": ["leaf"] * asked.whole_leaves + ["flower"] * asked.whole_flowers,
        "backgrounds": find_backgrounds(pictures),
        "conditions": request.conditions_with(USUAL, changes, "Camera and Light"),
    }
