"""The sizes at which a figure can be printed."""

from pathlib import Path

from ...engine.base.errors import LGrowError
from ..disk.staging import check_writable

SUFFIXES = (".png", ".pdf", ".svg")
WIDTH_MM, DPI = 170, 300  # two columns of most journals, and the least resolution that they take
WIDTHS_MM, DPIS = (40, 1200), (50, 1200)


def check_suffix(path: Path) -> None:
    """Refuse a file name whose suffix is not a figure format."""
    if path.suffix.lower() not in SUFFIXES:
        raise LGrowError(f"{path}: a figure's name must end in .png, .pdf or .svg. Change it.")


def check_print(path: Path, width_mm: float, dpi: float) -> None:
    """Check a figure's path, width and resolution before the work of making it."""
    check_suffix(path)
    for what, value, unit, (low, high) in (
        ("width", width_mm, "mm", WIDTHS_MM),
        ("resolution", dpi, "dpi", DPIS),
    ):
        if not low <= value <= high:
            raise LGrowError(
                f"a {what} of {value:g} {unit} is not allowed. Give {low} to {high:,} {unit}."
            )
    check_writable(path.parent, [path.name])
