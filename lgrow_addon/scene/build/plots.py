"""Bake a plot: a few individuals in no scene, and an object that instances them."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

import bpy
import numpy as np
from bpy.types import Material, Object, Scene

from ...engine.animation.frame_rate import check_frames_per_day
from ...engine.base.argument_types import check_types
from ...engine.base.progress import Progress, Steps, finish
from ...engine.model.plots import Plot, for_species, lay_out_plot
from ...engine.model.preset import Preset
from ..blender import datablocks as db
from ..blender.node_builder import add_modifier
from ..plant.plot_nodes import INDIVIDUALS, plot_group
from ..plant.state import INDIVIDUAL, PLANT, baked_mesh, store_plant, store_plot
from ..plant.timeline import follow_age, frames_per_day_in
from ..plant.wind import follow_wind
from .bake import add_to_scene, bake, growth_steps


@check_types
def add_plot(
    scene: Scene,
    preset: Preset,
    plot: Plot,
    *,
    seed: int | None = None,
    frames_per_day: float | None = None,
    location: Sequence[float] | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> Object:
    """Grow a plot, and place it as `add_plant` does. It then counts as one plant.

    `progress` is called before each individual with a name, the number done and the number in all.
    """
    return finish(plot_steps(scene, preset, plot, seed, frames_per_day, location), progress)


def plot_steps(
    scene: Scene,
    preset: Preset,
    plot: Plot,
    seed: int | None,
    frames_per_day: float | None,
    location: Sequence[float] | None = None,
) -> Steps[Object]:
    """Do as `add_plot` does, an individual at a time. Closed early, it leaves nothing."""
    layout, last_day = lay_out_plot(plot, preset, seed), preset.values["plant.days"]
    frames_per_day = frames_per_day_in(scene, preset, frames_per_day)
    check_frames_per_day(last_day, frames_per_day)
    name, days = f"{preset.name} plot", np.arange(last_day + 1.0)
    with add_to_scene(scene, frames_per_day, location) as place:
        columns = {"shape": layout.individual, "turn": layout.turn}
        mesh = db.new_mesh(name, layout.position * db.METRES_PER_MM, (), columns)
        obj = db.mark(bpy.data.objects.new(name, mesh), PLANT)
        individuals = db.hidden_collection(f"{name} individuals")
        add_modifier(obj, plot_group(), {INDIVIDUALS: individuals})
        reaches, materials = [], list[Material | None]()
        for index, (own_seed, delay) in enumerate(zip(layout.seeds, layout.delays, strict=True)):
            yield Progress(name, index, len(layout.seeds))
            plant, tracks = finish(growth_steps(preset, own_seed))
            if index == 0:
                store_plant(obj, preset, own_seed, plant)
            # Nodes take a collection's objects in the order of their names.
            individual = bake(f"{index:04} {preset.name}", plant, tracks, materials)
            materials = list(baked_mesh(db.mark(individual, INDIVIDUAL)).materials)
            individuals.objects.link(individual)
            follow_age(individual, obj, delay)
            follow_wind(individual, obj)
            reaches.append(plant.extent((days - delay).clip(0)))
        store_plot(obj, asdict(for_species(plot, preset)), np.max(reaches, axis=0))
        place(obj)
    return obj
