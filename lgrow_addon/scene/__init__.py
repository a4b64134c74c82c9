"""Plants in a Blender scene. The names listed here are public; importing them needs bpy."""

from .bake import add_plant, remove_plant
from .editing import edit_plant
from .exhibits import export_plants
from .imaging.datasets import Dataset, Sample
from .photos import add_photo, scale_photo
from .pictures.plates import render_plate
from .pictures.rendering import render
from .plants import plants_in, preset_of
from .plots import add_plot
from .shape_keys import add_shape_keys
from .timeline import go_to_day
from .views import look_through, set_up_views

__all__ = [
    "Dataset",
    "Sample",
    "add_photo",
    "add_plant",
    "add_plot",
    "add_shape_keys",
    "edit_plant",
    "export_plants",
    "go_to_day",
    "look_through",
    "plants_in",
    "preset_of",
    "remove_plant",
    "render",
    "render_plate",
    "scale_photo",
    "set_up_views",
]
