"""Render from the sidebar."""

from pathlib import Path

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event

from ..engine.errors import LGrowError
from ..engine.steps import Steps
from ..formats.delivery import check_writable
from ..scene.cameras import VIEWS
from ..scene.rendering import file_names, render_steps
from ..scene.timeline import current_day
from ..scene.views import has_views
from .baking import settle
from .base import Outcome, PlantAction, Stepped, browse, scene_of
from .settings import apply_view_settings, settings_of


class LGROW_OT_render(Stepped, PlantAction):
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

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.directory = settings_of(scene_of(context)).folder or self.directory
        return browse(self, context)

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        if not self.directory:
            raise LGrowError("no folder was chosen. Choose one to render into.")
        folder = Path(bpy.path.abspath(self.directory))
        days = [round(current_day(scene), 3)] if self.still else None
        check_writable(folder, file_names(list(VIEWS), days))
        settle(scene)
        if not has_views(scene):
            apply_view_settings(scene)
        yield from render_steps(scene, folder, list(VIEWS), days)
        settings_of(scene).folder = str(folder)
        self.report({"INFO"}, f"Wrote {' and '.join(file_names(list(VIEWS), days))} in {folder}")
