"""The words of the template's format, and how users' own text is kept from becoming a formula."""

import hashlib

from ...engine.model.preset import Preset
from ..presets.distributions import distribution_table
from ..presets.toml_writer import literal
from ..spreadsheets.sheets import is_error, is_missing

HEADINGS = ("format", "reference", "title", "description", "source", "basis")
DESCRIPTIVE = ("parameter", "row", "meaning", "unit", "allowed")
SPREAD_COLUMNS = ("sd", "cv", "from", "to", "one of", "per")
SOURCE_COLUMNS = ("source", "basis", "check")
VALUE = "value"
END = "end"  # after a row's last value: nothing beyond it is inherited
REMOVED = "removed"  # in place of a row's values
OFF = "off"  # under `per`: the parameter does not vary
PART_OF = "Part of the LGrow template for "  # and the reference's name, at the top of a sheet
FORMULA_STARTS = ("=", "+", "-", "@")


def _needs_escape(text: str) -> bool:
    bare = text.lstrip("'")
    return bare.startswith(FORMULA_STARTS) or (bool(bare) and is_missing(bare)) or is_error(bare)


def escape_cell(text: str) -> str:
    """Text with an apostrophe before it, if it would pass for a formula, its error or a blank."""
    return f"'{text}" if _needs_escape(text) else text


def unescape_cell(text: str) -> str:
    """The text that `escape_cell` was given."""
    return text.removeprefix("'") if _needs_escape(text) else text


def fingerprint(preset: Preset, group: str) -> str:
    """A word that changes with any of a group's values. A spreadsheet sees no number in it."""
    digest = hashlib.blake2b(digest_size=4)
    for key in preset.species.declared:
        if key.startswith(f"{group}."):
            value, distribution = preset.values[key], preset.distributions.get(key)
            value = dict(sorted(value.items())) if isinstance(value, dict) else value
            table = distribution_table(value, distribution) if distribution else ""
            digest.update(literal([value, table]).encode())
    return f"v{digest.hexdigest()}"
