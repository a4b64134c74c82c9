"""A species: an axiom, the parameters that its rules read, and what else LGrow needs to know."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any, NoReturn

from ..base.checks import MAX_NUMBER, Place, caller, number, shown, text
from ..base.errors import LGrowError
from ..base.organ_kinds import MAX_OWN_KINDS, Kind, distinct_kinds
from ..lsystem.derivation import Module, Rule
from ..parameters.declarations import Colour, Number, Parameter
from ..plant.tables import Plant
from ..trees.skeleton import Skeleton

MAX_DAYS, MAX_PARAMETERS = 3650, 500
# Every species has these three, and gets any that it does not declare itself.
DAYS = Number("plant.days", "Length of the run", "days", 1, 1000, whole=True)
ROLL = Number("plant.roll", "Turn of the whole plant, from +X toward +Y", "degrees", -360, 360)
GROUND = Colour("colour.ground", "The ground, in the flat look")


@dataclass(frozen=True, kw_only=True)
class LeafAppearance:
    """What a photograph shows of a species' leaves, beyond their shape and colour."""

    parallel: bool = False  # whether the veins run beside the midrib, or branch from it
    veins: float = 7  # on each side of the midrib
    contrast: float = 0.5  # how much paler those are, from 0 to 1
    midrib: float = 0.012  # its width at the base, as a share of the leaf's length
    roughness: float = 0.5  # from 0, a mirror, to 1

    def __post_init__(self) -> None:
        number("veins", self.veins, 0, 100)
        for name in ("contrast", "midrib", "roughness"):
            number(name, getattr(self, name), 0, 1)


@dataclass(frozen=True)
class MtgFeature:
    """A feature of an MTG that holds a model's data, and the parameter of each of its values."""

    name: str
    keys: tuple[str, ...]  # rows by axis, or tables by axis and node
    _: KW_ONLY
    parts: tuple[str, ...] = ()  # what its values are called, where it has several
    alone: str = ""  # the parameter that a single value is for. Otherwise any not given are 0.
    counts: bool = False  # whether it is the number of an axis's metamers that have data


def _listed(what: str, values: Any) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise LGrowError(f"the {what} are not a list. Put them in [brackets].")
    return list(values)


def _by_key(parameters: Iterable[Parameter | Sequence[Parameter]]) -> dict[str, Parameter]:
    """A declaration such as `Timeline` stands for several parameters."""
    found: dict[str, Parameter] = {}
    for given in _listed("parameters", parameters):
        for each in given if isinstance(given, tuple) else [given]:
            if not isinstance(each, Parameter):
                raise LGrowError(
                    f"{shown(each)} is not a parameter. Give a Number, a Row, a Colour or the like."
                )
            if (first := found.setdefault(each.key, each)) is not each:
                lines = f"lines {first.place.line} and {each.place.line}"
                raise LGrowError(f"{each.key} is declared on {lines}. Keep one.")
    if len(found) > MAX_PARAMETERS:
        raise LGrowError(f"there are over {MAX_PARAMETERS} parameters. Make rows of some.")
    return found


def _completed(declared: dict[str, Parameter]) -> dict[str, Parameter]:
    """With those that every species has, and with each group's together."""
    days = declared.get(DAYS.key, DAYS)
    if not (type(days) is Number and days.whole and days.low >= 1 and days.high <= MAX_DAYS):
        raise LGrowError(f"{DAYS.key} must be a whole Number, with limits from 1 to {MAX_DAYS}.")
    if not isinstance(declared.get(GROUND.key, GROUND), Colour):
        raise LGrowError(f"{GROUND.key} must be a Colour.")
    every = {DAYS.key: days, **declared}
    every |= {usual.key: usual for usual in (ROLL, GROUND) if usual.key not in declared}
    groups = list(dict.fromkeys(key.partition(".")[0] for key in every))
    return dict(sorted(every.items(), key=lambda item: groups.index(item[0].partition(".")[0])))


@dataclass(eq=False)
class Species:
    """A model. docs/reference/rules.md gives the meaning of each argument."""

    name: str
    axiom: Module
    parameters: Iterable[Parameter | Sequence[Parameter]] = ()
    _: KW_ONLY
    days: int | None = None
    title: str = ""
    description: str = ""
    source: str = ""
    basis: str = "estimated"
    spacing: tuple[float, float] = (500, 250)  # mm between a plot's rows, and within them
    kinds: Sequence[Kind] = ()
    leaves: LeafAppearance = field(default_factory=LeafAppearance)
    preset: str = ""  # a shipped one, which gives the values that have no default
    # Runs on the developed plant, for what has a memory. It is given the values, as `p.group.name`.
    process: Callable[[Plant, Any], Plant] | None = None
    signals: Mapping[str, str] = field(default_factory=dict)  # that it may record, with meanings
    tree: Callable[[Skeleton, Any], Plant] | None = None  # makes a plant of growth units
    # Patterns like `leaf.*`. A fit that is given no parameter tries the first ones first, and
    # prefers them. A choice or a whole number is tried only if it is among them.
    fit_first: Sequence[str] = ("*",)
    fit_never: Sequence[str] = ()
    vary_in_datasets: Sequence[str] = ()  # keys that were published as one plant's values
    size_advice: str = ""  # which parameters to change when the plant is too big
    mtg_features: Sequence[MtgFeature] = ()
    # Parameters that are newer than some stored presets, each with the value that changes nothing.
    legacy_defaults: Mapping[str, object] = field(default_factory=dict)

    declared: dict[str, Parameter] = field(init=False, repr=False)  # by key
    place: Place = field(init=False, repr=False)
    replaced: dict[Rule[...], Rule[...]] = field(init=False, repr=False)
    added: dict[Rule[...], tuple[Rule[...], ...]] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        form = "up to 40 lower-case letters, digits and hyphens, beginning with a letter"
        text("the species' name", self.name, r"[a-z][a-z0-9-]{0,39}", form)
        if not isinstance(self.axiom, Module):
            raise LGrowError(
                f"the axiom is {shown(self.axiom)}. Give a call of a rule, as in apex(1)."
            )
        self.declared = _completed(_by_key(self.parameters))
        self.parameters = tuple(self.declared.values())
        self.place, self.replaced, self.added = caller(), {}, {}
        self.title = self.title or self.name.replace("-", " ").capitalize()
        if self.declared[ROLL.key] is ROLL:
            self.legacy_defaults = {**self.legacy_defaults, ROLL.key: 0}
        self._check_settings()

    def _check_settings(self) -> None:
        if not (isinstance(self.spacing, tuple | list) and len(self.spacing) == 2):
            raise LGrowError(
                f"spacing is {shown(self.spacing)}. Give mm between rows and within them."
            )
        for mm in self.spacing:
            number("spacing", mm, 1, MAX_NUMBER)
        self.kinds = tuple(_listed("kinds", self.kinds))
        for kind in self.kinds:
            if not isinstance(kind, Kind):
                raise LGrowError(f'{shown(kind)} is not a Kind. Give Kind("sheath", "petiole").')
        if not len(distinct_kinds(self.kinds)) == len(self.kinds) <= MAX_OWN_KINDS:
            raise LGrowError(f"give up to {MAX_OWN_KINDS} kinds, each with a name of its own.")
        if not isinstance(self.leaves, LeafAppearance):
            raise LGrowError(f"leaves is {shown(self.leaves)}. Give a LeafAppearance(...).")
        self.fit_first = _listed("patterns of fit_first", self.fit_first)
        self.fit_never = _listed("patterns of fit_never", self.fit_never)
        self.vary_in_datasets = _listed("keys of vary_in_datasets", self.vary_in_datasets)
        for key in (*self.vary_in_datasets, *self.legacy_defaults):
            if key not in self.declared:
                raise LGrowError(f"{shown(key)} is not among the parameters. Declare it.")
        for name in self.signals:
            text("a signal's name", name, r"[A-Za-z]\w{0,23}", "up to 24 letters and digits")

    @property
    def citation(self) -> str:
        """Where the model is described."""
        return str(self.source) or f"{self.title}, a species of your own"

    def extend(
        self,
        name: str,
        parameters: Iterable[Parameter | Sequence[Parameter]] = (),
        *,
        replace: Mapping[Rule[...], Rule[...]] | None = None,
        add: Mapping[Rule[...], Rule[...]] | None = None,
        kinds: Sequence[Kind] = (),
        **settings: Any,
    ) -> "Species":
        """A species like this one, with more parameters and kinds, and with some rules changed.

        `replace` maps its rules to those that fire in their place, and `add` to those that fire
        with them. `settings` are any other arguments of `Species`.
        """
        replaced, added = self._checked_rules("replace", replace), self._checked_rules("add", add)
        headings: dict[str, Any] = {"title": "", "description": "", "basis": "estimated"}
        headings["source"] = self.source and f"After {self.source}"
        new = dataclasses.replace(
            self,
            name=name,
            parameters=(self.declared | _by_key(parameters)).values(),
            kinds=(*self.kinds, *_listed("kinds", kinds)),
            **(headings | settings),
        )
        new.replaced = self.replaced | replaced
        new.added = self.added | {old: (*self.added.get(old, ()), added[old]) for old in added}
        return new

    def _checked_rules(self, what: str, rules: Any) -> dict[Rule[...], Rule[...]]:
        pairs = rules.items() if isinstance(rules, Mapping) else [(rules,)] if rules else []
        for each in (each for pair in pairs for each in pair):
            if not isinstance(each, Rule) or not isinstance(rules, Mapping):
                raise LGrowError(
                    f"{what} is given {shown(each)}. Give rules, as in {what}={{their_rule: "
                    "your_rule}, and put @rule above yours."
                )
        for old in rules or ():
            folder = Path(old.place.file).parent
            if old.place.shipped and folder != Path(self.axiom.rule.place.file).parent:
                raise LGrowError(
                    f"{old.name} is a rule of {folder.name}, which {self.name} never fires. "
                    "Name one of its own."
                )
        return dict(rules or {})


def _no_rules(*_: object) -> NoReturn:
    raise LGrowError("this plant has no rules to grow by.")


def without_rules(name: str, parameters: Iterable[Parameter] = ()) -> Species:
    """What stands in the preset of a traced plant, or of one whose species is missing."""
    species = Species("none", Rule(_no_rules)())
    species.name, species.legacy_defaults = name, {}
    species.declared = {each.key: each for each in parameters}
    return species
