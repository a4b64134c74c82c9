"""The Unicode Bidirectional Algorithm (UAX #9) for one line without explicit embeddings."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import groupby

# A letter for each bidirectional class, so that a rule is a regular expression. The rest are "o".
_CODES = {"L": "L", "R": "R", "AL": "A", "EN": "e", "AN": "a", "ES": "+", "CS": ",", "ET": "%"}
_OPENING, _CLOSING = "([{<\u00ab\u2039\u2264", ")]}>\u00bb\u203a\u2265"
_BRACKETS = dict(zip(_CLOSING[:3], _OPENING[:3], strict=True))
_MIRRORS = str.maketrans(_OPENING + _CLOSING, _CLOSING + _OPENING)


def _codes(letters: Sequence[str]) -> str:
    return "".join(_CODES.get(unicodedata.bidirectional(each[0]), "o") for each in letters)


def is_right_to_left(letters: Sequence[str]) -> bool:
    """Whether the first letter that has a direction is Arabic, Hebrew or the like (P2)."""
    return bool(re.match("[^L]*[RA]", _codes(letters)))


def has_right_to_left(letters: Sequence[str]) -> bool:
    """Whether any letter is Arabic, Hebrew or the like."""
    return bool(re.search("[RA]", _codes(letters)))


def _resolve_numbers(codes: str) -> str:
    """W2 to W7, on codes that begin with the line's direction."""
    codes = re.sub("A[^LRA]*", lambda run: run[0].replace("e", "a"), codes).replace("A", "R")
    codes = re.sub("(?<=a),(?=a)", "a", re.sub("(?<=e)[+,](?=e)", "e", codes))
    codes = re.sub("%*e%*", lambda run: "e" * len(run[0]), codes)
    return re.sub("L[^R]*", lambda run: run[0].replace("e", "L"), re.sub("[+,%]", "o", codes))


def _bracket_pairs(letters: Sequence[str]) -> list[tuple[int, int]]:
    pairs, unclosed = [], list[int]()
    for index, letter in enumerate(letters):
        if letter in _BRACKETS.values():
            unclosed.append(index)
        elif matching := [at for at in unclosed if letters[at] == _BRACKETS.get(letter)]:
            pairs.append((matching[-1], index))
            del unclosed[unclosed.index(matching[-1]) :]
    return sorted(pairs)


def _resolve_neutrals(codes: str, letters: Sequence[str]) -> str:
    """N0 to N2: each code as L or R. A number counts as R."""
    base, sides = codes[0], list(re.sub("[ea]", "R", codes))
    for start, end in _bracket_pairs(["", *letters]):
        if inside := set(sides[start:end]) - {"o"}:
            before = "".join(sides[:start]).rstrip("o")[-1]
            sides[start] = sides[end] = base if base in inside else before
    between = re.sub(r"(?<=([LR]))o+(?=\1)", lambda run: run[1] * len(run[0]), "".join(sides))
    return between.replace("o", base)


def visual_order(clusters: Sequence[str]) -> list[str]:
    """Letters, each with its marks, from left to right and with their brackets mirrored."""
    codes = _resolve_numbers(("R" if is_right_to_left(clusters) else "L") + _codes(clusters))
    levels = (
        2 if code in "ea" else 1 if side == "R" else 2 * (codes[0] == "R")
        for code, side in zip(codes[1:], _resolve_neutrals(codes, clusters)[1:], strict=True)
    )
    placed = list(zip(levels, clusters, strict=True))
    for least in (2, 1):  # L2
        runs = groupby(placed, lambda each: each[0] >= least)  # noqa: B023
        placed = [each for turned, run in runs for each in list(run)[:: -1 if turned else 1]]
    return [each.translate(_MIRRORS) if level == 1 else each for level, each in placed]
