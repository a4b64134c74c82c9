"""What stands around the plants of a labelled image: pots or soil, and the chamber."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError
from ...engine.datasets.individuals import Individual
from ...engine.datasets.pinhole import Pinhole, about_vertical, aim_camera, azimuth_of
from ...engine.datasets.recipe import TOP, ImageSpec, Recipe
from ...engine.display.coloured_mesh import METRES_PER_MM
from ...engine.growth.colours import rgb
from ...engine.shapes.surfaces import grid_triangles
from ..appearance import ground_meshes
from ..appearance.ground_meshes import GroundMesh
from ..plant.placement import bounds

_FAR = 12  # how far the chamber reaches, in distances of the camera
_ALBEDO = 0.66  # so that a white wall keeps its shadows under a bright lamp
_POT_SHOWN = 0.3  # of a plant's height, which is as much of its pot as is sure to be seen


class Surroundings(NamedTuple):
    """All of an image but its plants and its light."""

    camera: Pinhole
    ground: list[GroundMesh]
    walls: list[GroundMesh]  # which cast no shadow


def _rotate(parts: list[GroundMesh], degrees: float) -> list[GroundMesh]:
    return [replace(each, vertices=each.vertices @ about_vertical(degrees).T) for each in parts]


def _box(points: Floats, margin: float) -> Floats:
    low, high = bounds(points)
    more = margin * (high - low)[:2].max() * np.array([1, 1, 0])
    return np.stack([low - more, high + more])


def _origins(individual: Individual) -> Floats:
    return np.vstack([each.places[:, :3, 3] for each in individual.exported_plants])


def _pots(
    individual: Individual, spec: ImageSpec, conditions: Any, *, opened: bool
) -> list[GroundMesh]:
    feet = _origins(individual)
    if individual.plot_layout:
        if individual.rooted:
            raise LGrowError(
                f"the roots of {spec.subject.preset.name} would not fit in a plot's pots. "
                "Use soil, or hide root and nodule."
            )
        radius = ground_meshes.plot_pot_radius(feet, individual.plot_layout.room * METRES_PER_MM)
    else:
        radius = ground_meshes.pot_radius(individual.outline, rooted=individual.rooted)
        radius *= conditions.chamber.pot_size
    if opened:
        bearing = azimuth_of(spec.view, conditions.camera)
        return _rotate(ground_meshes.half_pot(np.zeros(3), radius), bearing)
    return ground_meshes.pots(feet, np.full(len(feet), radius), spec.seed)


def _soil(
    individual: Individual, spec: ImageSpec, conditions: Any, *, opened: bool, endless: bool
) -> list[GroundMesh]:
    """A bed. One that is `endless` has only its crumbs here, and the chamber's floor for a top."""
    crumb = ground_meshes.CRUMB * max(
        np.ptp(points, axis=0).max() for points in individual.outlines
    )
    if opened:
        bearing = azimuth_of(spec.view, conditions.camera)
        box = _box(individual.outline @ about_vertical(bearing), 0.02)
        box[:, 0] += np.array([-1, 1]) * max(np.ptp(box[:, 0]), -box[0, 2]) / 2
        box[:, 2] = 1.08 * box[0, 2] - crumb, 0
        soil = partial(ground_meshes.soil_bed, crumb=crumb, seed=spec.seed)
        return _rotate(ground_meshes.cut_away(box, soil), bearing)
    box = _box(individual.outline, 0.9 if endless else 0.15)
    box[:, 2] = min(1.05 * box[0, 2], -2 * crumb), 0
    top, sides, crumbs = ground_meshes.soil_bed(box, crumb, _origins(individual), seed=spec.seed)
    return [crumbs] if endless else [top, sides, crumbs]


def _chamber(back: float, floor: float, far: float, colour: str, *, wall: bool) -> list[GroundMesh]:
    """A floor that curves up into a wall, from `back` on."""
    angles, radius = np.linspace(0, np.pi / 2, 12), max(back, 0) / 2 + far / 200
    cove = np.column_stack([back + radius * np.sin(angles), radius * (1 - np.cos(angles))])
    # Points close to the cove's ends keep its shading from spreading over the flat parts.
    flat = [(-far, 0), (back - radius / 8, 0)]
    upright = [(back + radius, 1.1 * radius), (back + radius, far)]
    y, z = (np.vstack([flat, cove, upright]) if wall else np.array([(-far, 0), (far, 0)])).T
    vertices = np.vstack([np.column_stack([np.full(len(y), x), y, z + floor]) for x in (-far, far)])
    paint = tuple(_ALBEDO * channel for channel in rgb(colour))
    return [GroundMesh("ground", paint, vertices, grid_triangles(2, len(y)))]


def surroundings_of(
    recipe: Recipe, spec: ImageSpec, individual: Individual, conditions: Any
) -> Surroundings:
    """Roots are seen from the side, where their soil is cut away."""
    outdoors = spec.subject.plot or spec.subject.preset.species.tree
    kind, points = recipe.ground or ("soil" if outdoors else "pot"), individual.outline
    opened = individual.rooted and (spec.view != TOP or kind == "none")
    endless = kind == "soil" and not (opened or spec.background)
    ground: list[GroundMesh] = []
    if kind == "pot":
        ground = _pots(individual, spec, conditions, opened=opened)
    elif kind == "soil":
        ground = _soil(individual, spec, conditions, opened=opened, endless=endless)
    around = np.vstack([points, *(each.vertices for each in ground if not endless)])

    height, bottom = points[:, 2].max(), around[:, 2].min()
    framed = points if opened else points[points[:, 2] >= -0.01 * height]
    if kind == "pot" and spec.view != TOP:
        framed = np.vstack([framed, [0, 0, max(bottom, -_POT_SHOWN * height)]])
    lowest = (bottom if opened else 0) + height / 10
    camera = aim_camera(framed, spec.view, recipe.size, conditions.camera, lowest)

    walls = []
    if not spec.background:
        bearing, span = azimuth_of(spec.view, conditions.camera), np.ptp(around, axis=0).max()
        far = _FAR * (float(np.linalg.norm(camera.position)) + span)
        back = (around @ about_vertical(bearing))[:, 1].max() + span * (1.2 if endless else 0.1)
        floor = (-back if endless else bottom) - span / 1000
        if endless:
            (field,) = _chamber(back, 0, far, conditions.chamber.soil, wall=False)
            ground.append(replace(field, kind="soil"))
        if not (endless and spec.view == TOP):
            start = back / 2 if endless else back
            chamber = _chamber(start, floor, far, conditions.chamber.wall, wall=spec.view != TOP)
            walls = _rotate(chamber, bearing)
    colours = {"pot": rgb(conditions.chamber.pot), "soil": rgb(conditions.chamber.soil)}
    return Surroundings(camera, [replace(g, colour=colours[g.kind]) for g in ground], walls)
