"""What the readers and writers of many formats share. It imports none of them."""

import re

from ..version import __version__

FORMAT = 1  # of presets and their spreadsheets
MAX_NOTE = 1000  # characters in a description or a source
SOFTWARE = f"LGrow {__version__}"


def marks_estimate(text: str) -> bool:
    """Whether a stamp in some text is an estimated plant's. A spreadsheet may double its quotes."""
    return bool(re.search(r'"estimated"+: true', text))
