"""Add reference photographs, scale them, and lay out the row of stages."""

from pathlib import Path

import numpy as np
from bpy.props import (
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    StringProperty,
)
from bpy.types import Context, Event, Object, OperatorFileListElement

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...formats.images.photos import SUFFIXES
from ...scene import go_to_day
from ...scene.blender import datablocks as db
from ...scene.build import stage_row
from ...scene.photos import reference_images
from ...scene.plant.placement import life_extents, transform, world_matrix
from ...scene.plant.timeline import age_of
from ...scene.views.viewports import look_at
from .. import base
from ..base import Outcome, SinglePlantAction, active_plant, browse, path_of, scene_of
from ..editing.baking import bake_pending
from ..editing.fields import editor_of

PHOTO_VIEWS = [
    ("front", "Front", "As the side film sees the plant"),
    ("side", "Side", "A quarter turn round from the front, from the right"),
    ("top", "Top", "From straight above"),
]


def find_active_photo(context: Context) -> Object | None:
    """The photograph of the sidebar's view and the plant's day."""
    obj = active_plant(context)
    return reference_images.photo_on(obj, editor_of(context).view, age_of(obj, scene_of(context)))


def active_photo(context: Context) -> Object:
    """The photograph that is shown, where one is needed."""
    if photo := find_active_photo(context):
        return photo
    raise LGrowError(f"there is no {editor_of(context).view} photograph. Add one first.")


def _look_at(context: Context, view: str, corners: Floats) -> None:
    """Look at corners in the chosen plant's own space."""
    obj = active_plant(context)
    turn = obj.rotation_euler.to_matrix() @ reference_images.VIEW_ROTATIONS[view].to_matrix()
    look_at(
        context.screen, scene_of(context), turn.to_euler(), transform(world_matrix(obj), corners)
    )


def look_at_photo(context: Context) -> None:
    """Look at the photograph that is shown, or without one at the plant."""
    photo, obj = find_active_photo(context), active_plant(context)
    corners = reference_images.corners_of(photo) if photo else life_extents([obj])[0]
    _look_at(context, editor_of(context).view, corners)


def _update_photos(context: Context) -> None:
    obj = active_plant(context)
    reference_images.drive_visibility(obj)
    if stage_row.has_stages(obj):
        stage_row.show_stages(obj, editor_of(context).view)
    look_at_photo(context)


class LGROW_OT_face(SinglePlantAction):
    """Look at the chosen plant, and its photograph, from this side"""

    bl_idname = "lgrow.face"
    bl_label = "Face the Plant"
    bl_options = set()  # noqa: RUF012

    view: EnumProperty(name="View", items=PHOTO_VIEWS)
    day: FloatProperty(description="Also go to this day", default=-1, options={"SKIP_SAVE"})

    def act(self, context: Context) -> None:
        editor_of(context).view = self.view
        if self.day >= 0:
            go_to_day(scene_of(context), self.day)
        look_at_photo(context)


class LGROW_OT_add_photos(SinglePlantAction):
    """Put photographs behind the chosen plant. A name like day12.jpg gives a photograph's day"""

    bl_idname = "lgrow.add_photos"
    bl_label = "Add Photographs"

    directory: StringProperty(subtype="DIR_PATH")
    files: CollectionProperty(type=OperatorFileListElement, options={"HIDDEN", "SKIP_SAVE"})
    filter_glob: StringProperty(default=";".join(f"*{end}" for end in SUFFIXES), options={"HIDDEN"})
    view: EnumProperty(name="View", items=PHOTO_VIEWS)
    day: FloatProperty(name="Day", description="Of a photograph whose name gives none", min=0)

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.view = editor_of(context).view
        self.day = age_of(active_plant(context), scene_of(context))
        return browse(self)

    def act(self, context: Context) -> None:
        paths = [path_of(str(Path(self.directory, each.name))) for each in self.files if each.name]
        named = {path: reference_images.day_in_name(path) for path in paths}
        days = {path: self.day if day is None else day for path, day in named.items()}
        if not days:
            raise LGrowError("no photograph was chosen. Choose one or more.")
        reference_images.add_photos(active_plant(context), self.view, days)
        editor_of(context).view = self.view
        go_to_day(scene_of(context), max(days.values()))
        _update_photos(context)


class LGROW_OT_remove_photo(SinglePlantAction):
    """Remove the photograph that is shown"""

    bl_idname = "lgrow.remove_photo"
    bl_label = "Remove Photograph"

    def act(self, context: Context) -> None:
        db.remove([active_photo(context)])
        _update_photos(context)


class LGROW_OT_turn_photos(SinglePlantAction):
    """Give this view's photographs a quarter turn, if they lie on their side"""

    bl_idname = "lgrow.turn_photos"
    bl_label = "Turn Photographs"

    def act(self, context: Context) -> None:
        for each in reference_images.same_camera_as(active_photo(context), active_plant(context)):
            reference_images.turn_photo(each)
        _update_photos(context)


class LGROW_OT_scale_photos(SinglePlantAction):
    """Scale the photograph that is shown, by the plant's base and two points, in pixels"""

    bl_idname = "lgrow.scale_photos"
    bl_label = "How Far Apart Are They?"

    pixels: FloatVectorProperty(
        size=6, description="The base and the two points", options={"HIDDEN"}
    )
    mm: FloatProperty(name="Distance (mm)", default=100, min=0.001, step=100, precision=1)
    which: EnumProperty(
        name="Use For",
        items=[
            ("view", "All of This View", "The camera did not move between days"),
            ("one", "This Photograph", "Each was taken from a different place"),
        ],
    )

    def invoke(self, context: Context, event: Event) -> Outcome:
        return base.window_manager().invoke_props_dialog(self, width=360, confirm_text="Scale")

    def act(self, context: Context) -> None:
        photo = active_photo(context)
        foot, *ends = np.reshape(self.pixels, (3, 2)).tolist()
        same_camera = reference_images.same_camera_as(photo, active_plant(context))
        for each in same_camera if self.which == "view" else [photo]:
            reference_images.scale_photo(each, base=foot, ends=ends, mm=self.mm)
        _update_photos(context)


class LGROW_OT_stage_row(SinglePlantAction):
    """Show or hide the chosen plant on up to ten days at once, each over its photograph"""

    bl_idname = "lgrow.stage_row"
    bl_label = "Row of Stages"

    def act(self, context: Context) -> None:
        bake_pending(scene_of(context))
        if stage_row.has_stages(obj := active_plant(context)):
            stage_row.hide_stages(obj)
            look_at_photo(context)
        else:
            _look_at(context, "front", stage_row.show_stages(obj, editor_of(context).view))
