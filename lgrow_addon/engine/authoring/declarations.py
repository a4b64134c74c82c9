"""A species as its author declares it: an axiom, and parameters that each have a default."""

import keyword
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial

from ..base.errors import LGrowError
from ..model import preset
from ..parameters import declarations
from .faults import MOST, Place, caller, number, shown, text
from .proofreading import proofread
from .symbols import Module

MAX_DAYS, MAX_PARAMETERS = 1000, 500
_GROUND = "#f1e6d0"
_WORD = r"[a-z](?:_?[a-z0-9]){0,23}"  # two of which must make the name of a property in Blender
_WORDS = "lower-case letters, digits and single underscores"


@dataclass(frozen=True)
class Declaration:
    """A parameter, with its default as a preset file would give it."""

    parameter: declarations.Parameter
    default: object
    place: Place


def _named(key: str, meaning: str) -> tuple[str, str]:
    form = f"group.name, as in leaf.length: each up to 24 {_WORDS}"
    text("the key", key, rf"(?!.{{50}}){_WORD}\.{_WORD}", form)
    for word in filter(keyword.iskeyword, key.split(".")):
        raise LGrowError(f"{word} is a word of Python, so no rule could read {key}. Rename it.")
    return key, text("the meaning", meaning, r"[^\x00-\x1f]{1,200}", "one short line").rstrip(".")


def _ranged(unit: str, limits: tuple[float, float], whole: bool) -> tuple[str, float, float, bool]:
    text("the unit", unit, r"[^\x00-\x1f]{0,30}", 'a word like "mm", or "" for none')
    if not (isinstance(limits, tuple | list) and len(limits) == 2):
        raise LGrowError(f"the limits are {shown(limits)}. Give both, as in (0, 100).")
    low, high = (number("a limit", each) for each in limits)
    if not low < high or (whole and not (low.is_integer() and high.is_integer())):
        ends = "whole numbers" if whole else "numbers"
        raise LGrowError(f"the limits are {shown(limits)}. Give two {ends}, the lower first.")
    return unit, low, high, bool(whole)


def _varied(default: object, cv: float) -> object:
    return {"mean": default, "cv": cv} if cv else default


def Number(
    key: str,
    default: float,
    unit: str,
    limits: tuple[float, float],
    meaning: str,
    *,
    whole: bool = False,
    cv: float = 0,
) -> Declaration:
    """One number. `cv` is its standard deviation between individuals, as a share of the mean."""
    key, meaning = _named(key, meaning)
    parameter = declarations.Number(key, meaning, *_ranged(unit, limits, whole))
    return Declaration(parameter, _varied(default, cv), caller())


def Row(
    key: str,
    default: Sequence[float],
    unit: str,
    limits: tuple[float, float],
    meaning: str,
    *,
    whole: bool = False,
    cv: float = 0,
) -> Declaration:
    """A number for each node from 0, which a rule reads with `.at(node)`. The last one repeats."""
    key, meaning = _named(key, meaning)
    parameter = declarations.Row(key, meaning, *_ranged(unit, limits, whole))
    return Declaration(parameter, _varied(default, cv), caller())


def Switch(key: str, default: bool, meaning: str) -> Declaration:
    """On or off."""
    return Declaration(declarations.Switch(*_named(key, meaning)), default, caller())


def Choice(key: str, default: str, words: Sequence[str], meaning: str) -> Declaration:
    """One of a few words."""
    if not isinstance(words, tuple | list) or not 2 <= len(words) == len(set(words)) <= 100:
        raise LGrowError(f"the words are {shown(words)}. Give 2 to 100 in brackets, each once.")
    checked = tuple(text("a word", word, _WORD, f"up to 24 {_WORDS}") for word in words)
    return Declaration(declarations.Choice(*_named(key, meaning), checked), default, caller())


def Colour(key: str, default: str, meaning: str) -> Declaration:
    """An sRGB colour, as `#rrggbb`."""
    return Declaration(declarations.Colour(*_named(key, meaning)), default, caller())


def _completed(given: Iterable[Declaration], days: int, place: Place) -> list[Declaration]:
    """With those that every species has, and with each group's together."""
    run = declarations.Number("plant.days", "Length of the run", "days", 1, MAX_DAYS, whole=True)
    ground = declarations.Colour("colour.ground", "The ground, in the flat look")
    found, usual = {run.key: Declaration(run, days, place)}, Declaration(ground, _GROUND, place)
    for each in given:
        if not isinstance(each, Declaration):
            raise LGrowError(
                f"{shown(each)} is not a parameter. Give a Number, Row, Switch, Choice or Colour."
            )
        if (key := each.parameter.key) in (run.key, ground.key):
            mend = "Give Species its days." if key == run.key else "A preset may change it."
            raise LGrowError(
                f"every species has {key}, so leave out line {each.place.line}. {mend}"
            )
        if (first := found.setdefault(key, each)) is not each:
            lines = f"lines {first.place.line} and {each.place.line}"
            raise LGrowError(f"{key} is declared on {lines}. Keep one.")
        if len(found) > MAX_PARAMETERS:
            raise LGrowError(f"there are over {MAX_PARAMETERS} parameters. Make rows of some.")
    groups: dict[str, list[Declaration]] = {}
    for each in (*found.values(), usual):
        groups.setdefault(each.parameter.key.partition(".")[0], []).append(each)
    return [each for group in groups.values() for each in group]


class Species:
    """A model of your own, for `add_species`. Its defaults make a preset of the same name."""

    def __init__(
        self,
        name: str,
        axiom: Module,
        parameters: Iterable[Declaration] = (),
        *,
        days: int = 60,
        title: str = "",
        description: str = "",
        source: str = "",
        basis: str = "estimated",
        spacing: tuple[float, float] = (500, 250),
    ) -> None:
        form = "up to 40 lower-case letters, digits and hyphens, beginning with a letter"
        self.name = text("the species' name", name, r"[a-z][a-z0-9-]{0,39}", form)
        if not isinstance(axiom, Module):
            raise LGrowError(f"the axiom is {shown(axiom)}. Give a call of a rule, as in apex(1).")
        if not isinstance(parameters, Iterable):
            raise LGrowError("the parameters are not a list. Put them in [brackets].")
        if not (isinstance(spacing, tuple | list) and len(spacing) == 2):
            raise LGrowError(f"spacing is {shown(spacing)}. Give mm between rows and within them.")
        self._place = place = caller()
        self._declarations = _completed(parameters, days, place)
        self._headings = {
            "title": title or name.replace("-", " ").capitalize(),
            "description": description or "A species of your own",
            "source": source or "The species' own defaults",
            "basis": basis,
        }
        declared = tuple(each.parameter for each in self._declarations)
        self._model = preset.Species(
            name,
            declared,
            partial(proofread, axiom, place, dict.fromkeys(each.key for each in declared)),
            size_advice=f"Look in {axiom.place.file} for a rule that draws without end.",
            spacing=(
                number("spacing", spacing[0], 1, MOST),
                number("spacing", spacing[1], 1, MOST),
            ),
            fitting=preset.FitDefaults(first=("*",)),
            citation=str(source) or f"{self._headings['title']}, a species of your own",
        )


def unpacked(species: Species) -> tuple[preset.Species, list[Declaration], dict[str, str], Place]:
    """The engine's model, its defaults, the headings of their preset, and where it was declared."""
    return species._model, species._declarations, species._headings, species._place
