"""Keys for what a tree bears. Each surface has a few on days of its own, from its node."""

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..plant.pose import pose_unchecked
from ..plant.tables import OrganInstances, Plant


class InstanceTracks(NamedTuple):
    """A run of at least two keys for each surface."""

    frame: Ints  # (surfaces,), like the next two
    node: Ints  # the frame of the wood that carries it
    keys: Ints  # how many it has
    day: Floats  # (keys,)
    position: Floats  # (keys, 3), from the node
    rotation: Floats  # (keys, 4)
    scale: Floats  # (keys, 2)
    colour: Floats  # (keys, 3)


def _tracks_of(instances: OrganInstances, start: int) -> InstanceTracks:
    plant, organs = instances.plant, instances.plant.organs
    frames = np.flatnonzero(plant.frames.shape >= 0)
    frames = frames[organs.shown[0][plant.frames.organ[frames]] < plant.last_day]
    organ, copy = plant.frames.organ[frames], frames % len(instances.nodes)
    posed, days = pose_unchecked(plant, instances.moments, np.float32), instances.moments[copy]
    parts = [part[:, frames] for part in (posed.position, posed.rotation, posed.scale)]
    tint = organs.tint(instances.moments)[organ].transpose(1, 0, 2)
    table = np.concatenate([*parts, tint], dtype=np.float32)

    # A key is needed if something changes on one side of it, while the organ lives.
    lives = (days[:, 1:] > organs.birth[organ, None]) & (days[:, :-1] < organs.death[organ, None])
    changes = lives & (table[..., 1:] != table[..., :-1]).any(axis=0)
    changes[np.arange(len(frames)), lives.argmax(axis=1)] = True
    kept = np.pad(changes, ((0, 0), (1, 0))) | np.pad(changes, ((0, 0), (0, 1)))
    columns = np.split(table[:, kept].T, [3, 7, 9], axis=1)
    return InstanceTracks(
        start + frames, instances.nodes[copy], kept.sum(axis=1), days[kept], *columns
    )


def instance_tracks_of(plant: Plant) -> InstanceTracks | None:
    """The keys of all that a tree bears. Other plants have none."""
    if not (instances := plant.source.instances):
        return None
    parts = [plant.source.without_instances(plant), *(each.plant for each in instances)]
    tracks = map(_tracks_of, instances, np.cumsum([len(part.frames) for part in parts]))
    return InstanceTracks(*map(np.concatenate, zip(*tracks, strict=True)))
