"""What a plant's labels say, when, and what they point at."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.organ_sizes import end_frames, tips
from ..base.arrays import Floats
from ..base.errors import LGrowError, suggest
from ..base.organ_kinds import APEX
from ..plant.pose import pose
from ..plant.tables import Plant

LABEL_CHOICES = ("apices", "leaves", "all", "none")
LABELLED_BRANCHES = 2


@dataclass(frozen=True)
class Label:
    """Text that follows a point of the plant."""

    texts: tuple[tuple[float, str], ...]  # each with the day from which it stands
    until: float
    frame: int
    point: tuple[float, ...]  # in that frame's coordinates
    appears: float  # the day from which the first organ that it names is drawn

    @property
    def since(self) -> float:
        """The first day on which it stands."""
        return self.texts[0][0]


def label_paths(plant: Plant, labels: list[Label], days: Floats) -> Floats:
    """Where each label points: (labels, days, 3)."""
    if not labels:
        return np.empty((0, len(days), 3))
    frames = np.array([label.frame for label in labels], np.int64)
    points = np.array([label.point for label in labels]).reshape(-1, 3)
    part, new_row = plant.with_frames(frames)
    return pose(part, days, np.float32).place(new_row[frames], points).transpose(1, 2, 0)


def _codes(plant: Plant, organ: int, leaf: int | None, until: float) -> list[tuple[float, str]]:
    """An organ's code from its birth, with the decimals of `leaf` if one is given."""
    birth, code = float(plant.organs.birth[organ]), str(plant.organs.code[organ])
    if leaf is None:
        return [(birth, code)]
    days = birth + np.arange(max(math.ceil(min(until, plant.last_day + 1) - birth), 1))
    texts: list[tuple[float, str]] = []
    for day, stage in zip(days.tolist(), plant.organs.stage.at(days)[leaf], strict=True):
        text = code if math.isnan(stage) else f"{code}.{round(stage * 10)}"
        if not texts or text != texts[-1][1]:
            texts.append((day, text))
    return texts


def _first_blades(plant: Plant) -> dict[str, int]:
    organs = plant.organs
    rows = np.flatnonzero((organs.role == "blade") & (organs.part == 1))
    return {str(organs.code[row]): int(row) for row in rows}


def _axis_of(plant: Plant, apex: int) -> list[int]:
    """The internodes below an apex, oldest first."""
    organs, internodes = plant.organs, []
    row = int(organs.parent[apex])
    while row >= 0 and organs.order[row] == organs.order[apex]:
        internodes.append(row)
        row = int(organs.parent[row])
    return internodes[::-1]


def _apex_labels(plant: Plant, *, stages: bool) -> list[Label]:
    organs, (_, last) = plant.organs, end_frames(plant)
    apices = np.flatnonzero(organs.role == APEX)
    apices = apices[np.argsort(organs.id[apices])]
    order = organs.order[apices]
    leaves = _first_blades(plant) if stages else {}
    labels = []
    for apex in (*apices[order == 0], *apices[order == 1][:LABELLED_BRANCHES]):
        if axis := _axis_of(plant, apex):
            ends = [*organs.birth[axis[1:]], organs.death[apex]]
            texts = [
                text
                for row, end in zip(axis, ends, strict=True)
                for text in _codes(plant, row, leaves.get(organs.code[row]), end)
            ]
            until, appears = float(ends[-1]), float(organs.shown[0][axis[0]])
            labels.append(Label(tuple(texts), until, int(last[apex]), (0.0, 0.0, 0.0), appears))
    return labels


def _on_blade(plant: Plant, frame: int, point: Floats) -> tuple[float, ...]:
    """The nearest point of a surface, which may arch away from the line to its tip."""
    if (shape := plant.frames.shape[frame]) >= 0:
        vertices = plant.shapes[shape].vertices
        point = vertices[np.linalg.norm(vertices - point, axis=1).argmin()]
    return tuple(point)


def _leaf_labels(plant: Plant, *, stages: bool) -> list[Label]:
    organs, (_, last) = plant.organs, end_frames(plant)
    rows = sorted(_first_blades(plant).values(), key=lambda row: organs.id[row])
    return [
        Label(
            tuple(_codes(plant, row, row if stages else None, organs.death[row])),
            float(organs.death[row]),
            int(last[row]),
            _on_blade(plant, int(last[row]), 0.7 * tip),
            float(organs.shown[0][row]),
        )
        for row, tip in zip(rows, tips(plant, last[rows]), strict=True)
    ]


def _flower_labels(plant: Plant, *, stages: bool) -> list[Label]:
    """One for a flower, and another for the pod or fruit that takes its place."""
    organs, (first, _) = plant.organs, end_frames(plant)
    rows = np.flatnonzero(np.isin(organs.role, ("flower", "pod", "fruit")))
    rows = rows[(organs.birth[rows] <= plant.last_day) & (organs.birth[rows] < organs.death[rows])]
    return [
        Label(
            tuple(_codes(plant, row, row if stages else None, organs.death[row])),
            float(organs.death[row]),
            int(first[row]),
            (0.0, 0.0, 0.0),
            float(organs.birth[row]),
        )
        for row in rows[np.argsort(organs.id[rows])].tolist()
    ]


def plant_labels(plant: Plant, which: str, *, stages: bool) -> list[Label]:
    """Label the apices of the main shoot and its first branches, every leaf, or nothing.

    "all" is every leaf, flower and fruit.

    An apex bears the code of its youngest metamer. `stages` adds each leaf's decimal. A tree's
    apices get none, since they die or flower every year.
    """
    if which not in LABEL_CHOICES:
        raise LGrowError(f"labels cannot be {which!r}. {suggest(which, LABEL_CHOICES)}")
    if which == "none" or (plant.source.perennial and which == "apices"):
        return []
    if which == "apices":
        return _apex_labels(plant, stages=stages)
    flowers = _flower_labels(plant, stages=stages) if which == "all" else []
    return _leaf_labels(plant, stages=stages) + flowers
