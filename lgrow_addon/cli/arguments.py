"""The commands and their options."""

import argparse
import glob
import os
import re
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from itertools import pairwise
from typing import NoReturn

from ..engine.analysis.measure import TABLES
from ..engine.base.errors import LGrowError
from ..engine.display.false_colours import COLOURINGS
from ..engine.display.labels import LABEL_CHOICES
from ..formats.figures.printing import DPI, SUFFIX_LIST, WIDTH_MM
from ..version import __version__
from . import dataset_arguments, film_options, options
from .options import add_list, add_output, add_plot_options, add_set_option, number, pair
from .signals import run_command

_PRESET = "a name from `lgrow presets`, or the path of a preset, a spreadsheet, an MTG or RSML"
_TABLE = "write the CSV to this file, instead of standard output"
# The flags that may be followed by several values, and what those look like.
_REPEATING = {"--day": r"-?[\d.]+", "--hold-out": r"-?[\d.]+", "--vary": r"\w+\.[\w.\[\]-]+=.*"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise LGrowError(f"{message}. See `{self.prog} --help`.")


def _millimetres(text: str) -> float:
    if not (parts := re.fullmatch(r"\s*(\d+\.?\d*)\s*(mm|cm|in|)\s*", text.lower())):
        raise argparse.ArgumentTypeError(f"{text!r} is not a width like 85, 8.5cm or 3.5in")
    return float(parts[1]) * {"cm": 10, "in": 25.4}.get(parts[2], 1)


def _add_plant_options(command: argparse.ArgumentParser, day_help: str) -> None:
    option = command.add_argument
    option("--day", type=number, action="append", metavar="D", help=day_help)
    _add_shared_options(command)


def _add_shared_options(command: argparse.ArgumentParser) -> None:
    add_set_option(command, "change a parameter; may be repeated. KEY=@FILE reads a vlab file")
    command.add_argument(
        "--seed", type=int, metavar="N", help="the individual (default: the mean plant)"
    )


def _add_film_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    size = partial(pair, "WIDTHxHEIGHT, as in 1280x720")
    option("--size", type=size, metavar="WxH", help="in pixels (default: fitted to the plants)")
    option(
        "--frames-per-day", type=number, metavar="N", help="the film's pace (default: 4; trees 0.5)"
    )
    _add_picture_options(command, "apices", "apices")


def _add_picture_options(command: argparse.ArgumentParser, labels: str | None, shown: str) -> None:
    option = command.add_argument
    option("--look", default="flat", help="flat (default), photo or schematic")
    option("--ground", help="plain, soil, pot or none (default: by the look; on a plate, none)")
    option(
        "--labels",
        choices=LABEL_CHOICES,
        default=labels,
        help=f"what gets a code (default: {shown})",
    )
    option("--stages", action="store_true", help="end each code with its stage decimal")
    option("--signal", metavar="NAME", help="show this substance's concentration as colour")
    option(
        "--nodule-scale",
        type=number,
        metavar="N",
        help="draw nodules N times their size (default: 4, or 1 in a mesh format)",
    )
    option("--colour-by", metavar="|".join(COLOURINGS), help="show false colours")
    add_list(
        command, "--hide", "KIND,...", "leave out these kinds of organ, or all branches", default=[]
    )
    add_plot_options(command)


def _add_shot_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    add_list(
        command, "--format", "mp4,gif,png", "of films (default: mp4); png is a numbered sequence"
    )
    option(
        "--turntable",
        action="store_true",
        help="turn each plant as it grows, or once on each --day",
    )
    option(
        "--follow",
        metavar="ORGAN",
        help="stay close to apex, a code like m3 or m6-F0:pod, or an organ's id",
    )
    options.add_device_option(command)
    command.set_defaults(resumes=True)


def _add_min_font_option(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--min-font", type=number, metavar="PT", help="make no text smaller than this, in points"
    )


def _add_print_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    option("presets", nargs="+", metavar="PRESET", help=_PRESET)
    add_output(command, "FILE", f"ends in {SUFFIX_LIST}")
    option(
        "--width",
        type=_millimetres,
        default=WIDTH_MM,
        metavar="MM",
        help=f"in print, as in 85, 8.5cm or 3.5in (default: {WIDTH_MM} mm)",
    )
    option("--dpi", type=number, default=DPI, metavar="N", help=f"of pixels (default: {DPI})")
    _add_min_font_option(command)


def _add_plate_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    _add_print_options(command)
    _add_plant_options(command, "the days to show (default: four over the run)")
    add_list(command, "--view", "side,top", "(default: side)")
    option("--columns", type=int, metavar="N", help="(default: what shows the plants largest)")
    option(
        "--scale",
        choices=("common", "own"),
        default="common",
        help="one for all panels (default), or each panel filled",
    )
    option(
        "--background",
        choices=("transparent", "white"),
        default="transparent",
        help="(default: transparent)",
    )
    _add_picture_options(command, None, "the leaves that fit")
    options.add_device_option(command)
    command.set_defaults(size=None, frames_per_day=None, resumes=True)


def _add_chart_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    _add_print_options(command)
    option("--kind", default="growth", metavar="growth|chronology", help="(default: growth)")
    add_list(
        command, "--show", "COLUMN,...", "columns of `measure --by plant` (default: up to six)"
    )
    option("--seeds", type=int, metavar="N", help="average N individuals, from --seed or 0")
    _add_shared_options(command)


def _add_sweep_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    option(
        "--vary",
        action="append",
        default=[],
        metavar="KEY=A,B,C",
        help="the values to try; repeat it to try every combination",
    )
    option("--seeds", type=int, metavar="N", help="run each with N seeds, from --seed or 0")
    option("--jobs", type=int, metavar="N", help="processes (default: one for each core)")
    option("--chart", type=options.path, metavar="FILE", help=f"also draw a {SUFFIX_LIST}")
    _add_min_font_option(command)
    add_list(
        command, "--show", "COLUMN,...", "the columns to chart (default: those that differ most)"
    )


def _run(module: str, command: str, arguments: argparse.Namespace) -> None:
    """A command's module is imported only now, so that the others start no slower for it."""
    run_command(getattr(import_module(f".{module}", __package__), command), arguments)


def _add_fit_options(command: argparse.ArgumentParser) -> None:
    option = command.add_argument
    option("preset", metavar="PRESET", help=f"where to start: {_PRESET}")
    option(
        "data",
        type=options.path,
        metavar="DATA",
        help="a .csv or .xlsx table of measurements, or of leaf points in photographs",
    )
    add_output(command, "FILE", "the preset to write; a picture and the residuals go beside it")
    for flag, metavar, meaning in (
        ("--adjust", "KEY,...", "the parameters, groups, rows or cells that may change"),
        ("--day", "D", "the days to fit: numbers, odd or even (default: all)"),
        ("--hold-out", "D", "days to leave out, and to check the fit on"),
        ("--view", "VIEW,...", "the photographs to use: degrees, front, side or top"),
    ):
        add_list(command, flag, metavar, meaning)
    option(
        "--mm-per-pixel",
        type=number,
        metavar="MM",
        help="the photographs' scale (default: the table's, or else an estimate)",
    )
    _add_shared_options(command)


def expand_patterns(words: Sequence[str]) -> list[str]:
    """Replace a word such as `part-*` with the paths that match it, as no Windows shell does.

    A pattern of RSML files is left for its reader, to which it names a series.
    """
    expanded = []
    for before, word in pairwise(["", *words]):
        named = before in ("-o", "--output") or word.lower().endswith(".rsml")
        wanted = re.fullmatch(r"[^=]*[*?][^=]*", word) and not (named or os.path.lexists(word))
        matches = glob.glob(word.replace("[", "[[]")) if wanted else []  # noqa: PTH207
        expanded += sorted(matches) or [word]
    return expanded


def parse(given: Sequence[str]) -> argparse.Namespace:
    """Read a command line. The result's `run` runs the command."""
    # `--day 14 21` means `--day 14 --day 21`. Left to argparse, it would swallow a preset too.
    expanded: list[str] = []
    for word in given:
        for flag, form in _REPEATING.items():
            if len(expanded) > 1 and expanded[-2] == flag and re.fullmatch(form, word):
                expanded.append(flag)
        expanded.append(word)
    parser = _parser()
    arguments = parser.parse_args(expanded)
    if getattr(arguments, "film", None):
        return film_options.with_film_file(expanded, arguments, parser.parse_args)
    return arguments


def _parser() -> argparse.ArgumentParser:
    root = _Parser(prog="lgrow", description="Watch measured plants grow.", allow_abbrev=False)
    root.add_argument("--version", action="version", version=f"lgrow {__version__}")
    commands = root.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add(name: str, summary: str, module: str) -> argparse.ArgumentParser:
        # An abbreviation that works today would break when a later option shares it.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=partial(_run, module, name))
        options.add_species_option(command)
        return command

    presets = add("presets", "list the presets, or one preset's parameters", "tables")
    presets.add_argument("preset", nargs="?", metavar="PRESET", help=_PRESET)
    _add_shared_options(presets)

    measure = add("measure", "print measurements as CSV", "tables")
    measure.add_argument("preset", metavar="PRESET", help=_PRESET)
    measure.add_argument(
        "--by",
        choices=TABLES,
        default="organ",
        help="what a row is (default: organ); the last four are for trees",
    )
    _add_plant_options(measure, "days to measure (default: the last)")
    add_output(measure, "FILE", _TABLE, required=False)

    sweep = add("sweep", "measure a plant for every combination of some values", "sweeping")
    sweep.add_argument("preset", metavar="PRESET", help=_PRESET)
    _add_sweep_options(sweep)
    _add_plant_options(sweep, "days to measure (default: the last)")
    add_output(sweep, "FILE", _TABLE, required=False)

    _add_fit_options(add("fit", "adjust a preset to measurements or photographs", "fitting"))

    render = add("render", "render films or stills, of several plants side by side", "pictures")
    render.add_argument("presets", nargs="*", metavar="PRESET", help=_PRESET)
    add_output(render, "DIR", "the folder to write in")
    add_list(render, "--view", "side,top", "(default: both; side on a turntable)")
    _add_plant_options(render, "write PNG stills of these days, instead of films")
    _add_shot_options(render)
    _add_film_options(render)
    film_options.add_direction_options(render)
    _add_plate_options(add("plate", "save chosen days as a lettered plate for print", "pictures"))
    _add_chart_options(add("chart", "save growth curves or a chronology", "pictures"))

    export = add(
        "export", "save a scene, a web page, a mesh, a spreadsheet or a preset", "exporting"
    )
    export.add_argument("presets", nargs="+", metavar="PRESET", help=_PRESET)
    add_output(
        export,
        "FILE",
        "ends in .blend, .html, .glb, .fbx, .usd[acz], .abc, .obj, .ply, .mtg, .rsml, .xlsx, "
        ".csv or .toml",
    )
    export.add_argument(
        "--view", default="side", metavar="side|top", help="the active camera (default: side)"
    )
    export.add_argument(
        "--skinned", action="store_true", help="animate a .glb by bones, instead of morph targets"
    )
    _add_plant_options(export, "save this one day, instead of the whole growth")
    _add_film_options(export)

    dataset = add("dataset", "make a set of labelled images", "datasets")
    dataset_arguments.add_dataset_options(dataset)
    dataset_arguments.add_merge_options(add("merge", "join the shards of such a set", "datasets"))
    return root
