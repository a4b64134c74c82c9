"""The sidebar's settings for a plot. Their words and limits are the engine's."""

from typing import Any

from bpy.props import BoolProperty, FloatProperty, IntProperty
from bpy.types import PropertyGroup

from ...engine.model.plots import SETTINGS, Plot
from ..base import setting

SPACINGS = ("row_spacing", "plant_spacing", "jitter")


def _setting(key: str, name: str, default: float) -> Any:
    declared = SETTINGS[key]
    low, high = declared.low, declared.high
    tip = f"{declared.meaning}, in {declared.unit}" if declared.unit else declared.meaning
    if declared.whole:
        return setting(IntProperty, name, tip, default=int(default), min=int(low), max=int(high))
    return setting(
        FloatProperty, name, tip, default=default, min=low, max=high, step=100, precision=1
    )


class LGROW_PG_plot(PropertyGroup):
    """Found at `scene.lgrow.plot`."""

    rows: _setting("rows", "Rows", 5)
    plants_per_row: _setting("plants_per_row", "Plants per Row", 10)
    individuals: _setting("individuals", "Individuals", Plot.individuals)
    stagger: _setting("stagger", "Stagger (days)", Plot.stagger)
    turn: _setting("turn", "Turn (degrees)", Plot.turn)
    usual_spacing: setting(
        BoolProperty,
        "Usual Spacing",
        "Space the plants as is usual for their species",
        default=True,
    )
    row_spacing: _setting("row_spacing", "Between Rows (mm)", 300)
    plant_spacing: _setting("plant_spacing", "In a Row (mm)", 100)
    jitter: _setting("jitter", "Jitter (mm)", 20)


def plot_from(settings: Any) -> Plot:
    """The plot that the settings describe."""
    keys = (key for key in SETTINGS if key not in SPACINGS or not settings.usual_spacing)
    return Plot(**{key: getattr(settings, key) for key in keys})
