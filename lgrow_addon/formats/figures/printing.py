"""The formats and sizes in which a figure can be printed."""

from pathlib import Path

from ...engine.base.errors import LGrowError
from ..disk.staging import check_writable

SUFFIXES = (".png", ".tif", ".tiff", ".pdf", ".svg")
SUFFIX_LIST = ".tif, .png, .pdf or .svg"
WIDTH_MM, DPI = 170, 300  # two columns of most journals, and the least resolution that they take
WIDTHS_MM, DPIS, MIN_FONTS = (40, 1200), (50, 1200), (1, 72)


def check_suffix(path: Path) -> None:
    """Refuse a file name whose suffix is not a figure format."""
    if path.suffix.lower() not in SUFFIXES:
        raise LGrowError(f"{path}: a figure's name must end in {SUFFIX_LIST}. Change it.")


def _check_range(what: str, value: float, unit: str, limits: tuple[int, int]) -> None:
    low, high = limits
    if not low <= value <= high:
        raise LGrowError(
            f"a {what} of {value:g} {unit} is not allowed. Give {low} to {high:,} {unit}."
        )


def check_min_font(min_font: float | None) -> None:
    """Refuse a minimum font size that is out of range."""
    if min_font is not None:
        _check_range("minimum font size", min_font, "pt", MIN_FONTS)


def check_print(path: Path, width_mm: float, dpi: float, min_font: float | None = None) -> None:
    """Check a figure's path, width, resolution and font size before the work of making it."""
    check_suffix(path)
    _check_range("width", width_mm, "mm", WIDTHS_MM)
    _check_range("resolution", dpi, "dpi", DPIS)
    check_min_font(min_font)
    check_writable(path.parent, [path.name])
