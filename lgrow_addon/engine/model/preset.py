"""A preset: a set of values for a species."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..base.argument_types import check_types
from ..base.errors import LGrowError
from ..parameters.variation import Distribution
from .species import Species

if TYPE_CHECKING:
    from ..digitised.model import Tracing

BASES = ("measured", "published", "estimated")
MAX_SEED = 2**31 - 1


@dataclass(frozen=True)
class Provenance:
    """Where a group of values comes from."""

    source: str
    basis: str  # one of BASES


@check_types
@dataclass(frozen=True)
class Preset:
    """Checked values for every parameter of one species."""

    name: str
    species: Species = field(repr=False)
    title: str
    description: str
    estimated: bool  # whether the plant as a whole is an estimate
    values: Mapping[str, Any] = field(repr=False)
    provenance: Mapping[str, Provenance] = field(repr=False)  # by group
    # Where the user gave a value, by key or key.row. Shipped values are not listed.
    places: Mapping[str, str] = field(default_factory=dict, repr=False, compare=False)
    # The parameters that are distributions. `values` holds their means.
    distributions: Mapping[str, Distribution] = field(default_factory=dict, repr=False)
    # A plant from an MTG or RSML file has its points, and no rules.
    tracing: "Tracing | None" = field(default=None, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False, compare=False)  # from reading it

    def __repr__(self) -> str:
        return f"<Preset {self.name}: {self.legend}>"

    def _repr_html_(self) -> str:
        """The table that a notebook shows."""
        from html import escape  # which only a notebook needs

        groups = {
            basis: ", ".join(name for name, each in self.provenance.items() if each.basis == basis)
            for basis in BASES
        }
        rows = {"Preset": self.name, "Title": self.legend, "Description": self.description}
        rows["Days"] = str(self.values["plant.days"])
        if not self.tracing:
            rows |= {"Species": self.species.name, "Model": self.species.citation}
            rows["Parameters"] = f"{len(self.values)}, in .values"
            rows |= {basis.capitalize(): names for basis, names in groups.items()}
        left = 'style="text-align: left"'
        cells = (
            f"<tr><th {left}>{name}</th><td {left}>{escape(text)}</td></tr>"
            for name, text in rows.items()
            if text
        )
        return f"<table>{''.join(cells)}</table>"

    @property
    def caveat(self) -> str:
        """What a picture must say under the plant's name, in brackets, if anything."""
        notes = ["estimated"] if self.estimated else []
        if self.tracing and self.tracing.caveat:
            notes.append(self.tracing.caveat)
        return f"({', '.join(notes)})" if notes else ""

    @property
    def legend(self) -> str:
        """The name under which the plant is shown. An estimate says so."""
        return f"{self.title} {self.caveat}".rstrip()

    def require_model(self, purpose: str) -> None:
        """Refuse a traced plant, for what only a model can do."""
        if self.tracing:
            raise LGrowError(
                f"{self.name} was read from an MTG or RSML file and has no parameters, so it "
                f"cannot be {purpose}. Choose a plant that grows from a preset."
            )


def check_seed(seed: int | None) -> None:
    """Refuse a seed that a .blend file could not hold."""
    if seed is not None and not 0 <= seed <= MAX_SEED:
        raise LGrowError(f"seed {seed} is not allowed. Give a whole number from 0 to {MAX_SEED}.")
