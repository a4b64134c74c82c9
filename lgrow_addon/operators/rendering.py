"""Render from the sidebar, a picture on each tick of a timer, so that Esc can stop it."""

from collections.abc import Generator
from pathlib import Path
from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event

from ..engine.errors import LGrowError
from ..formats.delivery import check_writable
from ..scene.cameras import VIEWS
from ..scene.rendering import Progress, file_names, render_steps
from ..scene.timeline import current_day
from ..scene.views import has_views
from .base import Outcome, PlantAction, scene_of
from .settings import apply_view_settings, settings_of


class LGROW_OT_render(PlantAction):
    """Render the side and overhead views into a folder of your choice"""

    bl_idname = "lgrow.render"
    bl_label = "Render Here"

    directory: StringProperty(name="Folder", subtype="DIR_PATH")
    still: BoolProperty(
        name="Still",
        description="Pictures of the day shown, instead of films",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    # Of the render that is running, for the panel.
    progress: ClassVar[Progress | None] = None

    def invoke(self, context: Context, event: Event) -> Outcome:
        assert context.window_manager
        self.directory = settings_of(scene_of(context)).folder or self.directory
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def _start(self, context: Context) -> Generator[Progress, None, None]:
        scene = scene_of(context)
        if not self.directory:
            raise LGrowError("no folder was chosen. Choose one to render into.")
        folder = Path(bpy.path.abspath(self.directory))
        days = [round(current_day(scene), 3)] if self.still else None
        check_writable(folder, file_names(list(VIEWS), days))
        if not has_views(scene):
            apply_view_settings(scene)
        yield from render_steps(scene, folder, list(VIEWS), days)
        settings_of(scene).folder = str(folder)
        self.report({"INFO"}, f"Wrote {' and '.join(file_names(list(VIEWS), days))} in {folder}")

    def act(self, context: Context) -> None:
        for _ in self._start(context):
            pass

    def execute(self, context: Context) -> Outcome:
        if bpy.app.background or not self.options.is_invoke:
            return super().execute(context)
        manager: Any = context.window_manager
        self._steps = self._start(context)
        self._timer = manager.event_timer_add(0.01, window=context.window)
        manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Outcome:
        # Other events are swallowed, since an edit or an undo would pull the scene from under us.
        if event.type not in ("TIMER", "ESC"):
            return {"RUNNING_MODAL"}
        progress = None
        try:
            if event.type == "ESC":
                self.report({"INFO"}, "Render stopped. No file was written")
                return {"CANCELLED"}
            progress = next(self._steps, None)
            return {"RUNNING_MODAL"} if progress else {"FINISHED"}
        except LGrowError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        finally:
            if progress:
                self._show(context, progress)
            else:
                self.cancel(context)

    def cancel(self, context: Context) -> None:
        assert context.window_manager
        context.window_manager.event_timer_remove(self._timer)
        self._steps.close()
        self._show(context, None)

    def _show(self, context: Context, progress: Progress | None) -> None:
        LGROW_OT_render.progress = progress
        for area in context.screen.areas if context.screen else ():
            area.tag_redraw()
