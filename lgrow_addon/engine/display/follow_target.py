"""The organs that a close-up follows, and where they are."""

from dataclasses import dataclass

import numpy as np

from ..analysis.organ_sizes import end_frames
from ..base.arrays import Bools, Floats
from ..base.errors import LGrowError, suggest
from ..base.organ_kinds import APEX, FLOWER_PARTS
from ..plant.meshes import whole_mesh
from ..plant.pose import pose
from ..plant.tables import AXIS_DIRECTIONS, Plant

_MOST_POINTS = 600
_AROUND_APEX = 0.13  # of the plant's final size: room for the youngest leaves


@dataclass(frozen=True, eq=False)
class FollowTarget:
    """Some organs of one plant, or the tip of its main shoot."""

    plant: Plant
    organs: Bools  # for the tip, the main shoot's internodes
    tip: bool

    @property
    def life(self) -> tuple[float, float]:
        """The days between which there is something to see."""
        appears, vanishes = self.plant.organs.shown
        return float(appears[self.organs].min()), float(vanishes[self.organs].max())

    def name_on(self, day: float) -> str:
        """The code, with the stage decimal if there is one."""
        organs = self.plant.organs
        if self.tip:
            return APEX
        code, living = organs.code[self.organs][0], self.organs & organs.living(day)
        stages = organs.stage.only(living).at(np.array([day]))[:, 0]
        known = stages[~np.isnan(stages)]
        return f"{code}.{round(known.max() * 10)}" if len(known) else str(code)

    def points(self, days: Floats) -> Floats:
        """Points on them: (days, n, 3). While none shows, all lie where the first is borne."""
        plant, (first, last) = self.plant, end_frames(self.plant)
        part, renumbered = plant.with_frames(np.append(self.organs, False)[plant.frames.organ])
        posed, organs = pose(part, days, np.float32), plant.organs
        rows = np.flatnonzero(self.organs)
        rows = rows[np.argsort(organs.id[rows])]
        appears, vanishes = (ends[:, None] for ends in organs.shown)
        if self.tip:
            youngest = ((appears[rows] < days).sum(axis=0) - 1).clip(0)
            tips = posed.position[:, renumbered[last[rows[youngest]]], np.arange(len(days))].T
            out, height, _ = plant.extent(np.linspace(0, plant.last_day, 5)).max(axis=1)
            return tips[:, None] + AXIS_DIRECTIONS.astype(float) * _AROUND_APEX * max(
                height, 2 * out
            )
        mesh = whole_mesh(part)
        own = np.flatnonzero(self.organs[part.frames.organ[mesh.frame]])
        own = np.random.default_rng(0).permutation(own)[:_MOST_POINTS]
        # A tree's internode has one ring, and begins at the ring of the one below.
        frames, joins = mesh.frame[own], part.frames.joins[mesh.frame[own]]
        points = np.concatenate(
            [
                posed.place(frames, mesh.local[own]),
                posed.position[:, np.where(joins < 0, frames, joins)],
            ],
            axis=1,
        ).T
        owners = np.tile(part.frames.organ[frames], 2)
        showing = ((appears[owners] < days) & (days < vanishes[owners])).T
        base = posed.position[:, renumbered[first[rows[0]]]].T
        stand_in = np.where(
            showing.any(axis=1, keepdims=True),
            points[np.arange(len(days)), showing.argmax(axis=1)],
            base,
        )
        return np.where(showing[..., None], points, stand_in[:, None])


def _by_code(plant: Plant, real: Bools, code: str, kind: str) -> Bools:
    organs = plant.organs
    codes, index = np.unique(organs.code, return_inverse=True)
    chosen = real & (np.char.lower(codes) == code.lower())[index]
    if not chosen.any():
        known = list(dict.fromkeys(organs.code[real][np.argsort(organs.id[real])].tolist()))
        advice = f"{suggest(code, [APEX, *known])} `lgrow measure` lists the codes."
        raise LGrowError(f"there is no organ {code!r}. {advice}")
    if not kind:  # a long internode would push its leaf to the edge
        borne = chosen & (organs.role != "internode")
        return borne if borne.any() else chosen
    if kind not in (kinds := np.unique(organs.kind[chosen]).tolist()):
        raise LGrowError(f"{code} has no {kind!r}. {suggest(kind, kinds)}")
    return chosen & (organs.kind == kind)


def _find(plant: Plant, words: str) -> FollowTarget:
    organs = plant.organs
    real = (organs.kind != APEX) & (organs.birth <= plant.last_day) & (organs.birth < organs.death)
    code, _, kind = (part.strip() for part in words.partition(":"))
    if words.lower() == APEX:
        chosen = real & (organs.role == "internode") & (organs.order == 0)
    elif words.isascii() and words.isdigit() and len(words) < 10:
        chosen = real & (organs.id == int(words))
    else:
        chosen = _by_code(plant, real, code, kind.lower())
    if not chosen.any():
        raise LGrowError(f"there is no organ {words}. `lgrow measure` lists the codes and ids.")
    parts = (
        np.isin(organs.role, FLOWER_PARTS)
        & np.append(chosen & (organs.role == "flower"), False)[organs.parent]
    )
    return FollowTarget(plant, chosen | parts, words.lower() == APEX)


def find_target(plant: Plant, words: str, name: str, *, in_plot: bool = False) -> FollowTarget:
    """Read `apex`, a code like `m3`, a code and a kind like `m6-F0:pod`, or an organ's id."""
    if in_plot:
        raise LGrowError(f"{name}: a plot has no one organ to follow. Grow a single plant.")
    try:
        return _find(plant, words)
    except LGrowError as error:
        raise LGrowError(f"{name}: {error}") from None
