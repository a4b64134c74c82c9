"""From the command line's words to a checked preset and its plant."""

import argparse
import sys

from ..engine.plant import Plant
from ..engine.pose import checked_days
from ..engine.preset import Preset, grow
from ..formats.edits import parse_change, with_changes
from ..formats.presets import load_preset


def load(name: str, arguments: argparse.Namespace) -> Preset:
    """A preset, with `--set` applied."""
    return with_changes(load_preset(name), dict(map(parse_change, arguments.set)), "--set")


def grow_checked(presets: list[Preset], arguments: argparse.Namespace) -> list[Plant]:
    """Grow the plants, check that each lives through `--day`, and print their warnings."""
    plants = [grow(preset, arguments.seed) for preset in presets]
    for plant in plants:
        checked_days(plant.last_day, arguments.day or [])
    for warning in dict.fromkeys(warning for plant in plants for warning in plant.warnings):
        print(f"lgrow: warning: {warning}", file=sys.stderr)
    return plants
