"""The kinds of value, and the options, that several commands take."""

import argparse
import os
import re
from functools import partial
from pathlib import Path
from typing import Any

from ..engine.model import plots
from ..workflows.devices import AUTO, BACKENDS, DEVICES
from .loading import PLOT_OPTIONS


def pair(form: str, text: str) -> tuple[int, int]:
    """Two whole numbers with an x between them."""
    if not (sides := re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not {form}")
    return int(sides[1]), int(sides[2])


def number(text: str) -> float:
    """One number."""
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number like 14 or 14.5") from None


def path(text: str) -> Path:
    """A path, in which `~` is the home folder even where the shell leaves it as it is."""
    return Path(os.path.expanduser(text))  # noqa: PTH111, as that of Path may raise


def _words(text: str) -> list[str]:
    return [word.strip().lower() for word in text.split(",")]


def add_list(group: Any, flag: str, metavar: str, meaning: str, **more: Any) -> None:
    """Add an option that takes words with commas between them, and may be repeated."""
    group.add_argument(flag, type=_words, action="extend", metavar=metavar, help=meaning, **more)


def add_output(
    command: argparse.ArgumentParser, metavar: str, meaning: str, *, required: bool = True
) -> None:
    """Add `-o`."""
    command.add_argument(
        "-o", "--output", type=path, required=required, metavar=metavar, help=meaning
    )


def add_device_option(command: argparse.ArgumentParser) -> None:
    """Add `--device`."""
    command.add_argument(
        "--device",
        type=str.lower,
        choices=DEVICES,
        default=AUTO,
        metavar="DEVICE",
        help="where Cycles renders: auto (default), which takes a graphics card if there is one, "
        f"cpu, gpu, or one of {', '.join(BACKENDS)}",
    )


def add_plot_options(command: argparse.ArgumentParser) -> None:
    """Add `--plot` and its settings."""
    option = command.add_argument_group("plots").add_argument
    shape = partial(pair, "ROWSxPLANTS, as in 6x20")
    option("--plot", type=shape, metavar="ROWSxPLANTS", help="grow a plot of each preset")
    for name in PLOT_OPTIONS:
        setting = plots.SETTINGS[name]
        flag, unit = "--" + name.replace("_", "-"), setting.unit.upper() or "N"
        option(flag, type=number, metavar=unit, help=setting.meaning.lower())


def add_set_option(command: argparse.ArgumentParser, meaning: str) -> None:
    """Add `--set`."""
    command.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help=meaning)


def add_species_option(command: argparse.ArgumentParser) -> None:
    """Add `--species`."""
    meaning = "run this program, to add the species that it defines; may be repeated"
    option = command.add_argument_group("your own species").add_argument
    option("--species", type=path, action="append", default=[], metavar="FILE.py", help=meaning)
