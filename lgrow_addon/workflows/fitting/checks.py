"""Whether observations can be compared with a plant, and the warnings about a fit."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...engine.analysis.measure import columns_of
from ...engine.base.arrays import Bools
from ...engine.base.errors import LGrowError
from ...engine.fitting.comparison import Comparison, TableComparison
from ...engine.fitting.data import TOP, ImagePoints, Observed, view_name
from ...engine.fitting.photographs import main_leaves, repair_bases
from ...engine.fitting.solution import Solution
from ...engine.fitting.targets import OrganTarget, PlantTarget
from ...engine.fitting.uncertainty import TOLERANCE
from ...engine.model.preset import Preset
from ...engine.parameters.declarations import Number
from ...engine.plant.tables import Plant
from ...formats.observations.table import plural

_POOR_PERCENT = 15  # a median error beyond which the fit is called poor


def check_days(path: Path, preset: Preset, data: Observed) -> None:
    """Refuse a day to which the species cannot be grown."""
    run, last = preset.species.declared["plant.days"], data.day.argmax()
    assert isinstance(run, Number)
    if data.day[last] > run.high:
        raise LGrowError(
            f"{path}, {data.place[last]}: day {data.day[last]:g} is past day {run.high:g}, where "
            f"{preset.species.name} ends. Count days as `lgrow measure` does."
        )


def _check_points(
    path: Path, plant: Plant, data: ImagePoints, held: Bools, warnings: list[str]
) -> ImagePoints:
    if plant.source.perennial or not len(main_leaves(plant)):
        raise LGrowError(
            f"{path}: holds points on a main stem's leaves, which this plant does not have "
            "throughout. Choose another preset, or fit measurements."
        )
    base = repair_bases(data).base
    base[~held] = repair_bases(data.only(~held)).base  # which the held-out days must not sway
    moved = (base != data.base).any(axis=1)
    for view in np.unique(data.view[moved]):
        own = moved & (data.view == view)
        days = ", ".join(f"{day:g}" for day in np.unique(data.day[own]))
        warnings.append(
            f"{path}, {data.place[own][0]}: in view {view_name(view)} the base is astray on day "
            f"{days}, so that of the other days is used."
        )
    heights = (base - data.tip)[data.view != TOP, 1]
    if (heights < 0).sum() > 4 * (heights >= 0).sum():
        cause = "the tips lie below the base. Give y downward, as images have it."
        raise LGrowError(f"{path}: {cause}")
    return replace(data, base=base)


def prepare_data(
    path: Path, plant: Plant, data: Observed, held: Bools, warnings: list[str]
) -> tuple[Observed, Bools]:
    """The data as they are to be fitted, or an error if they are not about such a plant."""
    if isinstance(data, ImagePoints):
        return _check_points(path, plant, data, held, warnings), held
    if data.of_organs:
        if (OrganTarget(data.only(~held)).rows(plant) < 0).all():
            last = plant.organs.birth.argsort()[min(2, len(plant.organs) - 1)]
            raise LGrowError(
                f"{path}, {data.place[0]}: the plant has no {data.kind[0]} {data.code[0]}, nor any "
                "other organ listed. Check the preset, and name organs as `lgrow measure` does, "
                f"like {plant.organs.kind[last]} {plant.organs.code[last]}."
            )
        return data, held
    if others := set(data.column.tolist()) - set(columns_of("plant", tree=plant.source.perennial)):
        raise LGrowError(f"{path}: only a tree has {min(others)}. Remove that column.")
    # Columns of what neither side has, such as nodules, would flatter the errors.
    shown = (data.value != 0) | (PlantTarget(data).predict(plant) != 0)
    kept = np.isin(data.column, data.column[shown & ~held])
    return (data.only(kept), held[kept]) if kept.any() else (data, held)


def fit_warnings(path: Path, solution: Solution, compared: Comparison) -> Iterator[str]:
    """Warnings about a fit."""
    data, lacking = compared.data, compared.lacking
    if lacking.any():
        first, rows = lacking.argmax(), plural(len(set(data.place[lacking].tolist())), "row")
        if isinstance(data, ImagePoints):
            what, then = f"leaf {data.leaf[first]}", "from the top of the stem"
        else:
            what, then = f"{data.kind[first]} {data.code[first]}".strip(), "as 100 %"
            what = what or data.column[first]
        yield (
            f"{path}, {data.place[first]}: the fitted plant has no {what} on day "
            f"{data.day[first]:g}. Errors of this kind ({rows}) are counted {then}."
        )
    if isinstance(compared, TableComparison) and compared.unlisted:
        yield f"the fitted plant has organs that {path} does not list ({compared.unlisted} rows)."
    if solution.ineffective:
        names = ", ".join(solution.ineffective)
        yield f"nothing observed depends on {names}, which stayed as it was."
    if unsure := dict.fromkeys(m.key for m in solution.intervals.values() if m.share > TOLERANCE):
        yield (
            f"the data do not determine all of {', '.join(unsure)} to within "
            f"{100 * TOLERANCE:g} %. Measure more, or adjust fewer parameters."
        )
    for key, others in solution.confounded.items():
        yield f"the data cannot tell a change of {key} from one of {' or '.join(others[:4])}."
    if solution.cut_short:
        yield (
            f"the search stopped at its limit, after {solution.plants} plants. "
            "Fitting the saved preset again goes on from there."
        )
    whole = 100.0 if isinstance(compared, TableComparison) else compared.height
    if whole and np.nanmedian(compared.errors[1][~compared.held]) > _POOR_PERCENT / 100 * whole:
        yield "the fit is poor. Check the units, the numbering of organs, and which day is day 0."
