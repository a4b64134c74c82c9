"""Edit a contour, an outline or a leaf's patches in the viewport, with the plant following."""

from contextlib import suppress
from typing import Any

import bpy
import numpy as np
from bpy.props import IntProperty, StringProperty
from bpy.types import Context, Object

from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...formats.presets.revisions import revise_preset
from ...scene.build import shape_editor
from ...scene.build.editing import draft_of, drop_draft, reference_of
from ...scene.build.shape_editor import editor_in, read_editor
from ...scene.photos.reference_images import VIEW_ROTATIONS
from ...scene.plant.placement import life_extents, transform, world_matrix
from ...scene.views.cameras import has_views
from ...scene.views.viewports import look_at, show_camera, show_plants
from ..base import Action, SinglePlantAction, active_plant, redraw, scene_of
from ..properties.settings import settings_of
from .baking import bake_pending, preview, queue_edit

_WATCH_SECONDS = 0.05
_last_read: list[object] = [None]


def _edited(editor: Any) -> Preset:
    return revise_preset(draft_of(editor.parent), reference_of(editor.parent), read_editor(editor))


def watch() -> float | None:
    """A timer that previews the shape when it has changed. Blender reports no edit in Edit Mode."""
    scene = scene_of(bpy.context)
    if not (editor := editor_in(scene)):
        return None
    try:
        if (read := read_editor(editor)) != _last_read[0]:
            _last_read[0] = read
            assert editor.parent
            preview(bpy.context, editor.parent, _edited(editor))
    except LGrowError as error:
        if settings_of(scene).problem != str(error):
            settings_of(scene).problem = str(error)
            redraw()
    return _WATCH_SECONDS


def start_watching() -> None:
    """Follow the shape that is being edited, if there is one."""
    _last_read[0] = None
    if not (bpy.app.background or bpy.app.timers.is_registered(watch)):
        bpy.app.timers.register(watch)


def _show(context: Context, obj: Object, editor: Any) -> None:
    """Face the shape and its plant, with the tool that drags a point at once."""
    control = np.array([point.co[:3] for point in editor.data.splines[0].points])
    control = np.vstack([control, control * [-1, 1, 1]]) if editor.modifiers else control
    placed = transform(np.array(editor.matrix_basis), control)
    corners = np.vstack([placed, life_extents([obj])[0]]) + world_matrix(obj)[:3, 3]
    look_at(context.screen, scene_of(context), VIEW_ROTATIONS["front"], corners)
    if not bpy.app.background:
        with suppress(RuntimeError):  # when it is not called from a viewport
            bpy.ops.wm.tool_set_by_id(name="builtin.select")
    start_watching()


class LGROW_OT_edit_shape(SinglePlantAction):
    """Stand this shape beside the plant, as a Blender curve or surface whose points you drag"""

    bl_idname = "lgrow.edit_shape"
    bl_label = "Edit in the Viewport"

    key: StringProperty(name="Parameter")
    index: IntProperty(name="Curve", description="Which of a list of curves", options={"SKIP_SAVE"})

    def act(self, context: Context) -> None:
        bake_pending(scene_of(context))
        obj = active_plant(context)
        editor = shape_editor.open_editor(obj, self.key, self.index)
        preview(context, obj, draft_of(obj))  # so that this undo step holds the preview's mesh
        _show(context, obj, editor)


class _ClosesEditor(Action):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(editor_in(scene_of(context)))

    def close(self, context: Context) -> None:
        """Take the shape away, and bring all the plants back into view."""
        scene = scene_of(context)
        shape_editor.close_editor(scene)
        settings_of(scene).problem = ""
        (show_camera if has_views(scene) else show_plants)(context.screen, scene)


class LGROW_OT_use_shape(_ClosesEditor):
    """Give the plant this shape"""

    bl_idname = "lgrow.use_shape"
    bl_label = "Use This Shape"
    bl_options = set()  # noqa: RUF012

    def act(self, context: Context) -> None:
        editor: Any = editor_in(scene_of(context))
        obj, preset = editor.parent, _edited(editor)
        self.close(context)
        queue_edit(context, obj, preset)


class LGROW_OT_cancel_shape(_ClosesEditor):
    """Leave the plant as it was"""

    bl_idname = "lgrow.cancel_shape"
    bl_label = "Cancel"

    def act(self, context: Context) -> None:
        editor: Any = editor_in(scene_of(context))
        obj, before = editor.parent, shape_editor.preset_before(editor)
        self.close(context)
        drop_draft(obj)
        if draft_of(obj) != before:  # saving the file has baked the shape meanwhile
            queue_edit(context, obj, before)
