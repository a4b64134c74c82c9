"""The commands that make pictures. Blender is loaded only once the presets have been checked."""

import argparse
import sys
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from ..charting import save_chart
from ..engine.animation.frame_rate import check_frames_per_day, frames_per_day_for
from ..engine.base.errors import LGrowError
from ..engine.base.progress import finish
from ..engine.display.coloured_mesh import check_nodule_scale
from ..engine.display.false_colours import check_colouring, check_hidden
from ..engine.display.follow_target import find_target
from ..engine.model.preset import Preset
from ..engine.plant.tables import Plant
from ..formats.disk.staging import check_writable
from ..formats.film_file import check_film_path, write_film
from ..species_registry import ADDED
from ..workflows.figures.plate_request import PlateRequest
from ..workflows.films.direction import TRANSPARENT
from ..workflows.films.inset import find_trait
from ..workflows.render_request import request_for
from ..workflows.silence import silence_blender
from .arguments import parse
from .film_options import direction_of, film_values
from .loading import grow_checked, load, plot_of, require_blender, warn
from .progress_bars import ProgressBar, report_device

if TYPE_CHECKING:
    from bpy.types import Scene


def checked_plants(arguments: argparse.Namespace) -> list[tuple[Preset, Plant]]:
    """The presets asked for and their plants, once Blender is known to be there."""
    presets = [load(name, arguments.set) for name in arguments.presets]
    plot_of(arguments)
    check_colouring(arguments.colour_by)
    check_hidden(arguments.hide, (kind for each in ADDED.values() for kind in each.species.kinds))
    plants = grow_checked(presets, arguments)
    require_blender()
    return list(zip(presets, plants, strict=True))


def build(
    grown: list[tuple[Preset, Plant]],
    arguments: argparse.Namespace,
    bar: ProgressBar,
    *,
    own_labels: bool = False,
) -> "Scene":
    """A new scene that holds the plants, with the views that the options ask for.

    Pictures that lay out their `own_labels` need none in the scene, where they might not fit.
    """
    from ..scene import add_plot, set_up_views
    from ..scene.appearance import ground, highlighting, looks
    from ..scene.blender.glyphs import title_warnings
    from ..scene.build.bake import add_grown
    from ..scene.export.blend_file import empty_scene
    from ..scene.views import cameras, views
    from ..scene.views.view_settings import store_view_settings, view_settings_of

    rate = min(frames_per_day_for(preset, arguments.frames_per_day) for preset, _ in grown)
    views.check_plant_count(len(grown))
    looks.check_look(arguments.look)
    if arguments.ground:
        ground.check_ground(arguments.ground)
    if arguments.size:
        cameras.check_size(arguments.size)
    scale = highlighting.NODULE_SCALE if arguments.nodule_scale is None else arguments.nodule_scale
    check_nodule_scale(scale)
    highlighting.check_one_colouring(arguments.signal, arguments.colour_by, arguments.look)
    if arguments.signal is not None:
        signals = {signal.name for _, plant in grown for signal in plant.signals}
        highlighting.find_signal(arguments.signal, sorted(signals))
    for _, plant in grown:
        check_frames_per_day(plant.last_day, rate)

    scene, plot, seed = empty_scene(), plot_of(arguments), arguments.seed
    if arguments.output.suffix.lower() != ".svg":  # whose viewer draws the text
        warn(title_warnings(preset for preset, _ in grown))
    for done, (preset, plant) in enumerate(grown):
        bar.show("growing", done, len(grown) + 1)
        if plot:
            add_plot(scene, preset, plot, seed=seed, frames_per_day=rate, progress=bar.show)
        else:
            add_grown(scene, preset, seed, plant, rate)
    bar.show("labelling", len(grown), len(grown) + 1)
    set_up_views(
        scene,
        days=arguments.day,
        size=arguments.size,
        labels="none" if own_labels else arguments.labels,
        stages=arguments.stages,
        look=arguments.look,
        ground=arguments.ground,
        signal=arguments.signal,
        nodule_scale=scale,
        colour_by=arguments.colour_by,
        hide=arguments.hide,
    )
    store_view_settings(scene, replace(view_settings_of(scene), labels=arguments.labels))
    bar.show("grown", len(grown) + 1, len(grown) + 1)
    return scene


def _early_opengl_trial(look: str) -> AbstractContextManager[None]:
    from ..scene.blender import opengl

    return nullcontext() if look == "photo" else opengl.early_trial()


def _say_if_no_opengl(look: str) -> None:
    from ..scene.blender import opengl

    if look != "photo" and not opengl.has_opengl():
        message = f"lgrow: OpenGL is not available, so Cycles renders the {look} look."
        print(message, file=sys.stderr)


def render(arguments: argparse.Namespace) -> None:
    """`lgrow render`."""
    if not arguments.presets:
        raise LGrowError("the following arguments are required: PRESET. See `lgrow render --help`.")
    asked, direction = (arguments.view, arguments.day, arguments.format), direction_of(arguments)
    shot = {"turntable": arguments.turntable, "follow": arguments.follow, "direction": direction}
    request = request_for(*asked, **shot)
    check_writable(arguments.output, request.first_files)
    if film := arguments.save_film:
        check_film_path(film, arguments.presets)
    grown = checked_plants(arguments)
    direction.check_captions(max(plant.last_day for _, plant in grown))
    if direction.inset:
        find_trait(direction.inset, grown)
    if direction.background == TRANSPARENT and set(request.formats) - {"png"}:
        warn(["an MP4 or a GIF cannot be transparent, and gets white. Add --format png."])
    if all(plant.source.still for _, plant in grown) and not (request.days or request.turntable):
        warn(["a plant of one date does not move in a film. Add --day 0, or --turntable."])
    if request.follow:
        for preset, plant in grown:
            find_target(plant, request.follow, preset.name, in_plot=bool(arguments.plot))
    with silence_blender():
        from ..scene.blender.glyphs import label_warnings, typeface_of
        from ..scene.rendering import mp4
        from ..scene.rendering.devices import RenderDevice
        from ..scene.rendering.films import render_steps

        device = RenderDevice(arguments.device)
        if "mp4" in request.formats:
            mp4.check_encodable(arguments.size or (0, 0))
        own_labels = request.turntable or bool(request.follow) or direction.composited
        typeface_of(direction.font)
        warn(label_warnings(direction.texts))
        with ProgressBar() as bar, _early_opengl_trial(arguments.look):
            scene = build(grown, arguments, bar, own_labels=own_labels)
        _say_if_no_opengl(arguments.look)
        with ProgressBar() as bar:
            finish(render_steps(scene, arguments.output, request, device), bar.show)
    if film:
        write_film(film, film_values(arguments, parse(["render", "-o", "."])))
    report_device(device.summary)
    print(*(arguments.output / name for name in request.outputs), sep="\n")


def plate(arguments: argparse.Namespace) -> None:
    """`lgrow plate`."""
    request = PlateRequest(
        arguments.output,
        tuple(arguments.day or ()),
        tuple(dict.fromkeys(arguments.view or ["side"])),
        width_mm=arguments.width,
        dpi=arguments.dpi,
        columns=arguments.columns,
        scale=arguments.scale,
        labels=arguments.labels,
        stages=arguments.stages,
        transparent=arguments.background == "transparent",
        min_font=arguments.min_font,
    )
    request.check(len(arguments.presets) * len(request.days))
    grown = checked_plants(arguments)
    with silence_blender():
        from ..scene.rendering.devices import RenderDevice
        from ..scene.rendering.plates import plate_steps

        device = RenderDevice(arguments.device)
        with ProgressBar() as bar, _early_opengl_trial(arguments.look):
            scene = build(grown, arguments, bar, own_labels=True)
        _say_if_no_opengl(arguments.look)
        with ProgressBar() as bar:
            finish(plate_steps(scene, request, device), bar.show)
    report_device(device.summary)
    print(request.path)


def chart(arguments: argparse.Namespace) -> None:
    """`lgrow chart`, which takes only its font from Blender, and can do without."""
    presets = [load(name, arguments.set) for name in arguments.presets]
    options = {name: getattr(arguments, name) for name in ("kind", "seed", "seeds", "show", "dpi")}
    options |= {"width_mm": arguments.width, "min_font": arguments.min_font}
    with silence_blender(), ProgressBar() as bar:
        warnings = save_chart(presets, arguments.output, **options, progress=bar.show)
    warn(warnings)
    print(arguments.output)
