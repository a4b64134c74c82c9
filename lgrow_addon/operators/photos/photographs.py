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
from ...scene.plant.placement import life_extents, world_matrix
from ...scene.plant.timeline import age_of
from ...scene.views.viewports import look_at
from ..base import Outcome, SinglePlantAction, browse, path_of, plant_in_hand, scene_of
from ..editing.baking import settle
from ..editing.fields import editor_of

PHOTO_VIEWS = [
    ("front", "Front", "As the side film sees the plant"),
    ("side", "Side", "A quarter turn round from the front, from the right"),
    ("top", "Top", "From straight above"),
]


def shown_photo(context: Context) -> Object | None:
    """The photograph of the sidebar's view and the plant's day."""
    obj = plant_in_hand(context)
    return reference_images.photo_on(obj, editor_of(context).view, age_of(obj, scene_of(context)))


def photo_in_hand(context: Context) -> Object:
    """The photograph that is shown, where one is needed."""
    if photo := shown_photo(context):
        return photo
    raise LGrowError(f"there is no {editor_of(context).view} photograph. Add one first.")


def _face(context: Context, view: str, corners: Floats) -> None:
    """Look at corners in the chosen plant's own space."""
    placed = world_matrix(obj := plant_in_hand(context))
    turn = obj.rotation_euler.to_matrix() @ reference_images.VIEW_ROTATIONS[view].to_matrix()
    look_at(context.screen, turn.to_euler(), corners @ placed[:3, :3].T + placed[:3, 3])


def face_photo(context: Context) -> None:
    """Look at the photograph that is shown, or without one at the plant."""
    photo = shown_photo(context)
    corners = (
        reference_images.corners_of(photo) if photo else life_extents([plant_in_hand(context)])[0]
    )
    _face(context, editor_of(context).view, corners)


def _photos_changed(context: Context) -> None:
    reference_images.drive_visibility(obj := plant_in_hand(context))
    if stage_row.has_stages(obj):
        stage_row.show_stages(obj, editor_of(context).view)
    face_photo(context)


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
        face_photo(context)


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
        self.day = age_of(plant_in_hand(context), scene_of(context))
        return browse(self, context)

    def act(self, context: Context) -> None:
        paths = [path_of(str(Path(self.directory, each.name))) for each in self.files if each.name]
        days = {
            path: self.day if (day := reference_images.day_in_name(path)) is None else day
            for path in paths
        }
        if not days:
            raise LGrowError("no photograph was chosen. Choose one or more.")
        reference_images.add_photos(plant_in_hand(context), self.view, days)
        editor_of(context).view = self.view
        go_to_day(scene_of(context), max(days.values()))
        _photos_changed(context)


class LGROW_OT_remove_photo(SinglePlantAction):
    """Remove the photograph that is shown"""

    bl_idname = "lgrow.remove_photo"
    bl_label = "Remove Photograph"

    def act(self, context: Context) -> None:
        db.remove([photo_in_hand(context)])
        _photos_changed(context)


class LGROW_OT_turn_photos(SinglePlantAction):
    """Give this view's photographs a quarter turn, if they lie on their side"""

    bl_idname = "lgrow.turn_photos"
    bl_label = "Turn Photographs"

    def act(self, context: Context) -> None:
        for each in reference_images.same_camera_as(photo_in_hand(context), plant_in_hand(context)):
            reference_images.turn_photo(each)
        _photos_changed(context)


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
        assert context.window_manager
        return context.window_manager.invoke_props_dialog(self, width=360, confirm_text="Scale")

    def act(self, context: Context) -> None:
        photo, (base, *ends) = photo_in_hand(context), np.reshape(self.pixels, (3, 2)).tolist()
        same_camera = reference_images.same_camera_as(photo, plant_in_hand(context))
        for each in same_camera if self.which == "view" else [photo]:
            reference_images.scale_photo(each, base=base, ends=ends, mm=self.mm)
        _photos_changed(context)


class LGROW_OT_stage_row(SinglePlantAction):
    """Show or hide the chosen plant on up to ten days at once, each over its photograph"""

    bl_idname = "lgrow.stage_row"
    bl_label = "Row of Stages"

    def act(self, context: Context) -> None:
        settle(scene_of(context))
        if stage_row.has_stages(obj := plant_in_hand(context)):
            stage_row.hide_stages(obj)
            face_photo(context)
        else:
            _face(context, "front", stage_row.show_stages(obj, editor_of(context).view))
