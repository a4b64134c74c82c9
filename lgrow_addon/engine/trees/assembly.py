"""A tree as a plant: its recorded wood, joined with all that it bears."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import cache
from typing import Any

import numpy as np

from ..base.arrays import Ints
from ..growth.colours import ColourCurves
from ..growth.curve_sets import CurveSet
from ..growth.curves import Curve
from ..plant.tables import OrganInstances, Organs, Plant, Turns, TurtleFrames, ids_by_birth
from ..shapes.contours import Contour, circle
from ..shapes.surfaces import Shape
from .skeleton import Skeleton
from .tree_source import TreeSource
from .wood_history import WoodHistory

# An axis whose base ends at least this thick, in millimetres of radius, has so many sides.
_SIDES = ((0, 4), (1.8, 5), (4, 8), (9, 12))


@cache
def _bark(sides: int) -> Contour:
    return replace(circle(sides), capped=False)


def _internodes(tree: Skeleton, colour: ColourCurves, base_frame: Ints) -> Organs:
    count, birth = len(tree), tree.birth
    return Organs(
        id=ids_by_birth(birth),
        parent=tree.forest.parent,
        base_frame=base_frame,
        kind=np.full(count, "internode"),
        code=tree.code,
        part=np.ones(count, np.int64),
        order=tree.order,
        rank=tree.rank,
        birth=birth,
        death=np.full(count, np.inf),
        appear_days=np.zeros(count),
        vanish_days=np.zeros(count),
        flush=np.zeros(count, bool),
        stage=CurveSet([(np.nan, 0.0)], count),
        colour=tuple(CurveSet([(channel, birth)], count) for channel in colour),
    )


def wood_plant(
    tree: Skeleton, history: WoodHistory, elongation: Curve, colour: ColourCurves
) -> tuple[Plant, TreeSource]:
    """The bare tree. An axis is one sweep, with a ring at its base and one at each node."""
    begins = tree.rank == 1
    organ = np.arange(len(tree)).repeat(1 + begins)
    node = np.append(np.flatnonzero(np.diff(organ, append=-1)), -1)
    base_frame, count = node[tree.forest.parent], len(organ)
    base = np.append(np.diff(organ) == 0, False)
    parent = np.where(begins[organ] & ~base, np.arange(count) - 1, base_frame[organ])

    radius = history.at(history.days[-1:])[1][tree.axis[organ], 0]
    contour = np.searchsorted([least for least, _ in _SIDES], radius, "right") - 1
    nothing = CurveSet([(0.0, 0.0)], count)
    frames = TurtleFrames(
        parent=parent,
        organ=organ,
        upright=np.ones(count, bool),
        fixed_rotation=np.zeros((count, 4)),
        turns=(),
        levelled=np.zeros(count, bool),
        ground_probe_mm=nothing,
        length=CurveSet([(elongation * (tree.length[organ] * ~base), tree.birth[organ])], count),
        tropism=np.zeros((count, 3)),
        along=nothing,
        across=nothing,
        contour=contour,
        joins=np.where(base, -1, parent),
        shape=np.full(count, -1),
    )
    source = TreeSource(tree, history.of(organ))
    contours = tuple(_bark(sides) for _, sides in _SIDES)
    return Plant(
        _internodes(tree, colour, base_frame), frames, source, contours, (), tree.last_day
    ), source


def _concatenate(tables: Sequence[Any], **given: Any) -> Any:
    """Tables of one type, end to end, but for the columns that are given."""
    for name in {field.name for field in fields(tables[0])} - given.keys():
        parts = [getattr(table, name) for table in tables]
        given[name] = (
            CurveSet.joined(parts) if isinstance(parts[0], CurveSet) else np.concatenate(parts)
        )
    return replace(tables[0], **given)


def _offset(rows: Ints, start: int, roots: Ints | int = -1) -> Ints:
    """References into a table that now begins at `start`. Each copy's -1 becomes its root."""
    return np.where(rows >= 0, rows + start, np.resize(roots, len(rows)))


def assemble(
    source: TreeSource, wood: Plant, instances: Sequence[OrganInstances], fruit_grams: Curve | None
) -> Plant:
    """One plant of the wood and all that it bears."""
    instances = [each for each in instances if len(each.nodes)]
    organs, frames, shapes = [wood.organs], [wood.frames], dict[Shape, int]()
    for each in instances:
        own, organ_start, frame_start = each.plant, sum(map(len, organs)), sum(map(len, frames))
        shape = np.array([*(shapes.setdefault(one, len(shapes)) for one in own.shapes), -1])
        organs.append(
            replace(
                own.organs,
                parent=_offset(own.organs.parent, organ_start, wood.frames.organ[each.nodes]),
                base_frame=_offset(own.organs.base_frame, frame_start, each.nodes),
            )
        )
        frames.append(
            replace(
                own.frames,
                parent=_offset(own.frames.parent, frame_start, each.nodes),
                organ=_offset(own.frames.organ, organ_start),
                shape=shape[own.frames.shape],
                turns=tuple(replace(t, frames=t.frames + frame_start) for t in own.frames.turns),
            )
        )
    colour = tuple(map(CurveSet.joined, zip(*(each.colour for each in organs), strict=True)))
    birth = np.concatenate([each.birth for each in organs])
    turns: tuple[Turns, ...] = sum((each.turns for each in frames), ())
    return Plant(
        _concatenate(organs, id=ids_by_birth(birth), colour=colour, own_kinds=()),
        _concatenate(frames, turns=turns),
        replace(source, bare=wood, instances=tuple(instances), fruit_grams=fruit_grams),
        wood.contours,
        tuple(shapes),
        wood.last_day,
    )
