"""A set's recipe, and what follows from it, the seed and an image's number alone."""

import hashlib
import math
from dataclasses import dataclass, field
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ..base.organ_kinds import WHOLE_LEAF, WHOLE_LEAF_NUMBER, Kind, kind_numbers
from ..model.plots import Plot
from ..model.preset import MAX_SEED, Preset
from .conditions import Conditions

SPLITS = ("train", "val", "test")
TOP, SIDE = "top", "side"
_FIRST_SHARE = 0.25  # of a run, before which a seedling is little more than its seed
_GOLDEN = (math.sqrt(5) - 1) / 2


class Subject(NamedTuple):
    """A plant, or a plot of it."""

    preset: Preset
    plot: Plot | None = None


@dataclass(frozen=True)
class Background:
    """One of the user's pictures."""

    name: str
    sha256: str
    view: str  # the only one that it serves, or nothing
    path: str = field(compare=False)


@dataclass(frozen=True)
class Recipe:
    """All that decides a set's images. docs/image-sets.md gives the meanings."""

    subjects: tuple[Subject, ...]
    seed: int
    size: tuple[int, int]
    views: tuple[str, ...]
    days: tuple[float, ...]  # the same for all individuals; or else none, and the next two count
    ages: tuple[float, float] | None
    series: int
    look: str
    ground: str | None
    whole: tuple[str, ...]
    hide: tuple[str, ...]
    splits: tuple[float, ...]  # shares, which add up to 1
    backgrounds: tuple[Background, ...]
    conditions: Conditions

    @property
    def images_each(self) -> int:
        """How many images there are of an individual."""
        return len(self.views) * (len(self.days) or self.series)

    @property
    def own_kinds(self) -> list[Kind]:
        """The kinds of organ that its species declare."""
        return [kind for each in self.subjects for kind in each.preset.species.kinds]

    @property
    def categories(self) -> dict[str, int]:
        """The number of each kind and of a whole leaf, rising. 0 is all that is not plant."""
        numbers = kind_numbers(self.own_kinds) | {WHOLE_LEAF: WHOLE_LEAF_NUMBER}
        return dict(sorted(numbers.items(), key=itemgetter(1)))

    def ages_of(self, preset: Preset) -> tuple[float, float]:
        """The first and last days on which a preset is shown."""
        last = preset.values["plant.days"]
        return self.ages or (_FIRST_SHARE * last, last)


@dataclass(frozen=True)
class ImageSpec:
    """One image."""

    number: int
    individual: int
    subject: Subject
    seed: int  # the plant's, or that of a plot's first individual
    split: str
    days: tuple[float, ...]  # all on which this individual is shown
    step: int  # an index into those
    view: str
    background: Background | None

    @property
    def day(self) -> float:
        """The plant's age."""
        return self.days[self.step]


def stable_hash(*words: object) -> int:
    """A number of 48 bits that is the same for the same words, on any machine."""
    return int.from_bytes(hashlib.blake2b(repr(words).encode(), digest_size=6).digest())


def facing(view: str) -> str:
    """Whether a view is from the side or from the top."""
    return TOP if view == TOP else SIDE


def turn_of(view: str) -> float:
    """The degrees by which a view such as `side90` lies further round the plant."""
    return float(view.removeprefix(facing(view)) or 0)


def _split(recipe: Recipe, individual: int) -> str:
    """Steps of the golden ratio give any run of individuals nearly the shares asked for."""
    turn, subject = divmod(individual, len(recipe.subjects))
    place = (turn * _GOLDEN + subject / len(recipe.subjects)) % 1
    return SPLITS[int(np.cumsum(recipe.splits[:-1]).searchsorted(place, "right"))]


def _days(recipe: Recipe, preset: Preset, individual: int) -> tuple[float, ...]:
    first, last = recipe.ages_of(preset)
    phase = stable_hash(recipe.seed, individual, "day") / 2**48  # from 0 to 1
    shares = (np.arange(recipe.series) + phase) / recipe.series
    return tuple((first + shares * (last - first)).round(3).clip(first, last).tolist())


def image_spec_of(recipe: Recipe, number: int) -> ImageSpec:
    """An individual's images follow one another, day by day, and on each day view by view."""
    individual, within = divmod(number, recipe.images_each)
    step, view = within // len(recipe.views), recipe.views[within % len(recipe.views)]
    subject = recipe.subjects[individual % len(recipe.subjects)]
    # No two individuals share a seed, nor do the plants of two plots.
    stride = max(each.plot.individuals if each.plot else 1 for each in recipe.subjects)
    seed = (stable_hash(recipe.seed) + individual * stride) % (MAX_SEED + 1)
    days = recipe.days or _days(recipe, subject.preset, individual)
    pictures = [each for each in recipe.backgrounds if each.view in ("", facing(view))]
    background = pictures[stable_hash(seed, facing(view)) % len(pictures)] if pictures else None
    split = _split(recipe, individual)
    return ImageSpec(number, individual, subject, seed, split, days, step, view, background)
