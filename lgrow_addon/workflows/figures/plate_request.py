"""What a stage plate is asked to show."""

from dataclasses import dataclass
from pathlib import Path

from ...engine.base.dates import YEAR
from ...engine.base.errors import LGrowError, suggest
from ...engine.display.labels import LABEL_CHOICES
from ...formats.figures.printing import check_print
from ..render_request import check_view
from .min_font import check_width, enlargement

SCALES = ("common", "own")
MAX_PANELS = 120
_STAGES = 4
_IN_FRUIT = 273  # day of the year: 1 October


def usual_days(last_day: int, *, tree: bool) -> list[float]:
    """Four days spread over a run, or each of a tree's autumns."""
    if tree and last_day >= _IN_FRUIT:
        return list(range(_IN_FRUIT, last_day + 1, YEAR))
    return sorted({max(round(last_day * n / _STAGES), 1) for n in range(1, _STAGES + 1)})


@dataclass(frozen=True)
class PlateRequest:
    """The arguments of `scene.render_plate`."""

    path: Path
    days: tuple[float, ...]
    views: tuple[str, ...]
    width_mm: float
    dpi: float
    columns: int | None
    scale: str
    labels: str | None
    stages: bool
    transparent: bool
    min_font: float | None = None

    @property
    def pixel(self) -> float:
        """A pixel's size in the layout, in points before the plate is enlarged."""
        return 72 / self.dpi / enlargement(self.min_font)

    def check(self, panels_in_a_view: int) -> None:
        """Refuse a plate that could not be made, or saved."""
        check_print(self.path, self.width_mm, self.dpi, self.min_font)
        check_width(self.width_mm, self.min_font)
        for view in self.views or [""]:
            check_view(view)
        for what, word, known in (
            ("scale", self.scale, SCALES),
            ("labels", self.labels or "none", LABEL_CHOICES),
        ):
            if word not in known:
                raise LGrowError(f"a plate's {what} cannot be {word!r}. {suggest(word, known)}")
        if self.columns is not None and self.columns < 1:
            raise LGrowError(f"a plate cannot have {self.columns} columns. Give 1 or more.")
        if (panels := panels_in_a_view * len(self.views)) > MAX_PANELS:
            raise LGrowError(
                f"{panels} panels are over the limit of {MAX_PANELS}. Show fewer days."
            )
