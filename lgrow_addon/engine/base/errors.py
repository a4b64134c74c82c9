"""The one error that LGrow raises for input it cannot use."""

import difflib
from collections.abc import Iterable


class LGrowError(Exception):
    """Bad input. The message names the place, the cause and the mend, and is fit to show."""


class TooBigError(LGrowError):
    """A plant past a limit. The species adds which parameters to change."""


def suggest(word: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest known word, or failing that all of them."""
    words = list(known)
    nearest = difflib.get_close_matches(word, words, n=1)
    return f"Did you mean {nearest[0]}?" if nearest else f"Choose from: {', '.join(words)}."
