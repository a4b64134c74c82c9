"""Autoregulation of nodulation: primordia send Q up, and the leaves send the inhibitor SDI down.

Text S2 gives the transport. The laws here are assumptions, and docs/species/soybean.md lists them.
"""

from typing import Any

import numpy as np

from ... import rules as lg
from ...rules.measured import Tables, TimeSeries
from ...rules.signals import Plant, Simulation, Substance

Q, SDI = "Q", "SDI"
SIGNALS = {Q: "The signal that rises from nodule primordia", SDI: "The shoot-derived inhibitor"}
THRESHOLD = 1.0  # a day's flow of SDI, which is the unit of both substances


def dry_weight(tables: Tables, leaf: str) -> TimeSeries:
    """A row of Table 13. The paper spares the cotyledons the clean-up, as they do lose weight."""
    return tables.series("leaf.dry_weight", leaf, may_fall=leaf.startswith("m1_"))


def review_signals(here: lg.Here, tables: Tables) -> None:
    """Report the weights' clean-up, or settings that have no effect, while a rule still can."""
    if here.p.signal.enabled:
        if here.p.plant.parts != "whole":
            raise lg.LGrowError(
                "signals need both the roots and the shoot. "
                "Set plant.parts=whole, or signal.enabled=false."
            )
        for leaf in tables.rows("leaf.dry_weight"):
            dry_weight(tables, leaf)
    else:
        settings = (f"signal.{name}" for name in ("cotyledons", "q_speed", "sdi_speed", "ratio"))
        here.warn(
            "the signals are off, so they stop no nodule. Set signal.enabled=true.", *settings
        )


def dry_weights(organs: Any, days: lg.Array, p: Any) -> lg.Array:
    """Table 13, by day and organ. A leaf's weight is shared among its living leaflets."""
    tables = Tables(p)
    weights = np.zeros((len(days), len(organs)))
    leaves: dict[str, list[int]] = {}
    for row in np.flatnonzero(np.isin(organs.kind, ("cotyledon", "blade"))).tolist():
        is_leaflet = organs.kind[organs.parent[row]] == "petiolule"
        part = 1 if is_leaflet else organs.part[row]
        leaves.setdefault(f"{organs.code[row]}_{part}", []).append(row)
    for name, rows in leaves.items():
        living = organs.birth[rows] <= days[:, None]
        shares = living / np.maximum(living.sum(axis=1, keepdims=True), 1)
        weights[:, rows] = shares * dry_weight(tables, name)(days)[:, None]
    return weights


def substances(simulation: Simulation, p: Any) -> list[Substance]:
    """The leaves draw Q by their weight, and turn it into SDI, which the roots draw by length."""
    organs = simulation.organs
    makes_sdi = (organs.kind == "blade") | ((organs.kind == "cotyledon") & p.signal.cotyledons)
    return [
        Substance(Q, True, p.signal.q_speed, dry_weights(organs, simulation.days, p)),
        Substance(
            SDI,
            False,
            p.signal.sdi_speed,
            simulation.lengths * (organs.kind == "root"),
            made_from=(Q, makes_sdi.astype(float)),
        ),
    ]


def autoregulate(plant: Plant, p: Any) -> Plant:
    """Of the nodules in the tables, stop each whose site has too much SDI on its initiation."""
    if not p.signal.enabled:
        return plant
    try:
        simulation = Simulation(plant, unit_mm=p.signal.unit, sections_per_day=p.signal.sections)
        simulation.start(substances(simulation, p))
    except lg.LGrowError as error:
        raise lg.LGrowError(
            f"{error}. Raise signal.unit, or lower signal.sections, the speeds or plant.days."
        ) from None
    organs, days, span = simulation.organs, simulation.days, 1 / p.signal.sections
    initiated = np.where(organs.kind == "nodule", organs.birth - p.nodule.hidden_days, np.inf)
    spent = organs.birth if p.signal.q_from == "primordia" else np.inf
    stopped = np.zeros(len(organs), bool)
    for start, end in zip([0.0, *days], days, strict=False):
        due = (start <= initiated) & (initiated < end)
        stopped |= due & (simulation.flow(SDI) > THRESHOLD)
        active = (np.minimum(spent, end) - np.maximum(initiated, start)).clip(0) / span
        simulation.advance({Q: p.signal.ratio * THRESHOLD * active * ~stopped})
    return simulation.finish(aborted=stopped)
