"""Save a figure for print, as SVG, PDF, PNG or TIFF."""

from pathlib import Path

from ...engine.base.errors import LGrowError
from ..images.png import stamp_png, to_png
from ..images.tiff import to_rgb_tiff
from .figure import POINTS_PER_MM, Figure, Text
from .raster import to_pixels
from .shaping import Typeface, text_warnings
from .svg import to_svg

MAX_PIXELS = 150_000_000


def check_pixels(figure: Figure, dpi: float) -> None:
    """Refuse a figure with more pixels than memory is likely to hold."""
    if figure.width * figure.height * (dpi / 72) ** 2 > MAX_PIXELS:
        width, height = figure.width / POINTS_PER_MM, figure.height / POINTS_PER_MM
        raise LGrowError(
            f"{width:.0f} x {height:.0f} mm at {dpi:g} dpi is over the limit of "
            f"{MAX_PIXELS // 10**6} megapixels. Lower the width or the dpi."
        )


def check_font(path: Path, typeface: Typeface) -> None:
    """Raise now the error that a missing font would raise later. SVG needs none."""
    if path.suffix.lower() != ".svg":
        typeface("A")


def write_figure(
    figure: Figure, path: Path, dpi: float, typeface: Typeface, stamp: str
) -> list[str]:
    """Write straight to `path`, which should be in a scratch folder. Return any warnings."""
    if (suffix := path.suffix.lower()) == ".svg":
        path.write_text(to_svg(figure, stamp), encoding="utf-8")
        return []  # its viewer shapes the text
    if suffix == ".pdf":
        from .pdf import to_pdf

        path.write_bytes(to_pdf(figure, typeface, stamp))
    else:
        check_pixels(figure, dpi)
        pixels = to_pixels(figure, typeface, dpi)
        if suffix == ".png":
            path.write_bytes(stamp_png(to_png(pixels, dpi), stamp))
        else:
            path.write_bytes(to_rgb_tiff(pixels, dpi, stamp))
    return text_warnings((each.words for each in figure.marks if isinstance(each, Text)), typeface)
