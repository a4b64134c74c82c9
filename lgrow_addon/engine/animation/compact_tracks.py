"""A plant's tracks and a tree's instances in one table, in which each key has a day of its own."""

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..plant.pose import pose
from ..plant.tables import Plant
from .instance_tracks import InstanceTracks
from .tracks import Tracks

NO_NODE = -1  # the node of a track whose positions are the plant's own


def _with_own_days(tracks: Tracks) -> InstanceTracks:
    """Each track's keys, from the last before it appears to the first after it vanishes."""
    samples = len(tracks.days)
    first = (tracks.days.searchsorted(tracks.appears, "right") - 1).clip(0, samples - 2)
    counts = tracks.days.searchsorted(tracks.vanishes).clip(first + 1, samples - 1) - first + 1
    sample = np.arange(counts.sum()) - (counts.cumsum() - counts - first).repeat(counts)
    key = tracks.offset.repeat(counts) + sample
    columns = (tracks.position, tracks.rotation, tracks.scale, tracks.colour)
    nodes = np.full(len(counts), NO_NODE)
    return InstanceTracks(
        tracks.frame, nodes, counts, tracks.days[sample], *(column[key] for column in columns)
    )


def _changing(tracks: InstanceTracks) -> Bools:
    """Which keys begin a track, or differ from a neighbour."""
    differs = np.zeros(len(tracks.day) + 1, bool)
    for column in (tracks.position, tracks.rotation, tracks.scale, tracks.colour):
        differs[1:-1] |= (column[1:] != column[:-1]).any(axis=1)
    starts = tracks.keys.cumsum() - tracks.keys
    differs[starts] = False
    kept = differs[:-1] | differs[1:]
    kept[starts] = True
    return kept


def compact_tracks(tracks: Tracks, frames: Ints) -> InstanceTracks:
    """The tracks of some frames and of the nodes that carry them, in the order of the frames.

    A track holds its first key before that key's day, and its last key after. It may have only one.
    """
    parts = [_with_own_days(tracks), *filter(None, [tracks.instance_tracks])]
    whole = InstanceTracks(*map(np.concatenate, zip(*parts, strict=True)))
    used = np.isin(whole.frame, frames)
    used |= np.isin(whole.frame, whole.node[used])
    kept = _changing(whole) & used.repeat(whole.keys)
    counts = np.add.reduceat(kept, whole.keys.cumsum() - whole.keys, dtype=np.int64)
    columns: list[Floats] = [whole.day, whole.position, whole.rotation, whole.scale, whole.colour]
    return InstanceTracks(
        whole.frame[used], whole.node[used], counts[used], *(column[kept] for column in columns)
    )


def still_tracks(plant: Plant, day: float, frames: Ints) -> InstanceTracks:
    """One key for each of some frames, which is its pose on that day."""
    posed = pose(plant, day)
    parts = (posed.position, posed.rotation, posed.scale)
    position, rotation, scale = (part[:, frames, 0].T for part in parts)
    colour = plant.organs.tint(posed.days)[plant.frames.organ[frames], :, 0]
    nodes, counts = np.full(len(frames), NO_NODE), np.ones(len(frames), np.int64)
    days = np.full(len(frames), day)
    return InstanceTracks(frames, nodes, counts, days, position, rotation, scale, colour)
