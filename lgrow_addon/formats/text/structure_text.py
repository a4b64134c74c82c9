"""Numbers and names, as MTG and RSML files hold them."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import numpy as np

from ...engine.base.arrays import Floats
from ...engine.digitised.model import InferredFlag, inferred_names
from .csv_output import decimal

MAX_BYTES, MAX_LABEL = 100_000_000, 60
_LARGEST = 1e20
_BLANKS = frozenset(("", "na", "n/a", "#n/a", "nan", "none", "null", "nothing", "-", "?", "."))
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?", re.ASCII)
_UNSAFE = re.compile(r"[^\w.-]|^-")
_CODE = re.compile(r"[A-Za-z][\w.-]{0,59}", re.ASCII)


def is_blank(text: str) -> bool:
    """Whether a cell or an attribute says that there is no value."""
    return text.strip().lower() in _BLANKS


def parse_number(text: str) -> float | None:
    """A number with either decimal mark, NaN for a blank, or None if it is neither."""
    text = text.strip().replace("\u2212", "-")
    if len(text) < 60 and _NUMBER.fullmatch(text):
        value = float(text.replace(",", "."))
        return value if abs(value) < _LARGEST else None
    return math.nan if is_blank(text) else None


def plain_numbers(texts: Sequence[str]) -> Floats | None:
    """Many numbers at once, which is much quicker, or None if any needs `parse_number`."""
    try:
        values = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return values if (np.abs(values) < _LARGEST).all() and "_" not in "".join(texts) else None


def line_past(limit: int, pattern: str, text: str) -> int:
    """The line on which a pattern is found more than so many times, or 0."""
    over = next(islice(re.finditer(pattern, text), limit, None), None)
    return text.count("\n", 0, over.start()) + 1 if over else 0


def format_number(value: float) -> str:
    """A number to six decimals with no exponent, which some readers cannot take. NaN is blank."""
    return "" if math.isnan(value) else decimal(value)


def readable_size(mm: float) -> str:
    """A length for a message, to three figures, in millimetres or metres."""
    value, unit = (mm / 1000, "m") if mm >= 1000 else (mm, "mm")
    return f"{float(f'{value:.3g}'):,g} {unit}"


def quote(text: str) -> str:
    """Text from a file, quoted and cut short for a message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def label_from(text: str) -> str:
    """A file's name for an organ, without the signs that a spreadsheet, MTG or XML would act on."""
    return _UNSAFE.sub("_", text.strip()[:MAX_LABEL])


def code_from(text: str) -> str:
    """An organ's code as a file gives it, or nothing if it could not be one."""
    return text if _CODE.fullmatch(text) else ""


@lru_cache(maxsize=64)
def format_flags(bits: int) -> str:
    """Some `InferredFlag` bits as one word."""
    return "-".join(inferred_names(bits))


@lru_cache(maxsize=64)
def parse_flags(text: str) -> int:
    """Read what `format_flags` wrote."""
    return sum({int(InferredFlag.__members__.get(word, 0)) for word in text.upper().split("-")})
