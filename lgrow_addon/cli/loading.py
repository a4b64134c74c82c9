"""From the command line's words to a checked preset and its plant."""

import argparse
import sys
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import groupby
from operator import itemgetter
from pathlib import Path

import numpy as np

from ..blender import has_blender
from ..engine.base.errors import LGrowError
from ..engine.model.growing import grow
from ..engine.model.plots import Plot
from ..engine.model.preset import Preset
from ..engine.plant.pose import checked_days
from ..engine.plant.tables import Plant
from ..formats.detection import RSML, format_of
from ..formats.loading import BETWEEN_FILES, load_preset
from ..formats.presets.edits import parse_change, with_changes
from ..formats.text.toml_file import tidy_key

PLOT_OPTIONS = ("row_spacing", "plant_spacing", "jitter", "turn", "stagger", "individuals")
_OUTPUT = ("-o", "--output")


def user_species(paths: Sequence[Path]) -> AbstractContextManager[None]:
    """Register the species of `--species` for the length of a `with` block."""
    if not paths:
        return nullcontext()
    from ..formats.user_species.registry import species_from

    return species_from(paths)


def load(name: str, settings: Sequence[str]) -> Preset:
    """A preset, with each KEY=VALUE or KEY=@FILE of `--set` applied."""
    reading = [each for each in settings if tidy_key(each.partition("=")[0]).startswith("file.")]
    preset = load_preset(name, dict(map(parse_change, reading)))
    return with_settings(preset, [each for each in settings if each not in reading])


def with_settings(preset: Preset, settings: Sequence[str]) -> Preset:
    """The same for a preset that has been read."""
    changes: dict[str, object] = {}
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if text.startswith("@") and len(text) > 1 and tidy_key(key) != "title":
            from ..formats.vlab.importing import changes_from

            changes |= changes_from(text[1:], preset, tidy_key(key))
        else:
            changes.update([parse_change(setting)])
    return with_changes(preset, changes, "--set")


def join_series(words: Sequence[str]) -> list[str]:
    """A command's words, in which the files of one dated series are one PRESET."""
    joined: list[str] = []
    named = zip(words, ["", *words], strict=False)
    traced = [before not in _OUTPUT and format_of(Path(word)) == RSML for word, before in named]
    for is_rsml, group in groupby(zip(traced, words, strict=True), itemgetter(0)):
        names = [word for _, word in group]
        if is_rsml and len(names) > 1:
            from ..formats.rsml.dates import is_series

            if words[0] == "measure" or is_series([Path(name) for name in names]):
                names = [BETWEEN_FILES.join(names)]
        joined += names
    return joined


def require_blender() -> None:
    """Refuse to go on without Blender."""
    if not has_blender():
        raise LGrowError(
            'this command needs Blender. Run `pip install ".[blender]"` in LGrow\'s folder, '
            "or install the extension and run `blender --command lgrow`."
        )


def warn(warnings: Iterable[str]) -> None:
    """Print each distinct warning once."""
    for warning in dict.fromkeys(warnings):
        print(f"lgrow: warning: {warning}", file=sys.stderr)


def _lengthen(preset: Preset, days: Sequence[float]) -> Preset:
    assert preset.tracing
    (traced,) = preset.tracing.days
    longest = getattr(preset.species.declared["plant.days"], "high", 1)
    last = np.nan_to_num(np.ceil(max(days))).clip(preset.values["plant.days"], longest)
    warnings = preset.warnings
    if len(days) > 1 or 0 < traced != days[0]:
        when = f"day {traced:g}" if traced else "one date"
        warnings += (f"{preset.name}: holds {when} alone, so it is the same on every day.",)
    return replace(preset, values={**preset.values, "plant.days": int(last)}, warnings=warnings)


def grow_checked(presets: list[Preset], arguments: argparse.Namespace) -> list[Plant]:
    """Check that the longest run reaches `--day`, grow them, and print their warnings.

    A plant that was traced once is the same on any day, so its preset in the list is lengthened.
    """
    days = arguments.day or []
    for index, preset in enumerate(presets):
        if preset.tracing and preset.tracing.still and days:
            presets[index] = _lengthen(preset, days)
    checked_days(max(preset.values["plant.days"] for preset in presets), days)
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
