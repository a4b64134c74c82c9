"""The options of `lgrow dataset` and `lgrow merge`."""

import argparse
import re
from functools import partial

from .options import (
    add_device_option,
    add_list,
    add_output,
    add_plot_options,
    add_set_option,
    number,
    pair,
    path,
)

_NUMBER = r"\s*(\d+\.?\d*|\.\d+)\s*"


def _ages(text: str) -> tuple[float, float]:
    if not (ends := re.fullmatch(rf"{_NUMBER}(?:-|\u2013|:|to){_NUMBER}", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not FIRST-LAST, as in 10-27")
    return float(ends[1]), float(ends[2])


def _shares(text: str) -> list[float]:
    return [number(part) for part in re.split(r"[,/:]", text.replace("%", ""))]


def _shard(text: str) -> tuple[int, int]:
    if not (parts := re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not I/N, as in 2/8")
    return int(parts[1]), int(parts[2])


def _add_recipe_options(command: argparse.ArgumentParser) -> None:
    group = command.add_argument_group("what the images show")
    option = group.add_argument
    option("--seed", type=int, metavar="N", help="of the whole set (default: 0)")
    size = partial(pair, "WIDTHxHEIGHT, as in 640x480")
    option("--size", type=size, metavar="WxH", help="in pixels (default: 512x512)")
    add_list(group, "--view", "side,top", "(default: both); side90 is a quarter turn on")
    option("--ages", type=_ages, metavar="FIRST-LAST", help="days (default: the run's last 3/4)")
    option("--series", type=int, metavar="N", help="show each individual on N days over those ages")
    option("--day", type=number, action="append", metavar="D", help="or on just these days")
    option(
        "--variation",
        type=number,
        metavar="CV",
        help="between individuals, where a species was published as one plant (default: 0.1)",
    )
    option("--look", help="photo (default) or flat")
    option("--ground", help="pot, soil or none (default: a pot; soil for plots and trees)")
    option(
        "--background",
        action="append",
        default=[],
        metavar="PATH",
        help="a picture or a folder of them; may be repeated (default: a plain chamber)",
    )
    add_list(group, "--whole", "leaf,flower", "count the parts of each of these as one thing")
    add_list(group, "--hide", "KIND,...", "leave out these kinds of organ, or all branches")
    option("--split", type=_shares, metavar="TRAIN,VAL,TEST", help="shares (default: 80,10,10)")


def add_dataset_options(command: argparse.ArgumentParser) -> None:
    """Those of `lgrow dataset`."""
    option = command.add_argument
    option("presets", nargs="*", metavar="PRESET", help="names or paths, which take turns")
    add_output(command, "DIR", "the folder to write in, or to resume")
    option("--count", type=int, metavar="N", help="how many images the whole set has")
    option(
        "--yolo",
        nargs="?",
        const="detect",
        metavar="TASK",
        help="also write YOLO labels: detect (default), segment or pose",
    )
    option("--points", action="store_true", help="also write labelled point clouds")
    option("--shard", type=_shard, metavar="I/N", help="make one part of N, counted from 0 or 1")
    option("--scheduler", metavar="ADDRESS", help="render on this Dask cluster")
    add_device_option(command)
    option("--recipe", type=path, metavar="FILE", help="a set's recipe.json, in place of PRESET")
    add_set_option(command, "change a plant, or the camera, light or chamber; may be repeated")
    _add_recipe_options(command)
    add_plot_options(command)
    command.set_defaults(resumes=True, interrupted="the finished images are kept")


def add_merge_options(command: argparse.ArgumentParser) -> None:
    """Those of `lgrow merge`."""
    command.add_argument("folders", nargs="+", type=path, metavar="DIR", help="the shards' folders")
    meaning = "where to put the whole set (default: in the one DIR)"
    add_output(command, "DIR", meaning, required=False)
    command.set_defaults(resumes=True, interrupted="the images copied so far are kept")
