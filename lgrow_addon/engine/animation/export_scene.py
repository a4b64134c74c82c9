"""Plants as they go into a file: where each stands, and how old it is on each frame."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike

from ..base.arrays import Floats, Ints
from ..base.errors import LGrowError
from ..base.progress import Progress, Steps
from ..display.coloured_mesh import METRES_PER_MM, PlantMesh, WorldMesh, build_plant_mesh
from ..display.false_colours import check_hidden
from ..model.growing import grow
from ..model.plots import Plot, PlotLayout, lay_out_plot
from ..model.preset import Preset
from ..plant.pose import Pose, checked_days, pose
from ..plant.tables import Plant
from .frame_rate import FRAMES_PER_SECOND, check_frames_per_day, frames_per_day_for
from .wind import Wind, sway

_GAP = 0.12  # between two plants, as a share of the widest
_DAYS_SAMPLED = 9
_POSED_AT_ONCE = 200_000  # turtle frames times frames


def select_moments(posed: Pose, moments: Ints | list[int]) -> Pose:
    """A pose on some of its days."""
    return Pose(*(array[..., moments] for array in vars(posed).values()))


@dataclass(frozen=True, eq=False)
class ExportedPlant:
    """One individual, with its copies."""

    preset: Preset
    seed: int | None
    plant_mesh: PlantMesh
    places: Floats  # (copies, 4, 4), in metres
    ages: Floats  # (frames,), which may lie outside its run
    wind: Wind | None = None  # with a moment for each frame, and the same for each copy
    individual: int = 0  # its index among its plot's
    delay: float = 0  # days by which it emerges late, which `ages` allows for

    @property
    def days(self) -> Floats:
        """The day that it shows on each frame."""
        return self.ages.clip(0, self.plant_mesh.plant.last_day)

    @property
    def in_wind(self) -> bool:
        """Whether its shape depends on more than its age."""
        return bool(self.wind and self.wind.blows)

    @property
    def sways(self) -> bool:
        """Whether wind moves it from one frame to the next."""
        return self.in_wind and len(self.ages) > 1

    @property
    def moves(self) -> bool:
        """Whether it changes at all."""
        return self.sways or (bool(np.ptp(self.days)) and not self.plant_mesh.plant.source.still)

    def check_places(self, format_name: str) -> None:
        """Refuse a shear or a scale of 0, for a format that can hold neither."""
        axes = self.places[:, :3, :3]
        products = axes.transpose(0, 2, 1) @ axes
        squares = products.diagonal(axis1=1, axis2=2)
        shear = np.abs(products - squares[:, None] * np.eye(3)).max()
        if not squares.all() or shear > 1e-5 * squares.max():
            raise LGrowError(
                f"{self.preset.name} is scaled so that {format_name} cannot place it. "
                "Give it one scale, which is not 0, along X, Y and Z."
            )

    def shown_mesh(self) -> PlantMesh:
        """The organs that show on any of its frames."""
        days = np.sort(self.days)
        appears, vanishes = self.plant_mesh.plant.organs.shown
        return self.plant_mesh.only(
            days.searchsorted(appears, "right") < days.searchsorted(vanishes)
        )

    def poses(self, dtype: DTypeLike = np.float64) -> Iterator[tuple[slice, Pose]]:
        """Its poses on all the frames, some frames at a time."""
        plant, days = self.plant_mesh.plant, self.days
        size = max(_POSED_AT_ONCE // len(plant.frames), 1)
        for start in range(0, len(days), size):
            posed = pose(plant, days[frames := slice(start, start + size)], dtype)
            if self.wind and self.wind.blows:
                posed = sway(plant, posed, self.wind.at(frames))
            yield frames, posed

    def meshes(self) -> Iterator[WorldMesh]:
        """What it shows on each frame, at the origin."""
        for _, posed in self.poses():
            for moment in range(len(posed.days)):
                yield self.plant_mesh.in_pose(select_moments(posed, [moment]))


@dataclass(frozen=True, eq=False)
class ExportScene:
    """All that a file shows. A still has one frame."""

    exported_plants: list[ExportedPlant]
    day: float | None  # if one was asked for
    first_frame: int = 0
    frames_per_second: float = FRAMES_PER_SECOND
    hide: Collection[str] = ()
    nodule_scale: float = 1
    skinned: bool = False  # whether bones are asked for, in a format that has a choice

    @property
    def frames(self) -> int:
        """How many there are. Plants that do not change need only one."""
        return max((len(each.ages) for each in self.exported_plants if each.moves), default=1)

    def vertices(self) -> int:
        """How many vertices show, on all frames and copies together."""
        frames = self.frames
        return sum(
            len(each.places) * int(each.plant_mesh.sizes(each.days[:frames]).sum())
            for each in self.exported_plants
        )

    def meshes(self) -> Iterator[tuple[ExportedPlant, WorldMesh]]:
        """Each copy in its place, on the first frame."""
        for exported in self.exported_plants:
            mesh = next(exported.meshes())
            for place in exported.places:
                normals = mesh.normals @ np.linalg.pinv(place[:3, :3])
                normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-30)
                points = mesh.points @ place[:3, :3].T + place[:3, 3]
                triangles = mesh.triangles[:, ::-1] if np.linalg.det(place) < 0 else mesh.triangles
                yield exported, mesh._replace(points=points, normals=normals, triangles=triangles)


def _sites(plot_layout: PlotLayout, individual: int) -> Floats:
    own = plot_layout.individual == individual
    cos, sin = np.cos(plot_layout.turn[own]), np.sin(plot_layout.turn[own])
    sites = np.tile(np.eye(4), (own.sum(), 1, 1))
    sites[:, :2, :2] = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)
    sites[:, :3, 3] = plot_layout.position[own] * METRES_PER_MM
    return sites


def exported_plant_steps(
    preset: Preset,
    seed: int | None,
    plant: Plant | None,
    plot_layout: PlotLayout | None,
    ages: Floats,
    hide: Collection[str],
    nodule_scale: float,
    wind: Wind | None = None,
) -> Steps[list[ExportedPlant]]:
    """A plant at the origin, or a plot's individuals. `plant` is the seed's, if already grown."""
    seeds: Sequence[int | None] = plot_layout.seeds if plot_layout else [seed]
    exported_plants = []
    for index, own in enumerate(seeds):
        yield Progress("Growing", index, len(seeds))
        grown = plant if plant and own == seed else grow(preset, own)
        places = _sites(plot_layout, index) if plot_layout else np.eye(4)[None]
        delay = plot_layout.delays[index] if plot_layout else 0
        plant_mesh = build_plant_mesh(grown, hide, nodule_scale)
        exported_plants.append(
            ExportedPlant(preset, own, plant_mesh, places, ages - delay, wind, index, delay)
        )
    return exported_plants


def transform_plants(
    exported_plants: Sequence[ExportedPlant], matrix: Floats
) -> list[ExportedPlant]:
    """The same plants, carried by a (4, 4) transform."""
    return [replace(each, places=matrix @ each.places) for each in exported_plants]


def _span(exported_plants: Sequence[ExportedPlant]) -> tuple[float, float]:
    """How far a plant or a plot reaches along X, in metres."""
    ends = []
    for each in exported_plants:
        days = np.unique(np.linspace(each.days.min(), each.days.max(), _DAYS_SAMPLED))
        if len(exported_plants) > 1 or len(each.places) > 1:  # and so turned
            x = each.plant_mesh.plant.extent(days)[0].max() * np.array([-1, 1])
        else:
            x = each.plant_mesh.plant.bounding_points(days)[..., 0]
        sites = each.places[:, 0, 3]
        ends += [sites.min() + x.min() * METRES_PER_MM, sites.max() + x.max() * METRES_PER_MM]
    return min(ends), max(ends)


def _in_a_row(groups: Sequence[list[ExportedPlant]]) -> list[ExportedPlant]:
    if len(groups) == 1:
        return groups[0]
    left, right = np.array([_span(group) for group in groups]).T
    shifts = np.tile(np.eye(4), (len(groups), 1, 1))
    shifts[1:, 0, 3] = np.cumsum(right[:-1] - left[1:] + _GAP * (right - left).max())
    return [each for pair in zip(groups, shifts, strict=True) for each in transform_plants(*pair)]


def export_scene_steps(
    grown: Sequence[tuple[Preset, Plant | None]],
    seed: int | None = None,
    day: float | None = None,
    *,
    animated: bool = True,
    frames_per_day: float | None = None,
    plot: Plot | None = None,
    hide: Collection[str] = (),
    nodule_scale: float = 1,
    skinned: bool = False,
) -> Steps[ExportScene]:
    """Stand plants or plots side by side, on one day, through their growth or at its end."""
    check_hidden(hide, (kind for preset, _ in grown for kind in preset.species.kinds))
    last_day = max(preset.values["plant.days"] for preset, _ in grown)
    if day is None and animated:
        check_frames_per_day(
            last_day, rate := min(frames_per_day_for(preset, frames_per_day) for preset, _ in grown)
        )
        ages: Floats = np.arange(math.ceil(last_day * rate - 1e-9) + 1) / rate
    else:
        ages = checked_days(last_day, last_day if day is None else day)
    groups = []
    for preset, plant in grown:
        plot_layout = lay_out_plot(plot, preset, seed) if plot else None
        steps = exported_plant_steps(preset, seed, plant, plot_layout, ages, hide, nodule_scale)
        groups.append((yield from steps))
    return ExportScene(
        _in_a_row(groups), day, hide=hide, nodule_scale=nodule_scale, skinned=skinned
    )
