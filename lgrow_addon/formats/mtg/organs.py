"""The features by which an MTG describes whole organs, as LGrow's own files do."""

from dataclasses import replace
from typing import Any

import numpy as np

from ...engine.base.arrays import Floats, Ints
from ...engine.digitised.model import MAX_DAYS, Tracing
from ..text.structure_text import code_from, label_from, parse_flags
from .features import Features
from .graph import ROOT
from .kinds import tagged_kinds
from .scaling import Units


def with_own_features(
    tracing: Tracing, features: Features, units: Units, organs: Ints, points: Ints
) -> Tracing:
    """Take over what is said of the `organs` that have a Kind. Each point has an entity too."""
    kinds = tagged_kinds(features)
    tagged = np.isin(organs, list(kinds))

    def given(*names: str, least: float = -np.inf) -> Floats:
        values = np.column_stack([features.numbers(name, least)[organs] for name in names])
        return np.where(tagged[:, None], values, np.nan)

    def texts(name: str) -> list[str]:
        found = features.texts(name)
        return [found.get(entity, "") if entity in kinds else "" for entity in organs.tolist()]

    columns: dict[str, Any] = {}
    for name in ("id", "part", "order", "rank"):
        values = given(name, least=1 if name == "id" else 0)[:, 0]
        if np.isfinite(values).all() and values.max() < 2**31:
            columns[name] = values.astype(int)
    if len(set(columns.get("id", ()))) < len(tracing):
        columns.pop("id", None)
    scales = [units.length, units.length, features.unit("area", "mm2") or units.length**2]
    sizes = given("length", "width", "area", least=0) * scales
    codes = np.array([code_from(text) for text in texts("code")])
    day = min(np.nan_to_num(features.numbers("day", 0)).max(), MAX_DAYS)
    heights = features.numbers("height", 0)[features.graph.components[ROOT]] * units.length
    own = features.has("day")
    return replace(
        tracing,
        **columns,
        days=np.array([day]),
        code=np.where(codes == "", tracing.code, codes),
        label=np.array([label_from(text) for text in texts("name")]) if own else tracing.label,
        stage=given("stage")[:, 0],
        birth=day - given("age", least=0)[:, 0],
        guessed=tracing.guessed | [parse_flags(text) for text in texts("estimated")],
        colour=given("red", "green", "blue"),
        sizes=np.where(np.isnan(sizes), tracing.sizes, sizes),
        up=np.column_stack([features.numbers(f"up{axis}")[points] for axis in "xyz"]),
        height=float(heights[0]) if len(heights) == 1 else np.nan,
    )
