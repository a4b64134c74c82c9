"""Save the chosen plant's preset, load one into it, and import curves from L-studio or vlab."""

from dataclasses import replace
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event

from ..engine.base.errors import LGrowError, suggest
from ..engine.model.preset import BASES, Preset, Provenance
from ..formats.constants import MAX_NOTE
from ..formats.loading import load_preset
from ..formats.presets.edits import check_text, differing_keys
from ..formats.presets.references import groups_of
from ..formats.saving import SUFFIXES, save_preset
from ..formats.vlab.importing import VLAB_FILES, changes_for, suits
from ..formats.vlab.reading import read_vlab
from ..scene.build.editing import draft_of, reference_of
from . import base
from .base import Action, Outcome, ReadsFile, SinglePlantAction, active_plant, path_of, scene_of
from .editing.baking import change, queue_edit
from .editing.plants import EditAction
from .growing import PRESET_FILES
from .preset_library import default_preset, is_user_preset, listed_presets, user_path
from .properties.settings import settings_of

_VLAB_FILES = ";".join(f"*{each}" for each in VLAB_FILES)
_FORMATS = [
    (".xlsx", "Excel", "A workbook to fill in"),
    (".csv", "CSV", "The same tables as plain text"),
    (".toml", "Preset", "A short text file of what differs from the nearest of LGrow's presets"),
]


class _SavesPreset(SinglePlantAction):
    """It asks where the changed values come from, so that they keep their credit."""

    bl_options = set()  # noqa: RUF012

    source: StringProperty(name="Source", description="Where your changed values come from")
    basis: EnumProperty(
        name="They Are",
        description="Used only if you give a source",
        items=[(basis, basis.title(), "") for basis in BASES],
    )

    def with_credit(self, context: Context) -> Preset:
        """The chosen plant's preset."""
        obj = active_plant(context)
        preset = draft_of(obj)
        if not self.source.strip():
            return preset
        origin = Provenance(check_text(self.source, MAX_NOTE, "the source"), self.basis)
        groups = dict.fromkeys(groups_of(differing_keys(preset, reference_of(obj))), origin)
        return replace(preset, provenance={**preset.provenance, **groups})


class LGROW_OT_save_preset(_SavesPreset):
    """Save the chosen plant's parameters as a spreadsheet to fill in, or as a preset to share"""

    bl_idname = "lgrow.save_preset"
    bl_label = "Save"

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default=PRESET_FILES, options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    format: EnumProperty(name="Format", description="Unless the name says", items=_FORMATS)

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.filepath = user_path(draft_of(active_plant(context)).title).stem + self.format
        self._format = self.format
        return base.browse(self)

    def check(self, context: Context) -> bool:
        return base.match_ending(self, SUFFIXES)

    def act(self, context: Context) -> None:
        self.check(context)
        preset, path = self.with_credit(context), path_of(self.filepath)
        save_preset(preset, path)
        self.inform(f"Wrote {path}")


class LGROW_OT_keep_preset(_SavesPreset):
    """Add the chosen plant to the list of presets, in every file that you open"""

    bl_idname = "lgrow.keep_preset"
    bl_label = "Add to My Presets"

    def invoke(self, context: Context, event: Event) -> Outcome:
        taken = user_path(draft_of(active_plant(context)).title).exists()
        title = "Replace Your Preset of This Name?" if taken else self.bl_label
        return base.window_manager().invoke_props_dialog(self, title=title, width=360)

    def act(self, context: Context) -> None:
        preset = self.with_credit(context)
        path = user_path(preset.title)
        save_preset(preset, path)
        if str(path) in listed_presets():
            settings_of(scene_of(context)).preset = str(path)
        self.inform(f"Wrote {path}")


class LGROW_OT_forget_preset(Action):
    """Delete this preset of yours. Plants already grown from it stay"""

    bl_idname = "lgrow.forget_preset"
    bl_label = "Delete This Preset"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    def invoke(self, context: Context, event: Event) -> Outcome:
        return base.window_manager().invoke_confirm(self, event, confirm_text="Delete")

    def act(self, context: Context) -> None:
        settings = settings_of(scene_of(context))
        name = settings.preset
        if not (is_user_preset(name) and (preset := listed_presets().get(name))):
            raise LGrowError("only a preset of your own can be deleted. Choose one in the list.")
        try:
            path_of(name).unlink()
        except OSError as error:
            raise LGrowError(f"{name}: cannot be deleted ({error.strerror}).") from None
        settings.preset = default_preset(preset.species.name).name


class LGROW_OT_load_preset(ReadsFile, EditAction):
    """Give the chosen plant the values of a spreadsheet or a preset file"""

    bl_idname = "lgrow.load_preset"
    bl_label = "Load"

    filter_glob: StringProperty(default=PRESET_FILES, options={"HIDDEN"})

    def act(self, context: Context) -> None:
        obj, path = active_plant(context), path_of(self.filepath)
        preset = load_preset(path)
        if preset.species is not (species := draft_of(obj).species):
            raise LGrowError(
                f"{path}: is of {preset.species.name}, and {obj.name} is {species.name}. "
                "Use Grow from File."
            )
        queue_edit(context, obj, preset)


def _suitable(context: Context, filepath: str, key: str) -> list[Any]:
    if not (parameter := draft_of(active_plant(context)).species.declared.get(key)):
        raise LGrowError(f"the plant has no parameter {key}. Open a curve or a shape first.")
    items = [each for each in read_vlab(path_of(filepath)) if suits(each, parameter)]
    if not items:
        raise LGrowError(f"{filepath}: holds nothing that suits {key}. Choose another file.")
    return items


class LGROW_OT_import_vlab(ReadsFile, EditAction):
    """Take this curve or shape from an L-studio or vlab file"""

    bl_idname = "lgrow.import_vlab"
    bl_label = "Import"

    filter_glob: StringProperty(default=_VLAB_FILES, options={"HIDDEN"})
    key: StringProperty(name="Parameter", options={"HIDDEN"})
    item: StringProperty(
        description="The name of one in a gallery", options={"HIDDEN", "SKIP_SAVE"}
    )

    def _offer(self, context: Any, items: list[Any]) -> None:
        filepath, key, own_id = self.filepath, self.key, LGROW_OT_import_vlab.bl_idname

        def draw(menu: Any, _: object) -> None:
            menu.layout.operator_context = "EXEC_DEFAULT"
            for each in items:
                button = menu.layout.operator(own_id, text=each.name, translate=False)
                button.filepath, button.key, button.item = filepath, key, each.name

        context.window_manager.popup_menu(draw, title="Which One?")

    def act(self, context: Context) -> None:
        items = _suitable(context, self.filepath, self.key)
        named = [each for each in items if each.name == self.item] if self.item else items
        if len(named) == 1 or (named and self.item):
            change(context, changes_for(named[0], draft_of(active_plant(context)), self.key))
        elif named and not bpy.app.background:
            self._offer(context, items)
        else:
            advice = suggest(self.item, (each.name for each in items))
            raise LGrowError(f"{self.filepath}: name the item to import. {advice}")
