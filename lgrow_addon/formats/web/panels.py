"""A page's panels. Each shows one plant or one plot, and all share a camera and a scale."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...engine.animation.export_scene import ExportedPlant
from ...engine.base.arrays import Floats
from ...engine.base.organ_kinds import ROOT
from ...engine.base.progress import Steps
from ...engine.display.coloured_mesh import METRES_PER_MM
from .archive import Archive, Json
from .plants import drawn_organs, plant_steps

_BOUNDS_SAMPLES = 49
_COMPASS = np.array([[1, 0], [0, 1], [-1, 0], [0, -1]])
_ELEVATIONS = np.radians(np.linspace(0, 90, 7))

Panel = Sequence[ExportedPlant]  # a plant alone, or a plot's individuals


def split_into_panels(exported_plants: Sequence[ExportedPlant]) -> list[Panel]:
    """The plants, with each plot's individuals together."""
    panels: list[list[ExportedPlant]] = []
    for each in exported_plants:
        if not each.individual:
            panels.append([])
        panels[-1].append(each)
    return list(panels)


def count_plants(panel: Panel) -> int:
    """How many plants stand in a panel."""
    return sum(len(each.places) for each in panel)


def _points(exported: ExportedPlant, days: Floats, *, turned: bool) -> Floats:
    """Points that bound an individual's copies, in millimetres: (days, n, 3)."""
    plant, sites = exported.plant_mesh.plant, exported.places[:, :3, 3] / METRES_PER_MM
    plant = replace(plant, organs=plant.organs.without(~drawn_organs(exported.plant_mesh)))
    if turned:
        radius, height, depth = plant.extent(days)
        points = np.zeros((len(days), len(_COMPASS), 3))
        points[..., :2] = radius[:, None, None] * _COMPASS
        points[:, 0, 2], points[:, 1, 2] = height, -depth
    else:
        points = np.pad(plant.bounding_points(days), ((0, 0), (1, 0), (0, 0)))  # with its base
    return (points[:, None] + sites[:, None]).reshape(len(days), -1, 3)


def _bounds_of(points: Floats) -> Json:
    """A box round (n, 3) points, and their outline as they turn about its upright axis.

    For each elevation of the camera, the outline has the radius and height of what looks highest.
    """
    low, high = points.min(axis=0), points.max(axis=0)
    radius, height = np.linalg.norm((points - (low + high) / 2)[:, :2], axis=1), points[:, 2]
    highest = [(radius * np.sin(up) + height * np.cos(up)).argmax() for up in _ELEVATIONS]
    parts = {"low": low, "high": high, "radii": radius[highest], "heights": height[highest]}
    return {name: each.astype(np.float64).round(3).tolist() for name, each in parts.items()}


def _bounds(panel: Panel, frames: int) -> list[Json]:
    """At even intervals, the bounds of all that has shown until then."""
    sampled = np.linspace(0, frames - 1, min(frames, _BOUNDS_SAMPLES)).round().astype(np.int64)
    turned = count_plants(panel) > 1
    points = np.hstack([_points(each, each.days[sampled], turned=turned) for each in panel])
    return [_bounds_of(points[: index + 1].reshape(-1, 3)) for index in range(len(sampled))]


def panel_steps(archive: Archive, panel: Panel, frames: int) -> Steps[Json]:
    """Store a panel's plants, and describe it."""
    first, plot = panel[0], count_plants(panel) > 1
    preset, plant = first.preset, first.plant_mesh.plant
    plants = []
    for each in panel:
        plants.append((yield from plant_steps(archive, each, labelled=not plot)))
    return {
        "plants": plants,
        "plot": plot,
        "ages": first.ages[:frames].round(6).tolist(),
        "calendar": "none" if plant.source.still else "date" if preset.species.tree else "day",
        "toScale": not preset.tracing or preset.tracing.to_scale,
        "bounds": _bounds(panel, frames),
        "ground": preset.values["colour.ground"],
        "rooted": ROOT in plant.organs.role[drawn_organs(first.plant_mesh)],
    }
