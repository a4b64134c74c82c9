"""From an MTG's entities and features to a tracing."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...engine.base.arrays import Bools, Floats, Ints
from ...engine.digitised.dated import join_dates
from ...engine.digitised.inference import PartialGeometry, infer_diameters, infer_positions
from ...engine.digitised.model import (
    FLAT,
    MAX_DATES,
    MAX_DAYS,
    MAX_MM,
    ROUND,
    InferredFlag,
    Tracing,
    still_tracing,
)
from ...engine.digitised.naming import name_organs, place_on_ground, upright
from ...engine.model.digitised_species import AUTO
from ..text.structure_text import label_from
from .elements import ScaleView
from .features import Features
from .graph import ROOT, MtgGraph
from .kinds import kinds_of, tagged_kinds
from .organs import with_own_features
from .scaling import Units, check_up, units_of
from .triangular import is_triangular, triangulate

_MOST_DATED = 200_000  # entities times dates
_AS_READ = Units(1.0, 1.0, 1.0, guessed=False)


def _fill(column: Floats, rows: Ints, values: Floats) -> None:
    """Give values to rows that have none. Of several for one row, the first counts."""
    wanted = np.isfinite(values) & np.isnan(column[rows])
    chosen = np.flatnonzero(wanted if column.ndim == 1 else wanted[:, 0])[::-1]
    column[rows[chosen]] = values[chosen]


def _share_out(lengths: Floats, first: Ints, last: Ints, wholes: Floats) -> Bools:
    """Divide each whole's length among those of its elements that have none. Say which share."""
    shared = np.zeros(len(lengths), bool)
    alone = first == last
    _fill(lengths, first[alone], wholes[alone])
    for index in np.flatnonzero(~alone & (wholes >= 0)).tolist():
        rows = slice(first[index], last[index] + 1)
        own = lengths[rows]
        unknown = np.isnan(own)
        if count := unknown.sum():
            own[unknown] = max(wholes[index] - own[~unknown].sum(), 0) / count
            shared[rows] |= unknown & (count > 1)
    return shared


class _Elements:
    """The elements of a graph, which are its finest entities, or those of them seen by a date."""

    def __init__(self, features: Features, settings: Mapping[str, Any]) -> None:
        self.graph, self.up = features.graph, settings["file.up"].replace(AUTO, "z")
        scale = ScaleView(self.graph)
        tree = scale.tree()
        if not tree.entities:
            raise features.table.error(features.table.rows[-1].line, "no organ is named. Add one.")
        self.entity, self.parent = np.array(tree.entities), np.array(tree.parent)
        self.lateral = np.array(tree.lateral)
        self.kind = kinds_of(features, tree, settings["file.kinds"])
        row = dict(zip(tree.entities, range(len(tree.entities)), strict=True))
        wholes = sorted(self.graph.components.keys() - {ROOT}, key=lambda e: -self.graph.scale[e])
        # Each with its first and last row. The finest come first, as they say most exactly.
        ends = ((each, scale.first(each), scale.last(each)) for each in wholes)
        self.wholes = np.array(
            [(each, row[a], row[b]) for each, a, b in ends if a in row and b in row], int
        ).reshape(-1, 3)
        # What a plant without parts bears begins at that plant's place.
        self.bearer = np.array(
            [
                scale.bearer(each)[0] if above < 0 else ROOT
                for each, above in zip(tree.entities, tree.parent, strict=True)
            ]
        )
        self.on_bare_plant = np.isin(self.bearer, list(scale.bare_plants))

    def _coordinates(self, features: Features, units: Units) -> Floats:
        if is_triangular(features):
            return upright(triangulate(features), self.up) * units.place
        points = np.column_stack([features.numbers(axis) for axis in "xyz"])
        lacking = [not features.has(axis) for axis in "xyz"]
        counts = np.isfinite(points).sum(axis=1)
        if sum(lacking) > 1:
            return points * np.nan
        if (partly := (counts > 0) & (counts < 3 - sum(lacking))).any():
            line = self.graph.line[partly.argmax()]
            hint = "Give all or none; or is the file cut short?"
            raise features.table.error(line, f"some of its coordinates are missing. {hint}")
        points[np.ix_(counts > 0, lacking)] = 0.0
        return upright(points, "y" if lacking[2] and self.up == "z" else self.up) * units.place

    def geometry(
        self, features: Features, units: Units, present: Bools
    ) -> tuple[PartialGeometry, Bools]:
        """What is known of the elements that are present, and whose lengths are mere shares."""
        points = self._coordinates(features, units)
        length = features.numbers("length", 0) * units.length
        top, bottom, even, radius, width = (
            features.numbers(name, 0) * (features.unit(name) or units.diameter)
            for name in ("top", "bottom", "diameter", "radius", "width")
        )
        even = np.fmax(even, 2 * radius)
        # A leaf's width is measured as its length is, and not as a stem's diameter.
        if not features.unit("width") and features.has("length"):
            width[self.entity[np.isin(self.kind, FLAT)]] *= units.length / units.diameter
        own = self.entity[present]
        either = np.where(np.isnan(even), width, even)[own]
        rows = np.append(present.cumsum() - 1, -1)
        geometry = PartialGeometry(
            parent=rows[self.parent[present]],
            lateral=self.lateral[present],
            kind=self.kind[present],
            base=np.full((len(own), 3), np.nan),
            tip=points[own],
            length=length[own],
            bottom=np.where(np.isnan(bottom[own]), either, bottom[own]),
            top=np.where(np.isnan(top[own]), either, top[own]),
        )
        wholes, first, last = self.wholes[present[self.wholes[:, 1]]].T
        first, last = rows[first], rows[last]
        # A whole's place is its base, unless no element has one, when it is all that tells its end.
        based = np.isfinite(points[wholes, 0])
        if np.isnan(geometry.tip).all():
            based &= np.array(self.graph.complex)[wholes] == ROOT
            _fill(geometry.tip, last[~based], points[wholes[~based]])
        _fill(geometry.base, first[based], points[wholes[based]])
        borne = np.flatnonzero(self.on_bare_plant & present)
        _fill(geometry.base, rows[borne], points[self.bearer[borne]])
        # Its TopDia is then the diameter there, unless it also has a BottomDia.
        basal = based & np.isnan(bottom[wholes])
        for values in (bottom[wholes], even[wholes], np.where(basal, top[wholes], np.nan)):
            _fill(geometry.bottom, first, values)
        _fill(geometry.top, last[~basal], top[wholes[~basal]])
        return geometry, _share_out(geometry.length, first, last, length[wholes])

    def _owners(self, features: Features, entity: Ints) -> Ints:
        """The entity that is each element's organ: itself, or a whole that has a Kind."""
        tagged, owner = tagged_kinds(features), list(range(len(self.graph)))
        for each in range(1, len(owner)) if tagged else ():
            above = owner[self.graph.complex[each]]
            owner[each] = above if above in tagged and each not in tagged else each
        return np.array(owner)[entity]

    def _plants(self, entity: Ints, parent: Ints) -> Ints:
        numbers: dict[int, int] = {}
        stems = (self.graph.plant_of(each) for each in entity[parent < 0].tolist())
        plants = np.array([numbers.setdefault(each, len(numbers) + 1) for each in stems])
        # A plant keeps the number in its label, if each has one of its own.
        given = [self.graph.index[each] for each in numbers]
        distinct = len(set(given)) == len(given)
        if distinct and all(re.fullmatch(r"[1-9]\d{0,4}", each) for each in given):
            plants = np.array(given).astype(int)[plants - 1]
        return plants[(parent < 0).cumsum() - 1]

    def _label(self, entity: int) -> str:
        graph, whole = self.graph, self.graph.complex[entity]
        prefix = f"{graph.label(whole)}." if graph.complex[whole] != ROOT else ""
        return label_from(prefix + graph.label(entity))

    def still(self, features: Features, units: Units, present: Bools) -> tuple[Tracing, Ints]:
        """The tracing, and the entity with which each of its organs begins."""
        geometry, shared = self.geometry(features, units, present)
        entity = self.entity[present]
        base, tip, guessed = infer_positions(geometry)
        measures = geometry.length, geometry.top, geometry.bottom
        extents = np.column_stack([tip - base[0], base - base[0], *measures])
        if (far := (np.abs(extents) > MAX_MM).sum(axis=1)).any():
            cause = "this is over 1 km long, wide or away. Check its numbers, and file.unit."
            raise features.table.error(self.graph.line[entity[far.nonzero()[0][0]]], cause)
        ends, unsized = infer_diameters(geometry, np.linalg.norm(tip - base, axis=1))
        unplaced = guessed & InferredFlag.POSITION > 0
        guessed |= unsized | InferredFlag.LENGTH * (shared & unplaced)
        guessed |= InferredFlag.SCALE * units.guessed

        owner = self._owners(features, entity)
        begins = geometry.lateral | (owner != np.roll(owner, 1)) | (owner == entity)
        heads, organ = np.flatnonzero(begins), begins.cumsum() - 1
        bases, tips = np.column_stack([base, ends[:, 0]]), np.column_stack([tip, ends[:, 1]])
        line = np.insert(tips, heads, bases[heads], 0)
        length = np.where(unplaced, geometry.length, np.nan)
        area = features.numbers("area", 0) * (features.unit("area", "mm2") or units.length**2)
        width = np.fmax(geometry.bottom, geometry.top)
        sizes = np.column_stack([length, width, area[entity]])[heads]
        sizes[np.diff(heads, append=len(entity)) > 1] = np.nan
        sizes[np.isin(geometry.kind[heads], ROUND) & unplaced[heads], 0] = np.nan
        parent, kind = np.append(organ, -1)[geometry.parent[heads]], geometry.kind[heads]
        plant = self._plants(entity, geometry.parent)[heads]
        tracing = still_tracing(
            *(parent, np.insert(organ, heads, organ[heads]), line[:, :3], line[:, 3]),
            **name_organs(parent, geometry.lateral[heads], kind, plant),
            kind=kind,
            plant=plant,
            label=np.array([self._label(each) for each in owner[heads].tolist()]),
            guessed=np.bitwise_or.reduceat(guessed, heads),
            sizes=sizes,
        )
        if features.has("kind"):
            of_points = np.insert(entity, heads, owner[heads])
            tracing = with_own_features(tracing, features, units, owner[heads], of_points)
        return tracing, entity[heads]


def _dated_tracing(elements: _Elements, features: Features, units: Units) -> Tracing | None:
    """The plant through the dates of a file that describes some entities more than once."""
    dates, named_on = features.dates()
    if len(dates) < 2:
        return None
    many = len(dates) > MAX_DATES or len(dates) * len(elements.graph) > _MOST_DATED
    if many or dates[-1] - dates[0] > MAX_DAYS or features.has("kind"):
        warning = "only the last of its dates is shown, with all its entities."
        features.table.warn("dates", 0, warning)
        return None
    seen = np.nan_to_num(named_on[elements.entity], nan=dates[0])
    for row, parent in enumerate(elements.parent.tolist()):
        seen[row] = max(seen[row], seen[parent]) if parent >= 0 else seen[row]
    dates, numbers = dates[dates >= seen.min()], dict[int, int]()
    stills, tracks = [], []
    for day in dates.tolist():
        still, entities = elements.still(Features(elements.graph, day), units, seen <= day)
        stills.append(place_on_ground(still))
        tracks.append(np.array([numbers.setdefault(e, len(numbers)) for e in entities.tolist()]))
    return join_dates(stills, tracks, dates - dates[0]) if len(dates) > 1 else None


def read_tracing(graph: MtgGraph, settings: Mapping[str, Any]) -> Tracing:
    """The plants of a file. Warnings are left in its table."""
    features = Features(graph)
    elements = _Elements(features, settings)
    everything = np.ones(len(elements.entity), bool)
    units = units_of(features, elements.geometry(features, _AS_READ, everything)[0], settings)
    tracing = _dated_tracing(elements, features, units) if graph.redated else None
    if tracing is None:
        tracing = elements.still(features, units, everything)[0]
        if not (features.has("kind") and features.has("day")):  # LGrow's own have their ground at 0
            tracing = place_on_ground(tracing)
    if settings["file.up"] == AUTO and not (tracing.schematic or features.has("kind")):
        check_up(features, tracing)
    if tracing.schematic:
        text = "has no coordinates (XX, YY, ZZ), so its layout is schematic."
        graph.table.warn("layout", 0, text)
    return tracing
