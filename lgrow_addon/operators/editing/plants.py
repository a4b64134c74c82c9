"""Choose, copy and reset plants, and open and reshape their tables."""

from typing import Any

from bpy.props import IntProperty, StringProperty
from bpy.types import Context, Event

from ...engine.base.errors import LGrowError, suggest
from ...engine.base.progress import Steps
from ...engine.model.preset import Preset
from ...engine.model.table_view import TableView
from ...engine.parameters.declarations import Row
from ...formats.presets.edits import MAX_TITLE
from ...formats.presets.revisions import restore_values, revise_preset
from ...scene.build.editing import draft_of, reference_of, variant_steps
from ...scene.plant.state import check_plant, select_only
from .. import base
from ..base import ModalAction, Outcome, PlantAction, SinglePlantAction, active_plant, scene_of
from ..growing import select_and_frame
from .baking import bake_pending, change, queue_edit
from .editor import open_parameter, timeline_of
from .fields import PAGE_LINES, edited_preset, editor_of, page_of, tooltip_of


class EditAction(SinglePlantAction):
    """An action whose undo step is the bake's that follows it, or that needs none."""

    bl_options = {"INTERNAL"}  # noqa: RUF012


def keys_with(preset: Preset, key: str) -> list[str]:
    """A parameter with those that are edited as a part of it, a whole group, or all."""
    if key in preset.values:
        return [key, f"{key}_start", f"{key}_days"] if timeline_of(preset, key) else [key]
    keys = [each for each in preset.values if not key or each.startswith(f"{key}.")]
    if not keys:
        raise LGrowError(f"{preset.name} has no parameter {key}. {suggest(key, preset.values)}")
    return keys


class LGROW_OT_choose(PlantAction):
    """Choose this plant to edit"""

    bl_idname = "lgrow.choose"
    bl_label = "Choose Plant"

    plant: StringProperty(name="Plant", description="The name of the plant's object")

    def act(self, context: Context) -> None:
        if not (obj := scene_of(context).objects.get(self.plant)):
            raise LGrowError(f"the scene has no object named {self.plant!r}.")
        check_plant(obj)
        select_only(obj)


class LGROW_OT_duplicate(ModalAction, SinglePlantAction):
    """Grow a copy of the chosen plant beside it, to edit and compare"""

    bl_idname = "lgrow.duplicate"
    bl_label = "Duplicate as Variant"

    title: StringProperty(name="Name", default="My plant", maxlen=4 * MAX_TITLE)

    def invoke(self, context: Context, event: Event) -> Outcome:
        return base.window_manager().invoke_props_dialog(self, confirm_text="Duplicate")

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        bake_pending(scene)
        original = active_plant(context)
        preset = revise_preset(draft_of(original), draft_of(original), {"title": self.title})
        obj = yield from variant_steps(scene, original, preset)
        select_and_frame(self, context, obj, moving=False)


class LGROW_OT_reset(EditAction):
    """Go back to the value that this plant began with"""

    bl_idname = "lgrow.reset"
    bl_label = "Reset"

    key: StringProperty(description="A parameter or a group. If empty, all", options={"SKIP_SAVE"})

    def act(self, context: Context) -> None:
        obj = active_plant(context)
        preset = draft_of(obj)
        keys = keys_with(preset, self.key)
        queue_edit(context, obj, restore_values(preset, reference_of(obj), keys))


class LGROW_OT_open(EditAction):
    """Show or hide this parameter's details"""

    bl_idname = "lgrow.open"
    bl_label = "Details"

    key: StringProperty()

    @classmethod
    def description(cls, context: Any, properties: Any) -> str:
        preset = edited_preset(context)
        parameter = preset and preset.species.declared.get(properties.key)
        return tooltip_of(parameter) if parameter else ""

    def act(self, context: Context) -> None:
        editor = editor_of(context)
        editor.key = "" if editor.key == self.key else self.key


def _open_table(context: Context) -> TableView:
    preset, parameter = open_parameter(context) or (None, None)
    if not (preset and isinstance(parameter, Row)):
        raise LGrowError("no table is open. Open one in the sidebar.")
    return TableView(preset, parameter)


class LGROW_OT_page(EditAction):
    """Show another part of the table"""

    bl_idname = "lgrow.page"
    bl_label = "Turn the Page"

    across: IntProperty(options={"SKIP_SAVE"})
    down: IntProperty(options={"SKIP_SAVE"})

    def act(self, context: Context) -> None:
        editor, view = editor_of(context), _open_table(context)
        names, lines = page_of(view)
        editor.first_row = list(view.rows).index(names[0]) + self.across * len(names)
        editor.first_line = lines[0] + self.down * PAGE_LINES


class LGROW_OT_lines(EditAction):
    """Add a line at the foot of the table, or remove the last"""

    bl_idname = "lgrow.lines"
    bl_label = "Add or Remove a Line"

    more: IntProperty(default=1, min=-1, max=1)

    def act(self, context: Context) -> None:
        view = _open_table(context)
        change(context, view.with_lines(self.more))
        editor_of(context).first_line = len(view.lines)


class LGROW_OT_add_column(EditAction):
    """Give another axis, organ or year values of its own"""

    bl_idname = "lgrow.add_column"
    bl_label = "Add a Column"

    column: StringProperty(name="Name")

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.column = _open_table(context).next_name()
        return base.window_manager().invoke_props_dialog(self, confirm_text="Add")

    def act(self, context: Context) -> None:
        name = self.column.strip().lower()
        change(context, _open_table(context).with_row(name))
        editor_of(context).first_row = list(_open_table(context).rows).index(name)


class LGROW_OT_remove_column(EditAction):
    """Remove the table's last column"""

    bl_idname = "lgrow.remove_column"
    bl_label = "Remove a Column"

    def act(self, context: Context) -> None:
        view = _open_table(context)
        change(context, view.without_row(list(view.rows)[-1]))
