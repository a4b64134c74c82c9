"""How well a plant matched the observations before a fit, and how well after it."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from ..base.arrays import Bools, Floats
from ..plant.tables import Plant
from .data import TOP, ImagePoints, Readings
from .loss import best_gains
from .photographs import PointTarget
from .targets import OrganTarget, table_target


@dataclass(frozen=True)
class Errors:
    """The sizes of some errors."""

    median: float
    p90: float
    count: int
    unit: str

    @classmethod
    def of(cls, errors: Floats, unit: str) -> "Errors | None":
        """A summary of those that are not NaN, if there are any."""
        known = errors[~np.isnan(errors)]
        if not len(known):
            return None
        median, p90 = np.percentile(known, [50, 90]).tolist()
        return cls(median, p90, len(known), unit)


@dataclass(frozen=True, eq=False)
class TableComparison:
    """Arrays are (entries,), or (2, entries) for before and after."""

    data: Readings
    held: Bools  # whether it was held out
    model: Floats  # NaN where the plant has no such organ on that day
    typical: Floats  # the size of which an error is a percentage
    unlisted: int  # organs of the fitted plant that a table of all organs lacks, over all days
    unit = "%"

    @classmethod
    def of(cls, data: Readings, held: Bools, plants: tuple[Plant, Plant]) -> "TableComparison":
        """Measure both plants as the table does."""
        target = table_target(data)
        model = np.array([target.predict(plant)[: len(data)] for plant in plants])
        unlisted = 0
        if isinstance(target, OrganTarget):
            present = [target.present(plant) for plant in plants]
            model = np.where(present, model, np.where(target.seen, np.nan, 0))
            unlisted = int(target.unlisted(plants[1]).sum()) if data.census else 0
        return cls(data, held, model, target.unit[: len(data)], unlisted)

    @property
    def lacking(self) -> Bools:
        """Where the fitted plant has nothing to compare."""
        return np.isnan(self.model[1])

    @property
    def errors(self) -> Floats:
        """Before and after. An organ that the plant lacks counts as 100."""
        return np.nan_to_num(100 * np.abs(self.model - self.data.value) / self.typical, nan=100)


@dataclass(frozen=True, eq=False)
class PointComparison:
    """Points are right and up from the base, in `unit`. Collars come before tips."""

    data: ImagePoints
    held: Bools  # (entries,), like the next
    lacking: Bools
    observed: Floats  # (2, entries, 2)
    model: Floats  # (2, 2, entries, 2): before and after
    gains: Floats  # (2, entries): before and after, in units to the millimetre
    plants: tuple[Plant, Plant]
    unit: str

    @classmethod
    def of(cls, data: ImagePoints, held: Bools, plants: tuple[Plant, Plant]) -> "PointComparison":
        """Photograph both plants. An unknown scale is estimated without the days held out."""
        target, fitted = PointTarget(data), PointTarget(data.only(~held))
        gains = np.ones((2, len(data)))
        if not target.scaled:
            best = np.array([best_gains(fitted, fitted.predict(each), None) for each in plants])
            # With four digits, so that the scale as it is reported gives these very points.
            short = np.array([[float(f"{1 / gain:.4g}") for gain in row] for row in best])
            gains = 1 / short[:, (data.view == TOP).astype(np.int64)]
        model = np.array([target.points(plant) for plant in plants]) * gains[:, None, :, None]
        lacking, unit = ~target.present(plants[1]), "mm" if target.scaled else "px"
        return cls(data, held, lacking, target.ends, model, gains, plants, unit)

    @property
    def distances(self) -> Floats:
        """Before and after, for collars and tips: (2, 2, entries). NaN where none was seen."""
        return np.linalg.norm(self.model - self.observed, axis=-1)

    @property
    def errors(self) -> Floats:
        """The tips' distances."""
        return self.distances[:, 1]

    @property
    def height(self) -> float | None:
        """The highest point seen from the side on the last day."""
        beside = self.data.view != TOP
        last = beside & (self.data.day == self.data.day[beside].max(initial=0))
        highest = np.nan_to_num(self.observed[:, last, 1]).max(initial=0)
        return float(highest) if highest > 0 else None

    @property
    def estimated_scales(self) -> dict[str, float]:
        """The millimetres to a pixel from the side and from the top, unless they were given."""
        cameras = np.where(self.data.view == TOP, "top", "side").tolist()
        scales = dict(zip(cameras, (1 / self.gains[1]).tolist(), strict=True))
        return scales if self.unit == "px" else {}


Comparison: TypeAlias = TableComparison | PointComparison
