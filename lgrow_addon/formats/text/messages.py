"""Pieces of the messages about a file that is being read."""

from collections.abc import Sequence
from pathlib import Path

from ...engine.base.errors import LGrowError


def first_few(words: Sequence[str], most: int, more: str = ", ...") -> str:
    """A list with commas, cut off after so many words."""
    return ", ".join(words[:most]) + (more if len(words) > most else "")


def line_error(path: Path, line: int, text: str) -> LGrowError:
    """The error for one line of a file."""
    return LGrowError(f"{path}, line {line}: {text}")
