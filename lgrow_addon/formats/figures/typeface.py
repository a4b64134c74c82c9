"""Letters from Matplotlib, for figures that are drawn without Blender."""

import importlib.util
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError


@cache
def matplotlib_letter(letter: str) -> tuple[Sequence[Floats], float]:
    """A character's contours and advance."""
    if not importlib.util.find_spec("matplotlib"):
        raise LGrowError(
            'a PDF or PNG chart needs a font. Run `pip install ".[charts]"` in LGrow\'s folder, '
            "or end the chart's name in .svg."
        )
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path as Outline
    from matplotlib.textpath import text_to_path

    font, maker = FontProperties(family="DejaVu Sans", size=text_to_path.FONT_SCALE), text_to_path
    points, codes = maker.get_text_path(font, letter)
    contours: Any = Outline(points, codes).to_polygons() if len(points) else []
    advance = maker.get_text_width_height_descent(letter, font, False)[0]
    scale = np.array([0.9, 0.98]) / maker.FONT_SCALE  # to the proportions that layouts expect
    return [contour * scale for contour in contours], float(advance * scale[0])
