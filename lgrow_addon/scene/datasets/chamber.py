"""What stands around the plants of a labelled image: pots or soil, and the chamber."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.datasets.individuals import Individual
from ...engine.datasets.pinhole import Pinhole, about_vertical, aim_camera, bearing_of
from ...engine.datasets.recipe import TOP, ImageSpec, Recipe
from ...engine.display.coloured_mesh import METRES_PER_MM
from ...engine.growth.colours import rgb
from ...engine.shapes.surfaces import grid_triangles
from ..appearance import ground_meshes
from ..appearance.ground_meshes import GroundMesh

_FAR = 12  # how far the chamber reaches, in distances of the camera
_PAINT = 0.66  # so that a white wall keeps its shadows under a bright lamp
_POT_SHOWN = 0.3  # of a plant's height, which is as much of its pot as is sure to be seen


class Setting(NamedTuple):
    """All of an image but its plants and its light."""

    camera: Pinhole
    ground: list[GroundMesh]
    walls: list[GroundMesh]  # which cast no shadow


def _turned(pieces: list[GroundMesh], degrees: float) -> list[GroundMesh]:
    return [replace(each, vertices=each.vertices @ about_vertical(degrees).T) for each in pieces]


def _box(cloud: Floats, margin: float) -> Floats:
    low, high = cloud.min(axis=0), cloud.max(axis=0)
    more = margin * (high - low)[:2].max() * np.array([1, 1, 0])
    return np.stack([low - more, high + more])


def _feet(stand: Individual) -> Floats:
    return np.vstack([each.places[:, :3, 3] for each in stand.exported_plants])


def _pots(stand: Individual, shot: ImageSpec, c: Any, *, opened: bool) -> list[GroundMesh]:
    feet = _feet(stand)
    if stand.plot_layout:
        if stand.rooted:
            raise LGrowError(
                f"the roots of {shot.subject.preset.name} would not fit in a plot's pots. "
                "Use soil, or hide root and nodule."
            )
        radius = ground_meshes.plot_pot_radius(feet, stand.plot_layout.room * METRES_PER_MM)
    else:
        radius = ground_meshes.pot_radius(stand.cloud, rooted=stand.rooted) * c.chamber.pot_size
    if opened:
        return _turned(ground_meshes.half_pot(np.zeros(3), radius), bearing_of(shot.view, c.camera))
    return ground_meshes.pots(feet, np.full(len(feet), radius), shot.seed)


def _soil(
    stand: Individual, shot: ImageSpec, c: Any, *, opened: bool, endless: bool
) -> list[GroundMesh]:
    """A bed. One that is `endless` has only its crumbs here, and the chamber's floor for a top."""
    crumb = ground_meshes.CRUMB * max(np.ptp(cloud, axis=0).max() for cloud in stand.clouds)
    if opened:
        bearing = bearing_of(shot.view, c.camera)
        box = _box(stand.cloud @ about_vertical(bearing), 0.02)
        box[:, 0] += np.array([-1, 1]) * max(np.ptp(box[:, 0]), -box[0, 2]) / 2
        box[:, 2] = 1.08 * box[0, 2] - crumb, 0
        bare = np.empty((0, 3))
        pieces = ground_meshes.cut_away(
            box, lambda side, edge: ground_meshes.bed(side, crumb, bare, edge, shot.seed)
        )
        return _turned(pieces, bearing)
    box = _box(stand.cloud, 0.9 if endless else 0.15)
    box[:, 2] = min(1.05 * box[0, 2], -2 * crumb), 0
    return ground_meshes.bed(box, crumb, _feet(stand), seed=shot.seed)[2 * endless :]


def _chamber(back: float, floor: float, far: float, colour: str, *, wall: bool) -> list[GroundMesh]:
    """A floor that curves up into a wall, from `back` on."""
    angles, radius = np.linspace(0, np.pi / 2, 12), max(back, 0) / 2 + far / 200
    cove = np.column_stack([back + radius * np.sin(angles), radius * (1 - np.cos(angles))])
    # Points close to the cove's ends keep its shading from spreading over the flat parts.
    flat = [(-far, 0), (back - radius / 8, 0)]
    upright = [(back + radius, 1.1 * radius), (back + radius, far)]
    y, z = (np.vstack([flat, cove, upright]) if wall else np.array([(-far, 0), (far, 0)])).T
    vertices = np.vstack([np.column_stack([np.full(len(y), x), y, z + floor]) for x in (-far, far)])
    paint = tuple(_PAINT * channel for channel in rgb(colour))
    return [GroundMesh("ground", paint, vertices, grid_triangles(2, len(y)))]


def setting_of(recipe: Recipe, shot: ImageSpec, stand: Individual, c: Any) -> Setting:
    """Roots are seen from the side, where their soil is cut away. `c` is the drawn conditions."""
    outdoors = shot.subject.plot or shot.subject.preset.species.tree
    kind, cloud = recipe.ground or ("soil" if outdoors else "pot"), stand.cloud
    opened = stand.rooted and (shot.view != TOP or kind == "none")
    endless = kind == "soil" and not (opened or shot.background)
    ground: list[GroundMesh] = []
    if kind == "pot":
        ground = _pots(stand, shot, c, opened=opened)
    elif kind == "soil":
        ground = _soil(stand, shot, c, opened=opened, endless=endless)
    around = np.vstack([cloud, *(each.vertices for each in ground if not endless)])

    height, bottom = cloud[:, 2].max(), around[:, 2].min()
    framed = cloud if opened else cloud[cloud[:, 2] >= -0.01 * height]
    if kind == "pot" and shot.view != TOP:
        framed = np.vstack([framed, [0, 0, max(bottom, -_POT_SHOWN * height)]])
    camera = aim_camera(
        framed, shot.view, recipe.size, c.camera, (bottom if opened else 0) + height / 10
    )

    walls = []
    if not shot.background:
        bearing, span = bearing_of(shot.view, c.camera), np.ptp(around, axis=0).max()
        far = _FAR * (float(np.linalg.norm(camera.position)) + span)
        back = (around @ about_vertical(bearing))[:, 1].max() + span * (1.2 if endless else 0.1)
        floor = (-back if endless else bottom) - span / 1000
        if endless:
            (field,) = _chamber(back, 0, far, c.chamber.soil, wall=False)
            ground.append(replace(field, kind="soil"))
        if not (endless and shot.view == TOP):
            chamber = _chamber(
                back / (1 + endless), floor, far, c.chamber.wall, wall=shot.view != TOP
            )
            walls = _turned(chamber, bearing)
    colours = {"pot": rgb(c.chamber.pot), "soil": rgb(c.chamber.soil)}
    return Setting(camera, [replace(each, colour=colours[each.kind]) for each in ground], walls)
