"""Numbers as people type them: either decimal mark, grouped thousands, and a unit after."""

import re
from collections.abc import Iterable
from functools import lru_cache

_SPACES = " \u00a0\u202f\u2009'\u2019"
_NUMERAL = re.compile(
    rf"'?([-+\u2212\u2013]?)\s?"
    rf"([1-9]\d{{0,2}}(?:[{_SPACES}]\d{{3}})+(?:[.,]\d+)?|[.,]?\d[\d.,]*)"
    r"([eE][-+]?\d{1,3})?\s*([^\d.,].*)?"
)
_UNGROUPED = str.maketrans("", "", _SPACES)
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}  # from East Asian keyboards
_EITHER = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"\d*([.,]?)\d*")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{2,3}(?:\1\d{3})*(?<=\d{3})(?:(?!\1)[.,]\d+)?")


def strip_zero_width(text: str) -> str:
    """Text without the zero-width characters that come along when it is pasted from a page."""
    return text if text.isascii() else re.sub("[\u200b\u200e\u200f\u2060\ufeff]", "", text)


@lru_cache(maxsize=4096)
def split_numeral(text: str) -> tuple[str, str, str, str] | None:
    """The sign, digits, exponent and unit of a text that starts as a number does."""
    if len(text) > 400 or not (found := _NUMERAL.fullmatch(text.translate(_NARROW))):
        return None
    sign = "" if found[1] in "+" else "-"
    return sign, found[2].translate(_UNGROUPED), found[3] or "", found[4] or ""


def conventions(texts: Iterable[str]) -> frozenset[str]:
    """What a sheet's clear numbers show: `decimal .`, `thousands ,` and so on."""
    seen = set()
    for text in texts:
        if ("," in text or "." in text) and (parts := split_numeral(text)):
            if _EITHER.fullmatch(parts[1]):
                continue
            if found := _DECIMAL.fullmatch(parts[1]):
                # A full stop after digits may only end a sentence, or number a list.
                if not parts[1].endswith((".", ",")):
                    seen.add(f"decimal {found[1]}")
            elif found := _GROUPED.fullmatch(parts[1]):
                seen |= {f"thousands {found[1]}", f"decimal {_other(found[1])}"}
    return frozenset(seen)


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def is_ambiguous(digits: str) -> bool:
    """Whether the mark in these digits could be either a decimal mark or a thousands' one."""
    return bool(_EITHER.fullmatch(digits))


def disambiguate(digits: str, seen: frozenset[str]) -> str | None:
    """Ambiguous digits with a decimal point, if the sheet's `conventions` tell what they mean."""
    mark = digits[-4]
    decimal, other = f"decimal {mark}" in seen, f"decimal {_other(mark)}" in seen
    if f"thousands {mark}" in seen:
        return None if decimal else digits.replace(mark, "")
    if mark == ".":
        return digits if decimal or not other else None
    return digits.replace(",", ".") if decimal and not other else None


def plain(digits: str) -> str | None:
    """Digits that are not ambiguous, with a decimal point. None if they are no number."""
    if _DECIMAL.fullmatch(digits):
        return digits.replace(",", ".")
    if found := _GROUPED.fullmatch(digits):
        return digits.replace(found[1], "").replace(",", ".")
    return None
