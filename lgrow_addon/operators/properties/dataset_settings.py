"""The sidebar's settings for a set of labelled images. An item's number never changes."""

from typing import Any

import bpy
from bpy import props
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy.types import PropertyGroup

from ...engine.datasets.conditions import DECLARED, USUAL
from ...engine.model.preset import MAX_SEED
from ...engine.parameters.declarations import Number
from ...workflows.datasets import request
from ...workflows.datasets.backgrounds import find_backgrounds
from ..base import as_typed, setting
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


def _integer(name: str, meaning: str, default: int, least: int, most: int) -> Any:
    return setting(IntProperty, name, meaning, default=default, min=least, max=most)


def _day(name: str, default: float) -> Any:
    meaning = "Each individual's age is drawn between these days"
    return setting(FloatProperty, name, meaning, default=default, min=0)


def _range(parameter: Number) -> Any:
    distribution = USUAL.distributions.get(parameter.key)
    unit = f" ({parameter.unit})" if parameter.unit else ""
    return props.FloatVectorProperty(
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

    count: _integer("Images", "How many the whole set has", 100, 1, request.MAX_IMAGES)
    seed: _integer("Seed", "Another seed gives other individuals", 0, 0, MAX_SEED)
    width: _integer("Width", "In pixels", request.SIZE[0], *request.SIDES)
    height: _integer("Height", "In pixels", request.SIZE[1], *request.SIDES)
    views: setting(EnumProperty, "Views", items=VIEWS)
    series: _integer("Days of Each", "More than 1 makes a time series", 1, 1, request.MAX_SERIES)
    own_ages: setting(
        BoolProperty, "Choose Ages", "Otherwise, any in the last three quarters of the run"
    )
    first_day: _day("From Day", 5)
    last_day: _day("To Day", 15)
    look: setting(EnumProperty, "Look", items=_LOOKS)
    ground: setting(EnumProperty, "Ground", items=_GROUNDS)
    backgrounds: StringProperty(
        name="Behind",
        description="A folder of your own background pictures. If empty, a plain chamber",
        subtype="DIR_PATH",
    )
    whole_leaves: setting(
        BoolProperty, "Whole Leaves", "A leaf's stalk and leaflets count as one thing"
    )
    whole_flowers: setting(BoolProperty, "Whole Flowers", "A flower's parts count as one thing")
    yolo: setting(EnumProperty, "YOLO", "Also write YOLO labels", items=_YOLO)
    points: setting(BoolProperty, "Point Clouds", "Also write labelled point clouds")
    folder: StringProperty(name="Folder", description="Where the last set went", subtype="DIR_PATH")


LGROW_PG_dataset.__annotations__.update({name: _range(each) for name, each in RANGES.items()})


def recipe_settings(options: Any) -> dict[str, Any]:
    """What `recipe_for` takes, but for the plants and what they hide."""
    ends = {each.key: [*map(as_typed, getattr(options, name))] for name, each in RANGES.items()}
    changes = {key: a if a == b else {"between": [a, b]} for key, (a, b) in ends.items()}
    pictures = [bpy.path.abspath(options.backgrounds)] if options.backgrounds.strip() else []
    whole = {"leaf": options.whole_leaves, "flower": options.whole_flowers}
    return {
        **{name: getattr(options, name) for name in ("seed", "series", "look")},
        "size": (options.width, options.height),
        "views": view_names(options.views),
        "ages": (as_typed(options.first_day), as_typed(options.last_day))
        if options.own_ages
        else None,
        "ground": None if options.ground == "usual" else options.ground,
        "whole": [kind for kind, wanted in whole.items() if wanted],
        "backgrounds": find_backgrounds(pictures),
        "conditions": request.conditions_with(USUAL, changes, "Camera and Light"),
    }
