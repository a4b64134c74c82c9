"""From the command line's words to a checked preset and its plant."""

import argparse
import sys
from collections.abc import Iterable, Sequence

from ..engine.errors import LGrowError
from ..engine.plant import Plant
from ..engine.plots import Plot
from ..engine.pose import checked_days
from ..engine.preset import Preset, grow
from ..formats.edits import parse_change, with_changes
from ..formats.presets import load_preset
from ..formats.toml_file import tidy_key

PLOT_OPTIONS = ("row_spacing", "plant_spacing", "jitter", "turn", "stagger", "individuals")


def load(name: str, settings: Sequence[str]) -> Preset:
    """A preset, with each KEY=VALUE or KEY=@FILE of `--set` applied."""
    preset, changes = load_preset(name), dict[str, object]()
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if text.startswith("@") and len(text) > 1 and tidy_key(key) != "title":
            from ..formats.vlab import changes_from

            changes |= changes_from(text[1:], preset, tidy_key(key))
        else:
            changes.update([parse_change(setting)])
    return with_changes(preset, changes, "--set")


def warn(warnings: Iterable[str]) -> None:
    """Print each distinct warning once."""
    for warning in dict.fromkeys(warnings):
        print(f"lgrow: warning: {warning}", file=sys.stderr)


def grow_checked(presets: list[Preset], arguments: argparse.Namespace) -> list[Plant]:
    """Check that the plants live through `--day`, grow them, and print their warnings."""
    for preset in presets:
        checked_days(preset.values["plant.days"], arguments.day or [])
    plants = [grow(preset, arguments.seed) for preset in presets]
    warn(warning for plant in plants for warning in plant.warnings)
    return plants


def plot_of(arguments: argparse.Namespace) -> Plot | None:
    """The plot that the options describe, if they ask for one."""
    options = vars(arguments)
    given = {name: options[name] for name in PLOT_OPTIONS if options[name] is not None}
    if arguments.plot:
        return Plot(rows=arguments.plot[0], plants_per_row=arguments.plot[1], **given)
    if given:
        flag = "--" + next(iter(given)).replace("_", "-")
        raise LGrowError(f"{flag} is a setting of a plot. Add --plot ROWSxPLANTS, as in 6x20.")
    return None
