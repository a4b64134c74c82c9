"""Make a set of labelled images of the scene's plants, or see what it would look like."""

import math
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Scene

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Steps
from ..engine.datasets.recipe import Subject
from ..formats.disk.staging import staged_file
from ..scene import plants_in, preset_of
from ..scene.datasets.preview import preview_steps, show_preview
from ..scene.datasets.renderer import render_locally
from ..scene.plant.state import plot_of
from ..workflows.datasets import request
from ..workflows.datasets.folder import RECIPE, open_for_resume
from ..workflows.datasets.generate import generate_steps
from ..workflows.datasets.recipe_file import DatasetJob, job_for, to_text
from .base import ModalAction, Outcome, PlantAction, browse, path_of, scene_of
from .devices import chosen_device
from .editing.baking import bake_pending
from .properties.dataset_settings import recipe_settings
from .properties.settings import hidden_kinds, settings_of
from .rendering import RESUMABLE


def _job(scene: Scene) -> DatasetJob:
    bake_pending(scene)
    options = settings_of(scene).dataset
    subjects = [
        Subject(request.add_variation(preset_of(obj)), plot_of(obj)) for obj in plants_in(scene)
    ]
    recipe = request.recipe_for(subjects, hide=hidden_kinds(scene), **recipe_settings(options))
    return job_for(recipe, options.count, options.yolo != "none" and options.yolo, options.points)


class LGROW_OT_dataset(ModalAction, PlantAction):
    """Render varied individuals of the scene's plants, with their labels, into a folder"""

    bl_idname = "lgrow.dataset"
    bl_label = "Make Set Here"
    stopped = RESUMABLE

    directory: StringProperty(name="Folder", subtype="DIR_PATH")
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.directory = settings_of(scene_of(context)).dataset.folder or self.directory
        return browse(self)

    def steps(self, context: Context) -> Steps[None]:
        if not self.directory:
            raise LGrowError("no folder was chosen. Choose one to put the images in.")
        scene = scene_of(context)
        folder = open_for_resume(Path(bpy.path.abspath(self.directory)), _job(scene))
        with chosen_device(self, scene) as device:
            settings_of(scene).dataset.folder = str(folder.path)
            warnings = yield from generate_steps(folder, None, partial(render_locally, device))
        self.warn([*request.warnings_for(folder.job.recipe), *(warnings or ())])
        self.inform(f"{folder.path} holds {folder.job.count:,} labelled images")


class LGROW_OT_dataset_recipe(PlantAction):
    """Save these settings for `lgrow dataset --recipe`, to make the set on other machines"""

    bl_idname = "lgrow.dataset_recipe"
    bl_label = "Save Recipe"
    bl_options = set()  # noqa: RUF012

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    filter_glob: StringProperty(default="*.json", options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.filepath = f"my-{RECIPE}"
        return browse(self)

    def act(self, context: Context) -> None:
        path = path_of(bpy.path.ensure_ext(str(path_of(self.filepath)), ".json"))
        text = to_text(_job(scene_of(context)))
        with staged_file(path) as draft:
            draft.write_text(text, encoding="utf-8")
        self.inform(f"Wrote {path}")


class LGROW_OT_preview_dataset(ModalAction, PlantAction):
    """Show one individual of the set beside its labels. Press again for the next"""

    bl_idname = "lgrow.preview_dataset"
    bl_label = "Preview"
    bl_options = set()  # noqa: RUF012
    shown: ClassVar[int] = 0

    def steps(self, context: Any) -> Steps[None]:
        job = _job(scene_of(context))
        individuals = math.ceil(job.count / job.recipe.images_each)
        individual = LGROW_OT_preview_dataset.shown % individuals
        with chosen_device(self, scene_of(context)) as device:
            pixels = yield from preview_steps(job.recipe, individual, device)
        LGROW_OT_preview_dataset.shown += 1
        show_preview(pixels)
