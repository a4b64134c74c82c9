import bpy
import numpy as np
import pytest
from evaluated import census, distance_from_engine, in_picture
from pictures import green, pixels

from lgrow_addon import LGrowError, Plot, grow, load_preset
from lgrow_addon.engine.model.plots import lay_out_plot
from lgrow_addon.scene import (
    add_plant,
    add_plot,
    go_to_day,
    look_through,
    plants_in,
    remove_plant,
    render,
    set_up_views,
)
from lgrow_addon.scene.plant.state import individuals_of
from lgrow_addon.scene.plant.timeline import freeze_at

MAIZE = load_preset("maize")
PLOT = Plot(rows=2, plants_per_row=4, individuals=3, stagger=5)


@pytest.fixture
def plot(scene):
    return add_plot(scene, MAIZE, PLOT, seed=4)


def copies():
    """Each instance's origin and its vertices in the world, in millimetres."""
    found = []
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        if instance.is_instance and len(vertices := instance.object.data.vertices):
            points, matrix = (
                np.empty(len(vertices) * 3, np.float32),
                np.array(instance.matrix_world),
            )
            vertices.foreach_get("co", points)
            found.append(
                (
                    matrix[:3, 3] * 1000,
                    (points.reshape(-1, 3) @ matrix[:3, :3].T + matrix[:3, 3]) * 1000,
                )
            )
    return found


def test_each_place_has_a_copy_of_its_individual(scene, plot):
    go_to_day(scene, 20)
    plot_layout, found = lay_out_plot(PLOT, MAIZE, 4), copies()
    assert np.array([origin for origin, _ in found]) == pytest.approx(
        plot_layout.position, abs=1e-3
    )
    heights = [round(points[:, 2].max(), 2) for _, points in found]
    assert len(set(heights)) == len(set(zip(heights, plot_layout.individual, strict=True))) == 3


def test_individuals_are_those_of_the_seeds_each_late_by_its_share_of_the_stagger(scene, plot):
    go_to_day(scene, 20)
    for obj, seed, day in zip(individuals_of(plot), (4, 5, 6), (20, 17.5, 15), strict=True):
        assert distance_from_engine(obj, grow(MAIZE, seed), day) < 1


def test_a_plot_held_at_one_day_stays_there(scene, plot):
    freeze_at(plot, 12)
    scene.frame_set(100)
    assert distance_from_engine(individuals_of(plot)[2], grow(MAIZE, 6), 7) < 0.05


def test_a_reopened_plot_plays_and_is_framed_beside_a_plant(scene, plot, tmp_path):
    add_plant(scene, load_preset("medicago"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "plot.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "plot.blend"))
    scene = bpy.context.scene
    set_up_views(scene, size=(400, 400), ground="pot")
    go_to_day(scene, 27)
    points = np.concatenate([points for _, points in copies()])
    assert 500 < points[:, 2].max() < 1200
    assert points[:, 0].max() < plants_in(scene)[1].location.x * 1000
    for view in ("side", "top"):
        look_through(scene, view)
        assert np.abs(in_picture(scene, points)[:, :2]).max() < 0.5


def test_removing_a_plot_leaves_nothing_behind(scene):
    before = census()
    remove_plant(add_plot(scene, MAIZE, PLOT))
    assert census() == before


def test_a_plot_stopped_halfway_leaves_nothing_behind(scene):
    def stop(_name, done, _total):
        if done == 2:
            raise KeyboardInterrupt

    before = census()
    with pytest.raises(KeyboardInterrupt):
        add_plot(scene, MAIZE, PLOT, progress=stop)
    assert census() == before


def test_a_large_plot_renders_its_rows_in_the_flat_look(scene, tmp_path):
    add_plot(scene, MAIZE, Plot(rows=4, plants_per_row=12, individuals=2))
    set_up_views(scene, days=[12], size=(240, 240))
    columns = green(pixels(render(scene, tmp_path, views=["top"], days=[12])[0])).any(axis=0)
    alleys = np.diff(np.flatnonzero(columns)) > 10
    assert alleys.sum() == 3


def test_too_many_pots_are_refused(scene):
    add_plot(scene, MAIZE, Plot(rows=100, plants_per_row=100, individuals=1))
    with pytest.raises(LGrowError, match=r"10,000 pots.*Use soil"):
        set_up_views(scene, ground="pot")


def test_the_pots_of_a_jittered_plot_are_as_wide_as_they_can_be_without_meeting(scene):
    plot = Plot(rows=2, plants_per_row=10, individuals=1)
    add_plot(scene, MAIZE, plot)
    set_up_views(scene, days=[7], ground="pot")
    mesh = scene.objects["Ground"].data
    slot = next(n for n, each in enumerate(mesh.materials) if "pot" in each.name)
    clay = sorted(
        {n for face in mesh.polygons if face.material_index == slot for n in face.vertices}
    )
    pots = np.array([mesh.vertices[n].co.xy for n in clay]).reshape(20, -1, 2)
    centres = pots.mean(axis=1)
    width = 2 * np.linalg.norm(pots - centres[:, None], axis=2).max()
    apart = np.linalg.norm(centres[:, None] - centres, axis=2)[np.triu_indices(20, 1)]
    assert 0.9 * apart.min() < width < apart.min()
