"""One individual of a set, which is a plant or a plot, and its pose on a day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analysis.measure import Measurer, measurer_for
from ..analysis.tree_descriptors import Row
from ..animation.export_scene import ExportedPlant, exported_plant_steps
from ..base.arrays import Bools, Floats, Ints
from ..base.errors import LGrowError
from ..base.organ_kinds import APEX, ROOT
from ..base.progress import finish
from ..display.coloured_mesh import METRES_PER_MM, PlantMesh
from ..model.plots import lay_out_plot
from ..plant.pose import Pose, pose
from ..plant.tables import Plant
from .instances import Instances, instances_of
from .recipe import ImageSpec, Recipe

_CLOUD_POINTS, _CLOUD_DAYS = 30_000, 16
_LEAST_METRES = 0.002  # across what a camera frames


@dataclass(frozen=True, eq=False)
class PosedPlant:
    """A plant on one day, in metres, with the places of its copies."""

    exported: ExportedPlant
    instances: Instances
    measurer: Measurer
    posed: Pose
    plant_mesh: PlantMesh  # of what shows
    points: Floats  # (3, vertices)

    @property
    def plant(self) -> Plant:
        """Its whole life."""
        return self.plant_mesh.plant

    @property
    def day(self) -> float:
        """Its own age, which is less in a plot if it came up late."""
        return float(self.posed.days[0])

    @cached_property
    def tints(self) -> Floats:
        """Each vertex's organ's colour: (vertices, 3)."""
        return self.plant.organs.tint(self.posed.days)[self.plant_mesh.organ, :, 0]

    @property
    def colours(self) -> Floats:
        """The same with veins and margins, and no light."""
        mesh = self.plant_mesh
        return (self.tints * mesh.brightness[:, None] + mesh.vertex_colour).clip(0, 1)

    @cached_property
    def corners(self) -> Ints:
        """(3, triangles)."""
        return np.ascontiguousarray(self.plant_mesh.mesh.triangles.T)

    @cached_property
    def owners(self) -> Ints:
        """Each triangle's row among the organs."""
        return self.plant_mesh.organ[self.corners[0]]

    @cached_property
    def measured(self) -> Floats:
        """The `SIZE_COLUMNS` of all organs, in millimetres."""
        return self.measurer.posed_sizes(self.posed)

    @cached_property
    def counted(self) -> Bools:
        """Which organs `measure` lists. Buds are drawn too, and organs that are about to count."""
        return self.plant.organs.living(self.day) & (self.plant.organs.kind != APEX)

    @cached_property
    def traits(self) -> Row:
        """Its row of `measure --by plant`."""
        counted, organ = self.counted, self.plant_mesh.organ
        if not np.bincount(organ, minlength=len(counted))[counted].all():
            return self.measurer.posed_row(self.posed)  # the highest may be among those hidden
        height = float(self.points[2, counted[organ]].max(initial=0)) / METRES_PER_MM
        return self.measurer.plant_row(self.day, self.measured, height)


def _subsample(points: Floats, most: int) -> Floats:
    """Some of (n, 3) points, the origin, and the outermost along each axis."""
    points = np.vstack([np.zeros(3), points])
    ends = points[np.append(points.argmin(axis=0), points.argmax(axis=0))]
    return np.vstack([points[:: 1 + len(points) // most], ends])


class Individual:
    """Grown once for all the images of an individual."""

    def __init__(self, recipe: Recipe, spec: ImageSpec) -> None:
        preset, plot = spec.subject
        self.plot_layout = layout = lay_out_plot(plot, preset, spec.seed) if plot else None
        self._days = np.array(spec.days)
        growing = exported_plant_steps(preset, spec.seed, None, layout, self._days, recipe.hide, 1)
        try:
            self.exported_plants = finish(growing)
        except LGrowError as error:
            raise LGrowError(f"image {spec.number}, with seed {spec.seed}: {error}") from None
        plants = [each.plant_mesh.plant for each in self.exported_plants]
        self._instances = [instances_of(p.organs, recipe.whole, recipe.categories) for p in plants]
        self._measurers = [measurer_for(plant) for plant in plants]
        organs = plants[0].organs
        self.rooted = any(kind not in recipe.hide for kind in organs.kind[organs.role == ROOT])
        self._cached: tuple[int, list[PosedPlant]] = (-1, [])

    def posed_on(self, step: int) -> list[PosedPlant]:
        """Its distinct plants, on one of its days."""
        if self._cached[0] != step:
            plants = []
            for index, exported in enumerate(self.exported_plants):
                plant = exported.plant_mesh.plant
                posed = pose(plant, exported.days[step])
                shown = exported.plant_mesh.only(plant.organs.showing(posed.days)[:, 0])
                points = posed.place(shown.mesh.frame, shown.mesh.local)[..., 0] * METRES_PER_MM
                instances, measurer = self._instances[index], self._measurers[index]
                plants.append(PosedPlant(exported, instances, measurer, posed, shown, points))
            self._cached = step, plants
        return self._cached[1]

    @cached_property
    def outlines(self) -> list[Floats]:
        """(n, 3) points that each distinct plant reaches on any of its days, about its own base."""
        plants = self.exported_plants
        if len(self._days) == 1:
            reached = [each.points.T for each in self.posed_on(0)]
        else:
            steps = np.unique(
                np.linspace(0, len(self._days) - 1, _CLOUD_DAYS).round().astype(np.int64)
            )
            bounds = (each.plant_mesh.plant.bounding_points(each.days[steps]) for each in plants)
            reached = [points.reshape(-1, 3) * METRES_PER_MM for points in bounds]
        most = max(_CLOUD_POINTS // sum(len(each.places) for each in plants), 100)
        least = _LEAST_METRES / 2 * np.array([[1, 1, 0], [-1, -1, 0], [1, -1, 2], [-1, 1, 2]])
        return [np.vstack([_subsample(points, most), least]) for points in reached]

    @cached_property
    def outline(self) -> Floats:
        """The same for all its plants, where they stand."""
        pairs = zip(self.outlines, self.exported_plants, strict=True)
        copies = ((outline, place) for outline, each in pairs for place in each.places)
        return np.vstack([outline @ place[:3, :3].T + place[:3, 3] for outline, place in copies])
