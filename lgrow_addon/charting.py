"""Charts, which use Blender's font where there is a Blender, and need none."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from .blender import has_blender
from .engine.base.arrays import Floats
from .engine.base.progress import finish
from .engine.model.preset import Preset
from .formats.figures.printing import DPI, WIDTH_MM
from .formats.figures.typeface import matplotlib_letter
from .workflows.figures.plant_charts import chart_steps


def _letter(letter: str) -> tuple[Sequence[Floats], float]:
    if not has_blender():
        return matplotlib_letter(letter)
    from .scene.blender.glyphs import letter_outlines

    return letter_outlines(letter)


def save_chart(
    presets: Preset | Sequence[Preset],
    path: str | PathLike[str],
    *,
    kind: str = "growth",
    seed: int | None = None,
    seeds: int | None = None,
    show: Sequence[str] | None = None,
    width_mm: float = WIDTH_MM,
    dpi: float = DPI,
    progress: Callable[[str, int, int], object] | None = None,
) -> list[str]:
    """Save "growth" curves or a "chronology" as SVG, PDF or PNG, by the end of the path.

    The first preset is the reference, and a lone variant is joined by its own. `show` names the
    columns to chart, and `seeds` averages so many individuals, from `seed` or 0. The plants'
    warnings are returned.
    """
    plants = [(each, seed) for each in ([presets] if isinstance(presets, Preset) else presets)]
    steps = chart_steps(
        plants,
        Path(path).expanduser(),
        _letter,
        kind=kind,
        show=[show] if isinstance(show, str) else show,
        seeds=seeds,
        width_mm=width_mm,
        dpi=dpi,
    )
    return finish(steps, progress)
