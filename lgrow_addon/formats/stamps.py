"""The record of what made a file: each plant's preset and seed, and LGrow's version."""

import json
import re
from collections.abc import Iterable

from .. import __version__
from ..engine.preset import Preset
from .references import shipped
from .toml_writer import to_toml

FORMAT = 1
SOFTWARE = f"LGrow {__version__}"


def stamp(plants: Iterable[tuple[Preset, int | None]], **settings: object) -> str:
    """One line of ASCII JSON. A model's `toml` is a preset file that grows it again."""
    entries = [
        {"preset": preset.name, "title": preset.legend, "seed": seed, "estimated": preset.estimated}
        | ({"toml": to_toml(preset)} if shipped(preset.species) else {})
        for preset, seed in plants
    ]
    return json.dumps({"format": FORMAT, "software": SOFTWARE, "plants": entries, **settings})


def marks_estimate(text: str) -> bool:
    """Whether a stamp in some text is an estimated plant's. A spreadsheet may double its quotes."""
    return bool(re.search(r'"estimated"+: true', text))
