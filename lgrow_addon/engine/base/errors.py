"""The one error that LGrow raises for input it cannot use."""

import re
from collections.abc import Iterable
from difflib import SequenceMatcher

_CLOSE = 0.6  # the share of their letters that two words have in common
_NEAREST, _SHORT_LIST = 3, 8


def legible(text: str) -> str:
    """Escape the bytes of a path that are not UTF-8, which Blender and strict streams refuse."""
    return re.sub("[\ud800-\udfff]", lambda stray: f"\\x{ord(stray[0]) & 0xFF:02x}", text)


class LGrowError(Exception):
    """Bad input. The message names the place, the cause and the mend, and is fit to show."""

    def __str__(self) -> str:
        return legible(super().__str__())


class TooBigError(LGrowError):
    """A plant past a limit. The species adds which parameters to change."""


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers a close match, or else a short list whole, or the nearest few."""
    words, typed = list(known), word[:80].lower()
    likeness = {each: SequenceMatcher(None, each.lower(), typed).ratio() for each in words}
    nearest = sorted(likeness, key=likeness.__getitem__, reverse=True)[:_NEAREST]
    if nearest and likeness[nearest[0]] >= _CLOSE:
        return f"Did you mean {nearest[0]}?"
    if len(words) <= _SHORT_LIST:
        return f"Choose from: {', '.join(words)}."
    return f"The nearest of {len(words):,} are {', '.join(nearest[:-1])} and {nearest[-1]}."
