"""Save measurements from the sidebar."""

from pathlib import Path
from typing import Any

from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Object, Scene

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Steps
from ..scene import plants_in, preset_of
from ..scene.plant.state import is_plot, plant_of
from ..scene.plant.timeline import age_of
from ..workflows.measurement_table import MeasuredPlant, measurement_steps
from .base import ModalAction, Outcome, PlantAction, active_plant, browse, path_of, scene_of
from .editing.baking import bake_pending
from .properties.settings import settings_of

_ROWS = (
    ("organ", "Organs", "A row for each living organ: its size, age and place"),
    ("plant", "Whole Plants", "A row for each plant: its height, leaf area and counts"),
)


class LGROW_OT_save_measurements(ModalAction, PlantAction):
    """Save the plants' measurements as CSV, for a spreadsheet or a statistics program"""

    bl_idname = "lgrow.save_measurements"
    bl_label = "Save Measurements"
    bl_options = set()  # noqa: RUF012

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    filter_glob: StringProperty(default="*.csv", options={"HIDDEN"})
    by: EnumProperty(name="Rows", items=_ROWS)
    all_days: BoolProperty(name="All Days", description="Every day, instead of the day shown")
    only_chosen: BoolProperty(
        name="Only the Chosen Plant", description="Leave the scene's other plants out"
    )

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.filepath = str(Path(settings_of(scene_of(context)).folder, "measurements.csv"))
        return browse(self)

    def check(self, context: Context) -> bool:
        """The browser must see the whole name, to warn of a file that it would replace."""
        bare = Path(self.filepath).name and not Path(self.filepath).suffix[1:].isalpha()
        if changed := bool(bare) and not self.filepath.endswith(("/", "\\")):
            self.filepath += ".csv"
        return changed

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        layout.row().prop(self, "by", expand=True)
        layout.prop(self, "all_days")
        layout.prop(self, "only_chosen")

    def _measured(self, obj: Object, scene: Scene) -> MeasuredPlant:
        day = None if self.all_days else round(age_of(obj, scene), 3)
        return MeasuredPlant(obj.name, preset_of(obj), plant_of(obj), day)

    def steps(self, context: Context) -> Steps[None]:
        self.check(context)
        scene, path = scene_of(context), path_of(self.filepath)
        wanted = [active_plant(context)] if self.only_chosen else plants_in(scene)
        if all(map(is_plot, wanted)):
            raise LGrowError(f"{wanted[0].name} is a plot. Grow a single plant to measure.")
        bake_pending(scene)
        plants = [self._measured(obj, scene) for obj in wanted if not is_plot(obj)]
        yield from measurement_steps(path, plants, self.by)
        self.warn(f"{obj.name} is a plot, and was left out" for obj in filter(is_plot, wanted))
        self.inform(f"Wrote {path}")
