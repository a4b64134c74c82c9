"""Keep the sidebar's film in a file that `lgrow render --film` takes, and load one."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, StringProperty
from bpy.types import Context, Event, Object, Scene

from ..engine.base.errors import LGrowError
from ..formats.film_file import read_film, write_film
from ..formats.presets.references import shipped_presets
from ..formats.saving import save_preset
from ..scene import plants_in, preset_of
from ..scene.build.motion import set_frames_per_day
from ..scene.plant import timeline
from ..scene.plant.state import is_digitised, plot_of, seed_of
from ..workflows.films.direction import direction_from
from ..workflows.render_request import request_for
from .base import Outcome, PlantAction, ReadsFile, browse, path_of, scene_of
from .editing.baking import bake_pending
from .properties.figure_settings import view_names
from .properties.film_settings import direction_in, show_direction
from .properties.settings import hidden_kinds, settings_of

# The sidebar's menus that a film file names alike, each with the item that stands for no value.
_MENUS = {"look": "flat", "ground": "usual", "labels": "apices", "size": "fit"}
_MENUS |= {"signal": "none", "colour_by": "none"}


def _preset_name(obj: Object, path: Path) -> str:
    """A shipped preset's name, or the path of a new preset file."""
    preset = preset_of(obj)
    if preset == shipped_presets().get(preset.name):
        return preset.name
    save_preset(preset, path)
    return str(path)


def _picture_values(scene: Scene) -> dict[str, Any]:
    settings, options = settings_of(scene), settings_of(scene).figures
    values = {
        key: getattr(settings, key)
        for key, none in _MENUS.items()
        if getattr(settings, key) != none
    }
    values |= {"views": view_names(options.views), "formats": sorted(options.formats)}
    values |= {
        "stages": settings.stages,
        "hide": hidden_kinds(scene),
        "turntable": options.turntable,
    }
    values |= {"follow": options.close_up and options.organ, "nodule_scale": settings.nodule_scale}
    values["frames_per_day"] = timeline.frames_per_day_of(timeline.clock_of(scene))
    return {key: value for key, value in values.items() if value}


class LGROW_OT_save_film(PlantAction):
    """Keep the plants and all the film's settings in a small file, which makes it again"""

    bl_idname = "lgrow.save_film"
    bl_label = "Save Film File"
    bl_options = set()  # noqa: RUF012

    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    check_existing: BoolProperty(default=True, options={"HIDDEN"})
    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def invoke(self, context: Context, event: Event) -> Outcome:
        self.filepath = str(Path(settings_of(scene_of(context)).folder, "film.toml"))
        return browse(self)

    def act(self, context: Context) -> None:
        bake_pending(scene := scene_of(context))
        path, plants = (
            Path(bpy.path.ensure_ext(str(path_of(self.filepath)), ".toml")),
            plants_in(scene),
        )
        values = _picture_values(scene) | direction_in(settings_of(scene).film).given
        seeds = set(map(seed_of, plants))
        if len(seeds) > 1 or any(plot_of(obj) or is_digitised(obj) for obj in plants):
            self.warn(["The file names no plants, as they differ in seed, or are plots or traced"])
        else:
            files = (_free_path(path, number) for number in range(1, len(plants) + 1))
            values["plants"] = list(map(_preset_name, plants, files))
            values |= {} if None in seeds else {"seed": seeds.pop()}
        write_film(path, values)
        self.inform(f"Wrote {path}")


def _free_path(film: Path, number: int) -> Path:
    path = film.with_name(f"{film.stem}-plant{number}.toml")
    while path.exists() and not film.exists():  # it is not this film's, and so is not replaced
        path = path.with_stem(f"{path.stem}_")
    return path


class LGROW_OT_load_film(ReadsFile):
    """Take the settings of a film file, for the plants that are in this scene"""

    bl_idname = "lgrow.load_film"
    bl_label = "Load Film File"

    filter_glob: StringProperty(default="*.toml", options={"HIDDEN"})

    def act(self, context: Context) -> None:
        scene, path = scene_of(context), path_of(self.filepath)
        values, settings = read_film(path), settings_of(scene)
        try:
            direction = direction_from(values)
            shot = {"turntable": values.get("turntable", False), "follow": values.get("follow")}
            request = request_for(
                values.get("views"), None, values.get("formats"), **shot, direction=direction
            )
        except LGrowError as error:
            raise LGrowError(f"{path}: {error}") from None
        if "frames_per_day" in values:
            set_frames_per_day(scene, values["frames_per_day"])
            settings.chosen_pace = values["frames_per_day"]
        show_direction(settings.film, direction)
        options = settings.figures
        options.views = "both" if len(request.views) > 1 else request.views[0]
        options.formats, options.turntable = set(request.formats), request.turntable
        options.close_up, options.organ = bool(request.follow), request.follow or options.organ
        wanted = {key: values.get(key, none) for key, none in _MENUS.items()}
        wanted |= {"stages": values.get("stages", False)}
        wanted |= {"nodule_scale": round(values.get("nodule_scale", settings.nodule_scale))}
        wanted |= {f"show_{kind}": False for kind in values.get("hide", ())}
        for name, value in wanted.items():
            try:
                if getattr(settings, name) != value:
                    setattr(settings, name, value)
            except (TypeError, AttributeError):
                self.warn([f"{path}: the sidebar has no {name} of {value}, and keeps its own"])
