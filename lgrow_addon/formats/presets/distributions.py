"""Distributions as presets write them, such as `{ mean = 3, sd = 0.5, per = "organ" }`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ...engine.base.errors import suggest
from ...engine.parameters.declarations import BadValueError, Choice, Number, Numeric, Parameter
from ...engine.parameters.variation import SCOPES, Distribution

WAYS = ("sd", "cv", "between", "one_of")
WORDS = ("mean", *WAYS, "per")
MAX_CHOICES = 100
_SCOPE = Choice("per", "", SCOPES)
_CV = Number("cv", "", "", 0, 1)
# The timeline and the ground belong to the picture, and not to an individual.
FIXED = ("plant.days", "colour.ground")


def is_distribution(value: object) -> bool:
    """Whether a value is written as a distribution, and not as a table's rows."""
    return isinstance(value, Mapping) and any(word in value for word in WORDS)


def _items(value: object, least: int, most: int, form: str) -> list[object]:
    if not (isinstance(value, list | tuple) and least <= len(value) <= most):
        raise BadValueError(f"give {form}.")
    return list(value)


def _way(parameter: Parameter, word: str, value: object, mean: Any) -> tuple[Any, Distribution]:
    if word == "one_of":
        items = _items(value, 1, MAX_CHOICES, f"1 to {MAX_CHOICES} values in [brackets]")
        one_of = tuple(map(parameter.check, items))
        return one_of[0], Distribution(one_of=one_of)
    if not isinstance(parameter, Numeric):
        raise BadValueError("this is not a number. List its values in one_of.")
    if word == "cv":
        return mean, Distribution(cv=_CV.check(value))
    if word == "sd":
        widest = parameter.high - parameter.low
        return mean, Distribution(sd=Number("sd", "", parameter.unit, 0, widest).check(value))
    end = Number("between", "", parameter.unit, parameter.low, parameter.high, parameter.whole)
    low, high = sorted(map(end.check, _items(value, 2, 2, "the two ends, as [low, high]")))
    middle = parameter.mapped(parameter.check(low), lambda _: (low + high) / 2)
    return middle, Distribution(between=(low, high))


def read_distribution(
    parameter: Parameter, given: Mapping[str, object], mean: Any, distribution: Distribution | None
) -> tuple[Any, Distribution | None]:
    """The mean and the distribution that result. What is not `given` stays as it was."""
    if parameter.key in FIXED:
        raise BadValueError(f"it cannot vary. Give {parameter.allowed()}.")
    for word in given:
        if word not in WORDS:
            raise BadValueError(f"a distribution has no {word}. {suggest(str(word), WORDS)}")
    ways = [word for word in WAYS if word in given]
    if len(ways) > 1:
        raise BadValueError(f"both {ways[0]} and {ways[1]} are given. Keep one.")
    if "mean" in given and {"between", "one_of"} & {*ways}:
        raise BadValueError(f"{ways[0]} has a mean of its own. Leave out mean.")

    word, per = "mean", distribution.per if distribution else SCOPES[0]
    try:
        if word in given:
            mean = parameter.check(given[word])
            distribution = None if distribution and distribution.sets_mean else distribution
        for word in ways:
            mean, distribution = _way(parameter, word, given[word], mean)
        word = "per"  # an error names the word that was being read
        if word in given:
            per = _SCOPE.check(given[word])
    except BadValueError as bad:
        raise BadValueError(bad.cause, f".{word}{bad.within}") from None
    if mean is None:
        raise BadValueError("the distribution has no mean. Give one.")
    if "per" in given and not distribution:
        raise BadValueError(f"per needs something that varies. Add one of {', '.join(WAYS)}.")
    return mean, None if distribution in (None, Distribution()) else replace(distribution, per=per)


def distribution_table(mean: Any, distribution: Distribution) -> dict[str, Any]:
    """What `read_distribution` reads."""
    way = next(word for word in WAYS if getattr(distribution, word))
    centre = {} if distribution.sets_mean else {"mean": mean}
    return {**centre, way: getattr(distribution, way), "per": distribution.per}


def written_value(mean: Any, distribution: Distribution | None) -> Any:
    """A parameter as a file holds it: its distribution's table, or else its plain value."""
    return distribution_table(mean, distribution) if distribution else mean
