"""Pieces of the messages about a file that is being read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...engine.base.errors import LGrowError


def first_few(words: Sequence[str], most: int, more: str = ", ...") -> str:
    """A list with commas, cut off after so many words."""
    return ", ".join(words[:most]) + (more if len(words) > most else "")


def line_error(path: Path, line: int, text: str) -> LGrowError:
    """The error for one line of a file."""
    return LGrowError(f"{path}, line {line}: {text}")


@dataclass
class Diagnostics:
    """The errors and warnings of a file that is read by line."""

    path: Path
    warnings: dict[str, str] = field(default_factory=dict)  # the first of each sort

    def error(self, line: int, text: str) -> LGrowError:
        """A refusal of one line."""
        return line_error(self.path, line, text)

    def warn(self, sort: str, line: int, text: str) -> None:
        """Note something that the user should check. Line 0 stands for the whole file."""
        place = f"{self.path}, line {line}" if line else self.path
        self.warnings.setdefault(sort, f"{place}: {text}")
