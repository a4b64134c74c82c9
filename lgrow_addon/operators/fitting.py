"""Fit the chosen plant to a table of measurements, or to the leaves marked on its photographs."""

import os
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Object

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Steps, finish
from ..engine.fitting.free_parameters import can_fit
from ..engine.model.species import Species
from ..formats.disk.staging import staged_files
from ..formats.observations.table import read_observations
from ..formats.text.csv_output import write_csv
from ..scene.build.bake import growth_steps
from ..scene.build.editing import draft_of, rebake, variant_steps
from ..scene.photos import landmarks
from ..scene.plant.state import record_of, seed_of
from ..workflows.fitting.calibration import (
    Fit,
    check_output,
    fit_files,
    fit_steps,
    save_fit,
    write_fit,
)
from .base import Outcome, ReadsFile, SinglePlantAction, Stepped, path_of, plant_in_hand, scene_of
from .editing.baking import settle
from .editing.fields import edited_preset, title_of
from .growing import present
from .properties.settings import refresh_views

_KEYS, _RESULT = "fit keys", "fit"


def keys_to_fit(obj: Object) -> list[str]:
    """The parameters that the user has chosen. With none, the fit chooses."""
    return str(record_of(obj).get(_KEYS, "")).split()


def last_fit(obj: Object) -> Any:
    """The `summary` and the `report` file of the fit that made a plant, if one did."""
    return record_of(obj).get(_RESULT)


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
        assert context.window_manager
        context.window_manager.invoke_search_popup(self)
        return {"INTERFACE"}

    def act(self, context: Context) -> None:
        obj = plant_in_hand(context)
        keys = [key for key in keys_to_fit(obj) if key != self.key]
        record_of(obj)[_KEYS] = " ".join(keys + [self.key] * self.chosen)
        if context.area:
            context.area.tag_redraw()


def _summary(fit: Fit) -> str:
    before, after = fit.before, fit.after
    return (
        f"The median error went from {before.median:.3g} to {after.median:.3g} {after.unit}, and "
        f"the 90th percentile from {before.p90:.3g} to {after.p90:.3g}. "
        f"Parameters changed: {len(fit.changed)}."
    )


class _Fitting(ReadsFile, Stepped, SinglePlantAction):
    filter_glob: StringProperty(default="*.csv;*.xlsx;*.tsv;*.txt", options={"HIDDEN"})

    def fitted(self, context: Context, data: Path, output: Path) -> Steps[Fit]:
        """The fit of the chosen plant, if it can be saved as `output`."""
        settle(scene_of(context))
        obj = plant_in_hand(context)
        observations = read_observations(data, draft_of(obj).species.kinds)
        check_output(output, data)
        keys = keys_to_fit(obj) or None
        return (yield from fit_steps(draft_of(obj), observations, keys=keys, seed=seed_of(obj)))

    def note(self, obj: Object, fit: Fit, paths: list[Path]) -> None:
        """Keep the outcome on the fitted plant, for the panel."""
        summary = "\n".join([_summary(fit), *(f"Note: {each}" for each in fit.warnings)])
        record_of(obj)[_RESULT] = {"summary": summary, "report": str(paths[1])}
        for warning in fit.warnings:
            self.report({"WARNING"}, warning)
        self.report({"INFO"}, f"Wrote {paths[0]}, with its report")


def _output_for(data: Path) -> Path:
    """The user is not asked for this name, so it is one that no earlier fit has."""
    names = (f"{data.stem}-fitted{f'-{n}' * (n > 1)}.toml" for n in count(1))
    paths = map(data.with_name, names)
    return next(path for path in paths if not any(map(os.path.lexists, fit_files(path))))


class LGROW_OT_fit(_Fitting):
    """Grow a variant that is fitted to your measurements or points, and save it beside them"""

    bl_idname = "lgrow.fit"
    bl_label = "Fit"

    def steps(self, context: Context) -> Steps[None]:
        output = _output_for(data := path_of(self.filepath))
        fit = yield from self.fitted(context, data, output)
        paths = save_fit(fit, output)
        obj = finish(variant_steps(scene_of(context), plant_in_hand(context), fit.preset))
        present(self, context, obj, moving=False)
        self.note(obj, fit, paths)


class LGROW_OT_fit_marks(_Fitting):
    """Fit the chosen plant to the leaves marked on its photographs, and save marks and preset"""

    bl_idname = "lgrow.fit_marks"
    bl_label = "Save Marks and Fit"

    check_existing: BoolProperty(default=True, options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.filepath = "marks.csv"
        return super().invoke(context, event)

    def steps(self, context: Context) -> Steps[None]:
        obj, data = plant_in_hand(context), path_of(self.filepath)
        data = data if data.suffix.lower() == ".csv" else data.with_name(f"{data.name}.csv")
        if not (rows := landmarks.marked_rows(obj)):
            raise LGrowError(f"{obj.name} has no marked leaves. Mark some on a photograph first.")
        paths = fit_files(output := _output_for(data))
        with staged_files(data.parent, [each.name for each in (data, *paths)]) as scratch:
            with (scratch / data.name).open("w", encoding="utf-8") as file:
                write_csv(file, landmarks.COLUMNS, rows)
            fit = yield from self.fitted(context, scratch / data.name, output)
            grown = yield from growth_steps(fit.preset, seed_of(obj))
            write_fit(fit, scratch / output.name)
        rebake(obj, fit.preset, *grown)
        refresh_views(scene_of(context))
        self.note(obj, fit, paths)
