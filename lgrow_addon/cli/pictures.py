"""The commands that need Blender. It is loaded only once the presets have been checked."""

import argparse
import importlib.util
import sys
from typing import TYPE_CHECKING

from ..engine.errors import LGrowError
from ..engine.false_colours import check_choices
from ..engine.plant import Plant
from ..engine.preset import Preset
from ..formats.delivery import check_writable
from .console import ProgressBar, blender_silenced
from .loading import grow_checked, load, plot_of

if TYPE_CHECKING:
    from bpy.types import Scene


def checked_plants(arguments: argparse.Namespace) -> list[tuple[Preset, Plant]]:
    """The presets asked for and their plants, once Blender is known to be there."""
    presets = [load(name, arguments.set) for name in arguments.presets]
    plot_of(arguments)
    check_choices(arguments.colour_by, arguments.hide)
    plants = grow_checked(presets, arguments)
    # The stub package also answers to "bpy", but has no code to load.
    if "bpy" not in sys.modules and not getattr(importlib.util.find_spec("bpy"), "origin", None):
        raise LGrowError(
            'this command needs Blender. Run `pip install ".[blender]"` in LGrow\'s folder, '
            "or install the extension and run `blender --command lgrow`."
        )
    return list(zip(presets, plants, strict=True))


def build(
    grown: list[tuple[Preset, Plant]], arguments: argparse.Namespace, bar: ProgressBar
) -> "Scene":
    """A new scene that holds the plants, with the views that the options ask for."""
    from ..scene import add_plot, cameras, emphasis, ground, looks, set_up_views, timeline, views
    from ..scene.bake import add_grown
    from ..scene.export import empty_scene

    pace = min(timeline.pace_for(preset, arguments.frames_per_day) for preset, _ in grown)
    views.check_plant_count(len(grown))
    looks.check_look(arguments.look)
    if arguments.ground:
        ground.check_ground(arguments.ground)
    if arguments.size:
        cameras.check_size(arguments.size)
    scale = emphasis.NODULE_SCALE if arguments.nodule_scale is None else arguments.nodule_scale
    emphasis.check_nodule_scale(scale)
    if arguments.signal is not None:
        signals = {signal.name for _, plant in grown for signal in plant.signals}
        emphasis.named_signal(arguments.signal, sorted(signals))
    for _, plant in grown:
        timeline.check_pace(plant.last_day, pace)

    scene, plot = empty_scene(), plot_of(arguments)
    for done, (preset, plant) in enumerate(grown):
        bar.show("growing", done, len(grown) + 1)
        if plot:
            add_plot(
                scene, preset, plot, seed=arguments.seed, frames_per_day=pace, progress=bar.show
            )
        else:
            add_grown(scene, preset, arguments.seed, plant, pace)
    bar.show("labelling", len(grown), len(grown) + 1)
    set_up_views(
        scene,
        days=arguments.day,
        size=arguments.size,
        labels=arguments.labels,
        stages=arguments.stages,
        look=arguments.look,
        ground=arguments.ground,
        signal=arguments.signal,
        nodule_scale=scale,
        colour_by=arguments.colour_by,
        hide=arguments.hide,
    )
    bar.show("grown", len(grown) + 1, len(grown) + 1)
    return scene


def render(arguments: argparse.Namespace) -> None:
    """`lgrow render`."""
    grown = checked_plants(arguments)
    with blender_silenced():
        from ..scene import cameras, movie, opengl
        from ..scene.rendering import file_names, render

        views = arguments.view or list(cameras.VIEWS)
        check_writable(arguments.output, file_names(views, arguments.day))
        if not arguments.day:
            movie.check_encodable(arguments.size or (0, 0))
        with ProgressBar() as bar:
            scene = build(grown, arguments, bar)
        if arguments.look == "flat" and not opengl.has_opengl():
            print(
                "lgrow: OpenGL is not available, so Cycles renders the flat look.", file=sys.stderr
            )
        with ProgressBar() as bar:
            paths = render(
                scene, arguments.output, views=views, days=arguments.day, progress=bar.show
            )
    print(*paths, sep="\n")
