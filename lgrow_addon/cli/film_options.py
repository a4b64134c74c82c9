"""The options that direct a film, and the film file that can stand for all of `render`'s."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any

from ..engine.base.errors import LGrowError
from .options import number, path

_Parse = Callable[[Sequence[str]], argparse.Namespace]


def add_direction_options(command: argparse.ArgumentParser) -> None:
    """Add them. None has a default here, so that one which is given can be told."""
    option = command.add_argument_group("direction").add_argument
    option(
        "--camera", metavar="fixed|grow", help="grow pulls back as the plants grow (default: fixed)"
    )
    option("--azimuth", type=number, metavar="DEGREES", help="walk round the plants, to the right")
    option("--elevation", type=number, metavar="DEGREES", help="of the side view (default: 15)")
    option("--perspective", action="store_true", help="in place of an orthographic view")
    option("--scale", metavar="common|own", help="one for both views, or one for each")
    option("--together", action="store_true", help="put both views in one film")
    option("--title", metavar="TEXT", help="over the whole film")
    option(
        "--caption", action="append", metavar="DAY:TEXT", help="or DAY-DAY:TEXT; may be repeated"
    )
    option("--hold", type=number, metavar="SECONDS", help="stay on the last picture")
    option(
        "--inset", metavar="TRAIT", help="chart a column such as height_mm, or m3:petiole:length_mm"
    )
    option("--theme", metavar="paper|talk|dark", help="the colours and the size of the text")
    option("--font", metavar="FONT", help="a font's file, or its file's name without the ending")
    option("--text-size", type=number, metavar="N", help="times the usual")
    option("--background", metavar="COLOUR", help="such as #1b2026, or transparent")
    for name in ("text", "ground", "label"):
        option(f"--{name}-colour", metavar="COLOUR", help="in place of the theme's")
    option("--film", type=path, metavar="FILE", help="take presets and options from this .toml")
    option("--save-film", type=path, metavar="FILE", help="also keep them in one")


def _option_name(key: str) -> str:
    from ..formats.film_file import SINGULAR

    return "presets" if key == "plants" else SINGULAR.get(key, key)


def film_values(arguments: argparse.Namespace, defaults: argparse.Namespace) -> dict[str, Any]:
    """The options that differ from the defaults, as a film file has them."""
    from ..formats.film_file import KEYS

    values = {}
    for key in KEYS:
        name = _option_name(key)
        if (value := getattr(arguments, name)) != getattr(defaults, name):
            values[key] = "{}x{}".format(*value) if isinstance(value, tuple) else value
    return values


def with_film_file(
    given: Sequence[str], arguments: argparse.Namespace, parse: _Parse
) -> argparse.Namespace:
    """The arguments with those of `--film` under them. A `--set` adds to the file's."""
    from ..formats.film_file import read_film

    values, words = read_film(arguments.film), []
    plants, flags = values.pop("plants", []), {word.partition("=")[0] for word in given}
    for key, value in values.items():
        flag = "--" + _option_name(key).replace("_", "-")
        if value is not False and (key == "set" or flag not in flags):
            items = value if isinstance(value, list) else [value]
            words += [flag if item is True else f"{flag}={item}" for item in items]
    try:
        merged = parse([given[0], *words, *given[1:]])
        direction_of(parse([given[0], *words, "-o", "."]))
    except LGrowError as error:
        raise LGrowError(f"{arguments.film}: {str(error).removeprefix('argument --')}") from None
    merged.presets = merged.presets or plants
    return merged


def direction_of(arguments: argparse.Namespace) -> Any:
    """The `Direction` that the options give."""
    from ..workflows.films.direction import direction_from

    return direction_from(vars(arguments) | {"captions": arguments.caption})
