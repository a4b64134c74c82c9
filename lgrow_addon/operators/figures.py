"""Save plates and charts from the sidebar."""

import re
from pathlib import Path

from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy.types import Context, Event, Scene

from ..engine.base.errors import LGrowError
from ..engine.base.progress import Steps
from ..formats.figures.printing import SUFFIXES
from ..scene import plants_in, preset_of
from ..scene.blender.glyphs import letter_outlines
from ..scene.plant.state import seed_of
from ..scene.rendering.plates import plate_steps
from ..workflows.figures.plant_charts import chart_steps
from ..workflows.figures.plate_request import PlateRequest
from .base import ModalAction, Outcome, PlantAction, browse, path_of, scene_of
from .devices import chosen_device
from .editing.baking import bake_pending
from .properties.figure_settings import view_names
from .properties.settings import settings_of
from .rendering import RESUMABLE
from .viewing import prepare_figure

_KINDS = (
    (
        "growth",
        "Growth Curves",
        "The plants' sizes and counts by day. A lone variant is joined by its reference",
    ),
    (
        "chronology",
        "Chronology",
        "When each metamer of the main shoot appears, branches and flowers",
    ),
)


def days_in(text: str) -> tuple[float, ...]:
    """Read days as people type them: `14 21`, `14, 21`, `14,21,28` or `10.5; 12`."""
    words = [word.strip(",") for word in re.split(r"[\s;]+", text) if word.strip(",")]
    if len(words) == 1 and (words[0].count(",") > 1 or "." in words[0]):
        words = words[0].split(",")
    for word in words:
        if not re.fullmatch(r"[0-9]+\.?[0-9]*", word):
            advice = "a point for decimals, and a space between days" if "," in word else "numbers"
            raise LGrowError(f"Days: {word!r} is not one day. Type {advice}, as in 14 21 28.5.")
    return tuple(map(float, words))


class _SavesFigure(ModalAction, PlantAction):
    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    filter_glob: StringProperty(default=";".join(f"*{end}" for end in SUFFIXES), options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        settings = settings_of(scene_of(context))
        name = f"{getattr(self, 'kind', 'plate')}.{settings.figures.file_format}"
        self.filepath = str(Path(settings.folder, name))
        return browse(self)

    def path_in(self, scene: Scene) -> Path:
        """The file that was chosen, in the sidebar's format unless its name gives one."""
        path, ending = path_of(self.filepath), settings_of(scene).figures.file_format
        return path if path.suffix[1:].isalpha() else path.with_name(f"{path.name}.{ending}")

    def report_saved(self, scene: Scene, path: Path) -> None:
        settings_of(scene).folder = str(path.parent)
        self.inform(f"Wrote {path}")


class LGROW_OT_plate(_SavesFigure):
    """Save the chosen days of every plant in lettered panels, with scale bars and codes"""

    bl_idname = "lgrow.plate"
    bl_label = "Save Plate"
    stopped = RESUMABLE

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        settings = settings_of(scene)
        options = settings.figures
        request = PlateRequest(
            self.path_in(scene),
            days_in(options.days),
            view_names(options.plate_views),
            width_mm=options.width_mm,
            dpi=options.dpi,
            columns=options.columns or None,
            scale="common" if options.one_scale else "own",
            labels=None if options.labels == "usual" else options.labels,
            stages=settings.stages,
            transparent=options.transparent,
            min_font=options.min_font or None,
        )
        request.check(len(request.days))
        with chosen_device(self, scene) as device:
            yield from plate_steps(prepare_figure(scene), request, device)
        self.report_saved(scene, request.path)
        if request.path.suffix.lower() != ".svg":
            self.warn(settings.title_notice.splitlines())


class LGROW_OT_chart(_SavesFigure):
    """Save a chart of the scene's plants. The first is the reference"""

    bl_idname = "lgrow.chart"
    bl_label = "Save Chart"

    kind: EnumProperty(name="Chart", items=_KINDS)

    def steps(self, context: Context) -> Steps[None]:
        scene = scene_of(context)
        bake_pending(scene)
        options, path = settings_of(scene).figures, self.path_in(scene)
        plants = [(preset_of(obj), seed_of(obj)) for obj in plants_in(scene)]
        more = {"kind": self.kind, "width_mm": options.width_mm, "dpi": options.dpi}
        more["min_font"] = options.min_font or None
        steps = chart_steps(plants, path, letter_outlines, show=None, seeds=None, **more)
        warnings = yield from steps
        self.report_saved(scene, path)
        self.warn(warnings)
