"""Fit the chosen plant to a table of measurements, or to the leaves marked on its photographs."""

from functools import cache
from pathlib import Path

from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Object

from ..engine.base.progress import Steps, finish
from ..engine.fitting.free_parameters import can_fit
from ..engine.model.species import Species
from ..scene.build import fitting
from ..scene.build.editing import variant_steps
from ..workflows.fitting.calibration import Fit, save_fit
from . import base
from .base import ModalAction, Outcome, ReadsFile, SinglePlantAction, active_plant, scene_of
from .editing.baking import sync_sidebar
from .editing.fields import edited_preset, title_of
from .growing import select_and_frame
from .properties.settings import refresh_views


# Blender needs these strings to be kept alive, which the cache does.
@cache
def _fittable_in(species: Species) -> list[tuple[str, str, str]]:
    return [
        (each.key, f"{title_of(each.key.split('.')[0])}: {title_of(each.key)}", each.meaning)
        for each in species.declared.values()
        if can_fit(each)
    ]


def _fittable(_: object, context: Context) -> list[tuple[str, str, str]]:
    return _fittable_in(preset.species) if (preset := edited_preset(context)) else []


class LGROW_OT_fit_key(SinglePlantAction):
    """Choose a parameter for Fit to adjust, or take it off the list"""

    bl_idname = "lgrow.fit_key"
    bl_label = "Choose a Parameter"
    bl_property = "key"

    key: EnumProperty(items=_fittable)
    chosen: BoolProperty(default=True, options={"SKIP_SAVE"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        if not self.chosen:
            return self.execute(context)
        base.window_manager().invoke_search_popup(self)
        return {"INTERFACE"}

    def act(self, context: Context) -> None:
        fitting.choose_key(active_plant(context), self.key, chosen=self.chosen)
        if context.area:
            context.area.tag_redraw()


class _FitAction(ReadsFile, ModalAction, SinglePlantAction):
    filter_glob: StringProperty(default="*.csv;*.xlsx;*.tsv;*.txt", options={"HIDDEN"})

    def report_fit(self, obj: Object, fit: Fit, paths: list[Path]) -> None:
        """Tell the user the outcome, and keep it on the fitted plant for the panel."""
        fitting.store_fit(obj, fit, report=paths[1])
        self.warn(fit.warnings)
        self.inform(f"Wrote {paths[0]}, with its report")


class LGROW_OT_fit(_FitAction):
    """Grow a variant that is fitted to your measurements or points, and save it beside them"""

    bl_idname = "lgrow.fit"
    bl_label = "Fit"

    def steps(self, context: Context) -> Steps[None]:
        scene, original = scene_of(context), active_plant(context)
        data = base.path_of(self.filepath)
        output = fitting.output_for(data)
        fit = yield from fitting.fit_table_steps(scene, original, data, output, sync_sidebar)
        paths = save_fit(fit, output)
        obj = finish(variant_steps(scene, original, fit.preset))
        select_and_frame(self, context, obj, moving=False)
        self.report_fit(obj, fit, paths)


class LGROW_OT_fit_marks(_FitAction):
    """Fit the chosen plant to the leaves marked on its photographs, and save marks and preset"""

    bl_idname = "lgrow.fit_marks"
    bl_label = "Save Marks and Fit"

    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.filepath = "marks.csv"
        return super().invoke(context, event)

    def steps(self, context: Context) -> Steps[None]:
        scene, obj = scene_of(context), active_plant(context)
        data = base.path_of(self.filepath)
        fit, paths = yield from fitting.fit_marks_steps(scene, obj, data, sync_sidebar)
        refresh_views(scene)
        self.report_fit(obj, fit, paths)
