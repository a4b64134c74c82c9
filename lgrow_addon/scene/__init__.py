"""Plants in a Blender scene. The names listed here are public; importing them needs bpy."""

from .bake import add_plant, remove_plant
from .editing import edit_plant
from .photos import add_photo, scale_photo
from .plants import plants_in, preset_of
from .plots import add_plot
from .rendering import render
from .timeline import go_to_day
from .views import look_through, set_up_views

__all__ = [
    "add_photo",
    "add_plant",
    "add_plot",
    "edit_plant",
    "go_to_day",
    "look_through",
    "plants_in",
    "preset_of",
    "remove_plant",
    "render",
    "scale_photo",
    "set_up_views",
]
