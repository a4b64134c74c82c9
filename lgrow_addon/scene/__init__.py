"""Plants in a Blender scene. The names listed here are public; importing them needs bpy."""

from .appearance.organ_materials import set_material
from .build.attachments import attach, attach_label
from .build.bake import add_plant
from .build.editing import edit_plant
from .build.figure_scene import figure_scene
from .build.motion import set_timing, set_wind
from .build.plots import add_plot
from .build.removal import remove_plant
from .datasets.datasets import Dataset, Sample
from .export.armature import add_armature
from .export.plants import export_plants
from .export.shape_keys import add_shape_keys
from .photos.reference_images import add_photo, scale_photo
from .plant.state import plants_in, preset_of
from .plant.timeline import go_to_day
from .rendering.films import render
from .rendering.plates import render_plate
from .views.views import look_through, remove_views, set_up_views

__all__ = [
    "Dataset",
    "Sample",
    "add_armature",
    "add_photo",
    "add_plant",
    "add_plot",
    "add_shape_keys",
    "attach",
    "attach_label",
    "edit_plant",
    "export_plants",
    "figure_scene",
    "go_to_day",
    "look_through",
    "plants_in",
    "preset_of",
    "remove_plant",
    "remove_views",
    "render",
    "render_plate",
    "scale_photo",
    "set_material",
    "set_timing",
    "set_up_views",
    "set_wind",
]
