"""The commands that print, and need no Blender."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..engine.analysis.measure import measure as measure_plant
from ..engine.analysis.measure import preset_columns
from ..engine.base.errors import LGrowError
from ..engine.model.preset import Preset
from ..engine.parameters.declarations import RowValues, TableValues
from ..engine.parameters.shapes import HalfBlade, Midribs
from ..formats.loading import load_preset
from ..formats.presets.distributions import distribution_table
from ..formats.presets.toml_preset import preset_names
from ..formats.text.csv_output import write_csv
from .loading import grow_checked, load


def _format_value(value: object, *, nested: bool = False) -> str:
    if isinstance(value, tuple):
        items = ",".join(_format_value(item, nested=True) for item in value)
        return items if isinstance(value, RowValues) and not nested else f"[{items}]"
    return f"{value:.12g}" if isinstance(value, float) else str(value).lower()


def _print_parameters(preset: Preset) -> None:
    print(f"{preset.legend}: {preset.description}")
    shown = None
    for key, parameter in preset.species.declared.items():
        group, value = key.split(".")[0], preset.values[key]
        if group != shown:
            shown, origin = group, preset.provenance[group]
            print(f"\n[{group}] {origin.basis}: {origin.source}")
        print(f"  # {parameter.meaning} ({parameter.allowed()})")
        if isinstance(value, TableValues):
            for name, row in value.items():
                print(f"  {key}.{name}={_format_value(row)}")
        elif isinstance(parameter, HalfBlade | Midribs):
            parts = "curves" if isinstance(parameter, Midribs) else "patches"
            print(f"  {key}: {len(value)} {parts}")
        else:
            print(f"  {key}={_format_value(value)}")
        if key in preset.distributions:
            for word, part in distribution_table(value, preset.distributions[key]).items():
                if word != "mean":
                    print(f"  {key}.{word}={_format_value(part)}")


def presets(arguments: argparse.Namespace) -> None:
    """`lgrow presets`."""
    if arguments.preset:
        _print_parameters(load(arguments.preset, arguments.set))
        return
    names = preset_names()
    for name in names:
        print(f"{name:{max(map(len, names))}}  {load_preset(name).description}")


@contextmanager
def table_output(path: Path | None, preset: str) -> Iterator[TextIO]:
    """Standard output, or a file that takes the place of `path` if the block succeeds."""
    if path is None:
        yield sys.stdout
        return
    from ..formats.disk.staging import staged_file

    if path.suffix.lower() != ".csv":
        raise LGrowError(f"{path}: a table's name must end in .csv. Change it.")
    with suppress(OSError):
        if path.samefile(preset):
            raise LGrowError(f"{path}: would replace the preset. Choose another output path.")
    with staged_file(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        yield file


def measure(arguments: argparse.Namespace) -> None:
    """`lgrow measure`."""
    preset = load(arguments.preset, arguments.set)
    columns = preset_columns(preset, arguments.by)
    with table_output(arguments.output, arguments.preset) as file:
        (plant,) = grow_checked([preset], arguments)
        write_csv(file, columns, measure_plant(plant, arguments.day, by=arguments.by))
