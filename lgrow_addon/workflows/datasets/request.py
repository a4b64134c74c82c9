"""From what a user asks for to a checked recipe."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from ...engine.base.errors import LGrowError, suggest
from ...engine.datasets.conditions import GROUPS, USUAL, Conditions
from ...engine.datasets.instances import WHOLES
from ...engine.datasets.recipe import SIDE, SPLITS, TOP, Background, Recipe, Subject, facing
from ...engine.display.false_colours import check_hidden
from ...engine.model.plots import for_species
from ...engine.model.preset import MAX_SEED, Preset, Provenance
from ...engine.parameters.declarations import BadValueError, Number
from ...engine.parameters.variation import Distribution
from ...formats.constants import MAX_NOTE
from ...formats.presets.edits import assign, with_changes
from ...formats.text.toml_file import tidy_key

LOOKS, GROUNDS = ("photo", "flat"), ("pot", "soil", "none")
SIZE, SHARES, VARIATION = (512, 512), (80, 10, 10), 0.1
SIDES = (16, 4096)
MAX_IMAGES, MAX_SERIES, MAX_PLANTS, MAX_SUBJECTS = 1_000_000, 1_000, 1_000, 100


def check_number(name: str, value: object, low: float, high: float, *, whole: bool = False) -> Any:
    """A number within limits, or an error that gives its name."""
    try:
        return Number(name, "", "", low, high, whole).check(value)
    except BadValueError:
        kind = "a whole number" if whole else "a number"
        cause = f"{value!r:.40} is not allowed. Give {kind} from {low:,} to {high:,}."
        raise LGrowError(f"{name}: {cause}") from None


def as_list(values: Any) -> list[Any]:
    """Several values, or one that stands for a list of it."""
    several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if several else [values]


def _exactly(name: str, values: object, length: int, form: str) -> list[Any]:
    if len(items := as_list(values)) != length:
        raise LGrowError(f"{name}: give {form}.")
    return items


def check_word(name: str, given: object, known: Sequence[str]) -> str:
    """One of a few words, in any letter case."""
    if (tidy := str(given).strip().lower()) not in known:
        raise LGrowError(f"{name}: {given!r:.40} is unknown. {suggest(tidy, known)}")
    return tidy


def _view(given: object) -> str:
    if turned := re.fullmatch(rf"{SIDE}(\d{{1,3}})", str(given).strip().lower(), re.ASCII):
        return f"{SIDE}{int(turned[1]) % 360 or ''}"
    return check_word("view", given, (SIDE, TOP, f"{SIDE}90"))


def add_variation(preset: Preset, variation: float = VARIATION) -> Preset:
    """A preset in which what was published for one plant differs between individuals."""
    cv = check_number("variation", variation, 0, 0.5)
    varying = preset.species.vary_in_datasets if cv else ()
    keys = [key for key in varying if key not in preset.distributions]
    provenance = dict(preset.provenance)
    for group in {key.partition(".")[0] for key in keys}:
        source = f"An estimated spread about: {provenance[group].source}"
        provenance[group] = Provenance(source[:MAX_NOTE], "estimated")
    distributions = {**preset.distributions, **dict.fromkeys(keys, Distribution(cv=cv))}
    return replace(preset, distributions=distributions, provenance=provenance)


def is_condition(key: str) -> bool:
    """Whether a key is of the camera, the light or the chamber, and not of the plant."""
    return tidy_key(key).partition(".")[0] in GROUPS


def split_changes(changes: Mapping[str, object]) -> tuple[dict[str, object], dict[str, object]]:
    """The changes to the conditions, and those to the plants."""
    of_conditions = {key: value for key, value in changes.items() if is_condition(key)}
    return of_conditions, {key: value for key, value in changes.items() if key not in of_conditions}


def conditions_with(
    conditions: Conditions, changes: Mapping[str, object], place: str
) -> Conditions:
    """Change values or distributions, as in a preset."""
    values, distributions = dict(conditions.values), dict(conditions.distributions)
    for key, value in changes.items():
        assign(conditions, values, distributions, tidy_key(key), value, place)
        if any(distribution.per != "plant" for distribution in distributions.values()):
            raise LGrowError(f"{place}: {key} is drawn once for each individual. Leave out per.")
    return Conditions(values, distributions)


def _subjects(given: Sequence[Subject], ground: str | None) -> tuple[Subject, ...]:
    """Each with a name of its own, which also names its file."""
    if not 1 <= len(given) <= MAX_SUBJECTS:
        raise LGrowError(f"a set has 1 to {MAX_SUBJECTS} presets, and {len(given)} were given.")
    subjects: dict[str, Subject] = {}
    for preset, plot in given:
        preset.require_model("varied for a set of images")
        if plot and (plants := plot.rows * plot.plants_per_row) > MAX_PLANTS:
            raise LGrowError(
                f"plot: {plants:,} plants are over the limit of {MAX_PLANTS:,} in a labelled "
                "image. Give fewer or shorter rows."
            )
        if plot and plot.jitter is None and ground == "pot":  # pots are set out, and not sown
            plot = replace(plot, jitter=0)
        stem = re.sub(r"[^\w-]+", "_", preset.name).lstrip("-")[:60] or "plant"
        names = (stem if index == 1 else f"{stem}-{index}" for index in count(1))
        name = next(name for name in names if name.lower() not in subjects)
        plot = plot and for_species(plot, preset)
        subjects[name.lower()] = Subject(replace(preset, name=name), plot)
    return tuple(subjects.values())


def _side(pixels: object) -> int:
    return check_number("size", pixels, *SIDES, whole=True)


def _ages(ages: object) -> tuple[float, float]:
    ends = _exactly("ages", ages, 2, "the first and the last day, as in 10 and 27")
    first, last = sorted(check_number("ages", end, 0, 100_000) for end in ends)
    return first, last


def _shares(splits: object) -> tuple[float, ...]:
    given = as_list(splits)
    if not 1 <= len(given) <= len(SPLITS):
        raise LGrowError("splits: give the shares of train, val and test, as in 80, 10 and 10.")
    shares = np.array([check_number("splits", each, 0, MAX_IMAGES) for each in given])
    if not shares.any():
        raise LGrowError("splits: all the shares are 0. Give them as in 80, 10 and 10.")
    total = round(shares.sum(), 7) or shares.sum()  # so that stored shares stay as they are
    return tuple(np.pad(shares / total, (0, len(SPLITS) - len(shares))).round(9).tolist())


def _check_together(recipe: Recipe) -> Recipe:
    """Refuse settings that do not go together."""
    if recipe.days and (recipe.ages or recipe.series > 1):
        raise LGrowError(
            "days lists the days on which every plant is shown, so ages and series would have "
            "no effect. Give one or the other."
        )
    if recipe.series > 1 and recipe.ages and recipe.ages[0] == recipe.ages[1]:
        raise LGrowError("ages: a series needs more than one day. Give a later last day.")
    for preset, _ in recipe.subjects:
        latest, last = max(recipe.days or recipe.ages_of(preset)), preset.values["plant.days"]
        if latest > last:
            raise LGrowError(
                f"{preset.name}: day {latest:g} is past the end of its run, on day {last}. "
                "Ask for earlier days, or raise plant.days."
            )
    served = {each.view for each in recipe.backgrounds}
    if served and "" not in served and (unserved := set(map(facing, recipe.views)) - served):
        view = unserved.pop()
        raise LGrowError(
            f"backgrounds: all are named for the {served.pop()} view, and none serves the {view} "
            f"view. Add one with {view} in its name, or leave that view out."
        )
    conditions = recipe.conditions
    given = {*conditions.distributions, *(key for key, value in conditions.values.items() if value)}
    if "camera.height" in given and "camera.distance" not in given:
        raise LGrowError("camera.height counts only at a fixed distance. Give camera.distance.")
    return recipe


def recipe_for(
    subjects: Sequence[Subject],
    *,
    seed: object = 0,
    size: object = SIZE,
    views: object = (SIDE, TOP),
    days: object = None,
    ages: object = None,
    series: object = 1,
    look: object = LOOKS[0],
    ground: object = None,
    whole: object = (),
    hide: object = (),
    splits: object = SHARES,
    backgrounds: Sequence[Background] = (),
    conditions: Conditions = USUAL,
) -> Recipe:
    """Check every setting, and put it in the one form that a recipe has for it."""
    width, height = _exactly("size", size, 2, "a width and a height in pixels")
    if not (seen := tuple(dict.fromkeys(map(_view, as_list(views))))):
        raise LGrowError("view: none was given. Give side, top or both.")
    dated = () if days is None else {check_number("day", day, 0, 100_000) for day in as_list(days)}
    if len(dated) > MAX_SERIES:
        raise LGrowError(f"{len(dated):,} days are over the limit of {MAX_SERIES:,}. Give fewer.")
    hidden = sorted({str(kind).strip().lower() for kind in as_list(hide)})
    plurals = {"leaves": "leaf", "flowers": "flower"}
    wholes = {check_word("whole", plurals.get(str(each), each), WHOLES) for each in as_list(whole)}
    ground_kind = None if ground is None else check_word("ground", ground, GROUNDS)
    recipe = Recipe(
        _subjects(subjects, ground_kind),
        check_number("seed", seed or 0, 0, MAX_SEED, whole=True),
        (_side(width), _side(height)),
        seen,
        tuple(sorted(dated)),
        None if ages is None else _ages(ages),
        check_number("series", series, 1, MAX_SERIES, whole=True),
        check_word("look", look, LOOKS),
        ground_kind,
        tuple(sorted(wholes)),
        tuple(hidden),
        _shares(splits),
        tuple(backgrounds),
        conditions,
    )
    check_hidden(hidden, recipe.own_kinds)
    return _check_together(recipe)


def change_recipe(recipe: Recipe, changes: Mapping[str, object], ages: object = None) -> Recipe:
    """A recipe with other distributions. Its images keep their individuals, views and splits."""
    of_conditions, of_plants = split_changes(changes)
    subjects = tuple(
        each._replace(preset=with_changes(each.preset, of_plants, each.preset.name))
        for each in recipe.subjects
    )
    conditions = conditions_with(recipe.conditions, of_conditions, "changes")
    span = recipe.ages if ages is None else _ages(ages)
    return _check_together(replace(recipe, subjects=subjects, conditions=conditions, ages=span))


def warnings_for(recipe: Recipe) -> list[str]:
    """Warnings for the user."""
    presets = [each.preset for each in recipe.subjects]
    warnings = [warning for preset in presets for warning in preset.warnings]
    alike = "has no distribution, so its individuals may be alike in all splits."
    return warnings + [f"{preset.name} {alike}" for preset in presets if not preset.distributions]
