"""Colours, which presets write as sRGB hex and the engine carries as linear light."""

from collections.abc import Iterable
from functools import lru_cache
from typing import TypeAlias

import numpy as np

from ..base.arrays import Floats
from ..base.checks import colour_code, pairs
from .curves import Quantity
from .functions import through

ColourCurves: TypeAlias = tuple[Quantity, Quantity, Quantity]


@lru_cache(maxsize=256)
def rgb(code: str) -> tuple[float, float, float]:
    """Convert `#rrggbb` to linear red, green and blue (IEC 61966-2-1)."""
    red, green, blue = (
        value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
        for value in (byte / 255 for byte in bytes.fromhex(colour_code(code)[1:]))
    )
    return red, green, blue


def srgb(linear_rgb: Floats) -> Floats:
    """Linear light from 0 to 1, as a screen or a file encodes it."""
    curved = 1.055 * linear_rgb ** (1 / 2.4) - 0.055
    return np.where(linear_rgb <= 0.0031308, 12.92 * linear_rgb, curved)


def code_of(linear_rgb: Iterable[float]) -> str:
    """The reverse of `rgb`."""
    encoded = srgb(np.clip(list(linear_rgb), 0.0, 1.0))
    return "#" + bytes(round(255 * value) for value in encoded).hex()


@lru_cache(maxsize=256)
def _ripening(stops: tuple[tuple[float, str], ...]) -> ColourCurves:
    ages, colours = [age for age, _ in stops], [rgb(code) for _, code in stops]
    red, green, blue = (
        through(tuple(zip(ages, channel, strict=True)), "ripening")
        for channel in zip(*colours, strict=True)
    )
    return red, green, blue


def ripening(*stops: tuple[float, str]) -> ColourCurves:
    """A colour that passes through (age, `#rrggbb`) stops."""
    return _ripening(pairs("ripening", stops, '(0, "#6a9a48"), (10, "#c03020")'))


def channels(colour: str | ColourCurves) -> ColourCurves:
    """Linear red, green and blue, whichever way a colour is given."""
    return rgb(colour) if isinstance(colour, str) else colour


def mix(first: str | ColourCurves, second: str | ColourCurves, share: Quantity) -> ColourCurves:
    """The colour a share of the way from one to another."""
    both = zip(channels(first), channels(second), strict=True)
    red, green, blue = (share * (b - a) + a for a, b in both)
    return red, green, blue


def ageing(young: str, grown: str, old: str, grown_at: float, green_days: float) -> ColourCurves:
    """A leaf's colour. It stays as grown for `green_days`, and then turns in half as many."""
    turns = grown_at + green_days
    return ripening((0, young), (grown_at, grown), (turns, grown), (turns + green_days / 2, old))
