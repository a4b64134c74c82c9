"""The record of what made a file: each plant's preset and seed, and LGrow's version."""

import json
from collections.abc import Iterable

from ..engine.model.preset import Preset
from .constants import SOFTWARE
from .presets.references import shipped
from .presets.toml_writer import to_toml

FORMAT = 1


def stamp(plants: Iterable[tuple[Preset, int | None]], **settings: object) -> str:
    """One line of ASCII JSON. A model's `toml` is a preset file that grows it again."""
    entries = [
        {"preset": preset.name, "title": preset.legend, "seed": seed, "estimated": preset.estimated}
        | ({"toml": to_toml(preset)} if shipped(preset.species) else {})
        for preset, seed in plants
    ]
    return json.dumps({"format": FORMAT, "software": SOFTWARE, "plants": entries, **settings})
