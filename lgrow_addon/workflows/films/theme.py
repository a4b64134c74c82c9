"""A film's colours and type."""

from typing import NamedTuple

import numpy as np

from ...engine.growth.colours import rgb
from ...formats.figures.figure import (
    BLUE,
    FURTHER_COLOURS,
    INK,
    ORANGE,
    WHITE,
    Area,
    Figure,
    Picture,
    Text,
)
from .direction import TRANSPARENT, Direction

_LUMINANCE, _DARK_BELOW = (0.2126, 0.7152, 0.0722), 0.18  # where black and white contrast alike
_LIGHT_INK, _DARK_LABEL, _LIGHT_LEADER = "#f0f0f0", "#323a44", "#c4c9cf"
_LIGHT_CURVES = ("#f0a030", "#56b4e9", "#40c9a0", "#e79ac4", "#f0e442")


class Theme(NamedTuple):
    """Colours are `#rrggbb`."""

    background: str | None  # None is transparent
    text_size: float = 1.0  # times the usual
    ground: str = ""  # of a plain ground; by default the species' own
    text: str = INK
    label: str = WHITE
    font: str = ""

    @property
    def curves(self) -> tuple[str, ...]:
        """For a chart's lines. The first, the reference's, is the text's."""
        return (
            self.text,
            *((ORANGE, BLUE, *FURTHER_COLOURS) if is_dark(self.text) else _LIGHT_CURVES),
        )


THEMES = {
    "paper": Theme(WHITE),
    "talk": Theme("#fbfaf6", 1.15),
    "dark": Theme("#14181d", 1.15, "#3b3630"),
}


def is_dark(colour: str) -> bool:
    """Whether white type reads better on a colour than black."""
    return bool(np.dot(rgb(colour), _LUMINANCE) < _DARK_BELOW)


def theme_for(direction: Direction, backdrop: str | None) -> Theme:
    """The named theme with any changes. `backdrop` is the look's own background."""
    base = THEMES.get(direction.theme, Theme(backdrop))
    background = direction.background or base.background
    dark = is_dark((base.background if background == TRANSPARENT else background) or WHITE)
    return Theme(
        None if background == TRANSPARENT else background,
        direction.text_size or base.text_size,
        direction.ground_colour or base.ground,
        direction.text_colour or (_LIGHT_INK if dark else INK),
        direction.label_colour or (_DARK_LABEL if dark else WHITE),
        direction.font,
    )


def recolour(figure: Figure, theme: Theme) -> None:
    """Give marks that were drawn for white paper a theme's colours.

    A white area is a label's box, and the text that follows it is the label's.
    """
    on_label = _LIGHT_INK if is_dark(theme.label) else INK
    after_label = False
    for index, mark in enumerate(figure.marks):
        if isinstance(mark, Picture):
            continue
        colour = mark.colour
        if isinstance(mark, Text):
            colour = on_label if after_label else theme.text if colour == INK else colour
            after_label = False
        elif isinstance(mark, Area):
            after_label = colour == WHITE
            colour = {WHITE: theme.label, INK: theme.text}.get(colour, colour)
        elif colour == INK:
            colour = theme.text
        elif not is_dark(theme.text) and is_dark(colour):
            colour = _LIGHT_LEADER
        figure.marks[index] = mark._replace(colour=colour)
