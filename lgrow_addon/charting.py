"""Save charts, with or without Blender."""

from collections.abc import Callable, Sequence
from os import PathLike
from pathlib import Path

from .blender import has_blender
from .engine.base.argument_types import check_types
from .engine.base.arrays import Floats
from .engine.base.progress import finish
from .engine.model.preset import Preset
from .formats.figures.printing import DPI, WIDTH_MM
from .workflows.figures.plant_charts import chart_steps


def glyph_outlines(letter: str) -> tuple[Sequence[Floats], float]:
    """The typeface of charts: Blender's font, or else an installed one."""
    if not has_blender():
        from .formats.figures.typeface import font_outlines

        return font_outlines(letter)
    from .scene.blender.glyphs import letter_outlines

    return letter_outlines(letter)


@check_types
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
    min_font: float | None = None,
    progress: Callable[[str, int, int], object] | None = None,
) -> list[str]:
    """Save "growth" curves or a "chronology" as SVG, PDF, PNG or TIFF, by the end of the path.

    The first preset is the reference. A single variant is charted against the preset it changes.
    `show` names the columns to chart, and `seeds` is how many individuals to average, counting
    from `seed` or 0. No text is smaller than `min_font` points. Returns any warnings.
    """
    plants = [(each, seed) for each in ([presets] if isinstance(presets, Preset) else presets)]
    steps = chart_steps(
        plants,
        Path(path).expanduser(),
        glyph_outlines,
        kind=kind,
        show=show,
        seeds=seeds,
        width_mm=width_mm,
        dpi=dpi,
        min_font=min_font,
    )
    return finish(steps, progress)
