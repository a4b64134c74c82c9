"""How a film is directed: its camera, its words, its inset and its theme."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from ...engine.base.checks import number
from ...engine.base.errors import LGrowError, suggest

CAMERAS, SCALES = ("fixed", "grow"), ("common", "own")
THEME_NAMES = ("paper", "talk", "dark")
TRANSPARENT = "transparent"
MAX_HOLD_SECONDS, MAX_LETTERS, MAX_CAPTIONS = 60, 200, 100
TEXT_SIZES = (0.5, 3.0)
_NAMED_COLOURS = {"white": "#ffffff", "black": "#000000"}
_DAY = r"\s*(\d{1,9}(?:\.\d*)?)\s*"
_OF_THE_CAMERA = ("camera", "azimuth", "elevation", "perspective", "scale", "together")


class Caption(NamedTuple):
    """Words that stand from one day until another."""

    since: float
    until: float | None  # or else until the next
    text: str


def parse_caption(text: str) -> Caption:
    """Read `DAY:TEXT` or `DAY-DAY:TEXT`."""
    parts = re.fullmatch(rf"(?is)(?:\s*days?)?{_DAY}(?:[-\u2013]{_DAY})?:(.*)", text)
    if not parts:
        raise LGrowError(f'the caption {text[:40]!r} has no day. Write "28:The first flower".')
    since, until = float(parts[1]), float(parts[2]) if parts[2] else None
    if until is not None and until <= since:
        raise LGrowError(f"the caption {text[:40]!r} ends before it begins. Swap its days.")
    return Caption(since, until, _checked_text("a caption", parts[3]))


def _checked_text(what: str, text: str) -> str:
    if len(line := " ".join(text.split())) > MAX_LETTERS:
        raise LGrowError(f"{what} has {len(line):,} letters. Give at most {MAX_LETTERS}.")
    return line


def _check_word(what: str, word: str, known: Collection[str]) -> None:
    if word not in known:
        raise LGrowError(f"there is no {what} named {word!r}. {suggest(word, known)}")


def _colour(key: str, text: str) -> str:
    code = _NAMED_COLOURS.get(word := text.strip().lower(), word).removeprefix("#")
    if not word or (key == "background" and word == TRANSPARENT):
        return word
    if not re.fullmatch(r"([0-9a-f]{3}){1,2}", code):
        also = ", or transparent" if key == "background" else ""
        what = key.replace("_", " ")
        raise LGrowError(f'the {what} cannot be {text[:40]!r}. Give one like "#1b2026"{also}.')
    return "#" + (code if len(code) == 6 else "".join(2 * digit for digit in code))


@dataclass(frozen=True)
class Direction:
    """Named as in a film file. Empty text leaves a setting to the others."""

    camera: str = "fixed"
    azimuth: float = 0
    elevation: float | None = None
    perspective: bool = False
    scale: str = ""
    together: bool = False
    title: str = ""
    captions: tuple[str, ...] = ()
    hold: float = 0
    inset: str = ""
    theme: str = ""
    font: str = ""
    text_size: float | None = None
    background: str = ""
    text_colour: str = ""
    ground_colour: str = ""
    label_colour: str = ""

    @property
    def given(self) -> dict[str, Any]:
        """The settings that differ from the defaults."""
        values = ((each, getattr(self, each.name)) for each in fields(self))
        return {each.name: value for each, value in values if value != each.default}

    @property
    def composited(self) -> bool:
        """Whether the film is more than what the scene's own cameras see."""
        return bool(self.given.keys() - {"hold"})

    @property
    def one_scale(self) -> bool:
        """Whether the views share their scale. Films of their own that pull back do not."""
        return self.scale == "common" if self.scale else self.together or self.camera == "fixed"

    @property
    def timed_captions(self) -> list[Caption]:
        """The captions, by their first days."""
        return sorted(map(parse_caption, self.captions), key=lambda caption: caption.since)

    @property
    def texts(self) -> list[str]:
        """The user's own words in it."""
        return [self.title, *(caption.text for caption in self.timed_captions)]

    def caption_on(self, day: float) -> str:
        """The latest that has begun and not ended. One with no end gives way to the next."""
        begun = [each for each in self.timed_captions if each.since <= day]
        standing = (
            each for each in begun if (day <= each.until if each.until else each == begun[-1])
        )
        return next((each.text for each in reversed([*standing])), "")

    def check_captions(self, last_day: float) -> None:
        """Refuse one that would never show."""
        for late in (each for each in self.timed_captions if each.since > last_day):
            raise LGrowError(
                f"the caption {late.text[:40]!r} is for day {late.since:g}, and the run ends on "
                f"day {last_day:g}. Give an earlier day."
            )

    def check_for_moving_shot(self) -> None:
        """A turntable or a close-up has a camera of its own."""
        for key in (each for each in _OF_THE_CAMERA if each in self.given):
            raise LGrowError(f"{key} is not for a turntable or a close-up. Leave one of them out.")


DIRECTION_KEYS = tuple(each.name for each in fields(Direction))


def direction_from(values: Mapping[str, Any]) -> Direction:
    """Check a film's settings, and take those that direct it. None counts as not given."""
    asked = Direction(**{key: values[key] for key in DIRECTION_KEYS if values.get(key) is not None})
    words = {key: getattr(asked, key).strip().lower() for key in ("camera", "scale", "theme")}
    _check_word("camera", words["camera"], CAMERAS)
    if words["scale"]:
        _check_word("scale", words["scale"], SCALES)
    if words["theme"]:
        _check_word("theme", words["theme"], THEME_NAMES)
    number("the azimuth", asked.azimuth, -360, 360)
    number("the elevation", asked.elevation or 0, -90, 90)
    number("the hold in seconds", asked.hold, 0, MAX_HOLD_SECONDS)
    if asked.text_size is not None:
        number("the text size", asked.text_size, *TEXT_SIZES)
    if len(asked.captions) > MAX_CAPTIONS:
        raise LGrowError(f"{len(asked.captions):,} captions are over the limit of {MAX_CAPTIONS}.")
    for caption in asked.captions:
        parse_caption(caption)
    colours = ("background", "text_colour", "ground_colour", "label_colour")
    tidied: dict[str, Any] = {key: _colour(key, getattr(asked, key)) for key in colours}
    tidied |= {"title": _checked_text("the title", asked.title), "inset": asked.inset.strip()}
    return replace(asked, captions=tuple(asked.captions), **words, **tidied)
