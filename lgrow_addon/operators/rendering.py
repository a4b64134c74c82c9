"""Render from the sidebar."""

from pathlib import Path

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Scene

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Steps
from ..formats.disk.staging import check_writable
from ..scene.blender.glyphs import label_warnings
from ..scene.plant.timeline import current_day
from ..scene.rendering.films import render_steps
from ..workflows.render_request import RenderRequest, request_for
from .base import ModalAction, Outcome, PlantAction, browse, scene_of
from .devices import chosen_device
from .properties.figure_settings import view_names
from .properties.film_settings import direction_in
from .properties.settings import settings_of
from .viewing import prepare_figure

RESUMABLE = "Stopped. Do the same again to go on from here"


def _request(scene: Scene, *, still: bool) -> RenderRequest:
    options = settings_of(scene).figures
    formats = None if still and not options.turntable else sorted(options.formats)
    if formats == []:
        raise LGrowError("no format is chosen. Press MP4, GIF or PNGs.")
    days = [round(current_day(scene), 3)] if still else None
    follow = options.organ if options.close_up else None
    views = view_names(options.views)
    return request_for(
        views,
        days,
        formats,
        turntable=options.turntable,
        follow=follow,
        direction=direction_in(settings_of(scene).film),
    )


class LGROW_OT_render(ModalAction, PlantAction):
    """Render the views into a folder of your choice"""

    bl_idname = "lgrow.render"
    bl_label = "Render Here"
    stopped = RESUMABLE

    directory: StringProperty(name="Folder", subtype="DIR_PATH")
    still: BoolProperty(
        name="Still",
        description="Pictures of the day shown, instead of films",
        options={"HIDDEN", "SKIP_SAVE"},
    )
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.directory = settings_of(scene_of(context)).folder or self.directory
        return browse(self)

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        if not self.directory:
            raise LGrowError("no folder was chosen. Choose one to render into.")
        folder = Path(bpy.path.abspath(self.directory))
        request = _request(scene, still=self.still)
        check_writable(folder, request.first_files)
        with chosen_device(self, scene) as device:
            yield from render_steps(prepare_figure(scene), folder, request, device)
        settings_of(scene).folder = str(folder)
        self.inform(f"Wrote {', '.join(request.outputs)} in {folder}")
        self.warn(settings_of(scene).title_notice.splitlines())
        self.warn(label_warnings(request.direction.texts))
