"""Export the scene's plants for other programs, and convert one to shape keys or bones."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy.types import Context, Event, Object, Scene

from ..engine.base.progress import Steps
from ..engine.display.coloured_mesh import MAX_NODULE_SCALE
from ..formats.exports import FORMATS, check_format
from ..scene import plants_in
from ..scene.appearance.highlighting import has_nodules
from ..scene.export.armature import armature_steps
from ..scene.export.plants import export_steps
from ..scene.export.shape_keys import shape_key_steps
from ..scene.plant.state import select_only
from ..scene.plant.timeline import current_day
from . import base
from .base import ModalAction, Outcome, PlantAction, SinglePlantAction, active_plant, scene_of
from .editing.baking import bake_pending
from .properties.settings import hidden_kinds

_FORMATS = [(end, f"{kind.name} ({end})", kind.meaning) for end, kind in FORMATS.items()]


class LGROW_OT_export(ModalAction, PlantAction):
    """Save the plants for other programs: their growth, or one day"""

    bl_idname = "lgrow.export"
    bl_label = "Export"
    bl_options = set()  # noqa: RUF012

    filepath: StringProperty(subtype="FILE_PATH")
    filter_glob: StringProperty(default=";".join(f"*{end}" for end in FORMATS), options={"HIDDEN"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    format: EnumProperty(name="Format", description="Unless the name says", items=_FORMATS)
    still: BoolProperty(
        name="One Day", description="A still, instead of the whole growth", options={"SKIP_SAVE"}
    )
    day: FloatProperty(name="Day", description="The day of a still", options={"SKIP_SAVE"})
    skinned: BoolProperty(
        name="Skinned",
        description="Grow by bones, for programs that play no morph targets. Always so in wind",
        options={"SKIP_SAVE"},
    )
    nodule_scale: FloatProperty(
        name="Nodule Scale",
        description="Draw nodules so many times their size",
        default=1,
        min=1,
        max=MAX_NODULE_SCALE,
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> Outcome:
        is_set = self.properties.is_property_set
        if is_set("still", ghost=False) and not (self.still or FORMATS[self.format].animated):
            self.format = ".glb"  # growth is asked for, and the last format used cannot move
        name = bpy.path.clean_name(active_plant(context).name)
        self.filepath = str(Path(self.filepath).parent / name) + self.format
        if not is_set("day"):
            self.day = round(current_day(scene_of(context)), 3)
            self.still = self.still  # once set, it alone says whether the day counts
        self._format = self.format
        return base.browse(self)

    def check(self, context: Context) -> bool:
        return base.match_ending(self, FORMATS)

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.use_property_split, layout.use_property_decorate = True, False
        layout.prop(self, "format")
        if (kind := FORMATS[self.format]).timed:
            layout.prop(self, "still")
        if self.still or not kind.timed:
            layout.prop(self, "day")
        if self.format == ".glb" and not self.still:
            layout.prop(self, "skinned")
        if kind.meshed and has_nodules(plants_in(scene_of(context))):
            layout.prop(self, "nodule_scale")
        if not kind.meshed:
            layout.label(text="Holds the chosen plant only", icon="INFO")
        elif hidden_kinds(scene_of(context)):
            layout.label(text="Hidden organs are left out", icon="INFO")

    def _day(self, context: Context, *, timed: bool) -> float | None:
        is_set = self.properties.is_property_set
        if is_set("day") and (self.still or not (timed and is_set("still"))):
            return base.as_typed(self.day)
        return round(current_day(scene_of(context)), 3) if self.still else None

    def steps(self, context: Context) -> Steps[None]:
        if hasattr(self, "_format") or not Path(self.filepath).suffix:
            self.check(context)
        scene, path = scene_of(context), base.path_of(self.filepath)
        kind = check_format(path)
        bake_pending(scene)
        day = self._day(context, timed=kind.timed)
        if kind.meshed:
            # The box may have been ticked before another format was chosen.
            hide, skinned = hidden_kinds(scene), self.skinned and kind.skinned
            yield from export_steps(scene, path, day, hide, self.nodule_scale, skinned=skinned)
        else:
            yield from export_steps(scene, path, day, plants=[active_plant(context)])
        self.inform(f"Wrote {path}")


class _Conversion(ModalAction, SinglePlantAction):
    """An action that adds a copy of the chosen plant, and hides the plant."""

    def convert(self, scene: Scene, obj: Object) -> Steps[Object]:
        """Add the copy, and return it."""
        raise NotImplementedError

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        bake_pending(scene)
        obj = active_plant(context)
        copy = yield from self.convert(scene, obj)
        obj.hide_set(True)
        obj.hide_render = True
        select_only(copy)
        for part in copy.children:  # which Blender's exporters would leave out of a selection
            part.select_set(True)
        self.inform(f"Added {copy.name}. {obj.name} is hidden, and still in the Outliner")


class LGROW_OT_shape_keys(_Conversion):
    """Add a plain mesh that grows as the chosen plant does, by shape keys, and hide the plant"""

    bl_idname = "lgrow.shape_keys"
    bl_label = "Convert to Shape Keys"

    def convert(self, scene: Scene, obj: Object) -> Steps[Object]:
        return shape_key_steps(scene, obj, hidden_kinds(scene))


class LGROW_OT_armature(_Conversion):
    """Add a skinned mesh whose bones move as the chosen plant does, and hide the plant"""

    bl_idname = "lgrow.armature"
    bl_label = "Convert to Armature"

    def convert(self, scene: Scene, obj: Object) -> Steps[Object]:
        return armature_steps(scene, obj, hidden_kinds(scene))
