"""One individual as the player takes it: a mesh, the tracks that move it, and its codes."""

import numpy as np

from ...engine.animation.compact_tracks import NO_NODE, compact_tracks, still_tracks
from ...engine.animation.export_scene import ExportedPlant
from ...engine.animation.instance_tracks import InstanceTracks
from ...engine.animation.tracks import sample_steps
from ...engine.base.arrays import Bools, Floats, Ints
from ...engine.base.progress import Steps
from ...engine.display.coloured_mesh import METRES_PER_MM, PlantMesh
from ...engine.display.labels import LABEL_CHOICES, Label, plant_labels
from ...engine.plant.tables import Plant
from .archive import Archive, Json
from .measurements import measurement_steps

# What numbers are rounded to. All are well within the error of the tracks themselves.
_POSITION_SHARE, _SCALE_SHARE = 2e-5, 5e-6  # of the plant's reach
_DAY, _ROTATION, _LOCAL, _NORMAL, _COLOUR = 1e-6, 2e-4, 1e-4, 1 / 64, 1 / 1024


def drawn_organs(plant_mesh: PlantMesh) -> Bools:
    """Which organs have vertices in a mesh."""
    return np.bincount(plant_mesh.organ, minlength=len(plant_mesh.plant.organs)) > 0


def _within_run(plant: Plant, days: Floats) -> Floats:
    """Days that may be infinite, brought to just outside the run."""
    return np.clip(days, -1, plant.last_day + 1)


def _tracks(archive: Archive, tracks: InstanceTracks) -> Json:
    reach = max(float(np.abs(each).max(initial=1)) for each in (tracks.position, tracks.scale))
    node = np.where(tracks.node == NO_NODE, NO_NODE, tracks.frame.searchsorted(tracks.node))
    return {
        "node": archive.add(node),
        "keys": archive.add(tracks.keys),
        "day": archive.add(tracks.day, _DAY),
        "position": archive.add(tracks.position, _POSITION_SHARE * reach),
        "rotation": archive.add(tracks.rotation, _ROTATION),
        "scale": archive.add(tracks.scale, _SCALE_SHARE * reach),
        "colour": archive.add(tracks.colour, _COLOUR),
    }


def _mesh(archive: Archive, shown: PlantMesh, frames: Ints) -> Json:
    """The vertices, and the triangles in order of their organs."""
    mesh, plant = shown.mesh, shown.plant
    owner = shown.organ[mesh.triangles[:, 0]]
    appears, vanishes = (_within_run(plant, days) for days in plant.organs.shown)
    return {
        "vertices": {
            "local": archive.add(mesh.local, _LOCAL),
            "normal": archive.add(mesh.normal, _NORMAL),
            "brightness": archive.add(shown.brightness, _COLOUR),
            "paint": archive.add(shown.vertex_colour, _COLOUR),
            "track": archive.add(frames.searchsorted(mesh.frame)),
            "organ": archive.add(shown.organ),
            "swept": archive.add(plant.frames.shape[mesh.frame] < 0),
        },
        "triangles": archive.add(mesh.triangles[np.argsort(owner, kind="stable")]),
        "organs": {
            "triangles": archive.add(np.bincount(owner, minlength=len(plant.organs))),
            "appears": archive.add(appears, _DAY),
            "vanishes": archive.add(vanishes, _DAY),
        },
    }


def _labels(plant: Plant, drawn: Bools) -> dict[str, list[Label]]:
    """The labels of the organs that are drawn, for each choice that has any."""
    every = {which: plant_labels(plant, which, stages=False) for which in LABEL_CHOICES}
    kept = {
        which: [each for each in labels if drawn[plant.frames.organ[each.frame]]]
        for which, labels in every.items()
    }
    return {which: labels for which, labels in kept.items() if labels}


def _label(plant: Plant, label: Label, frames: Ints) -> Json:
    return {
        "texts": label.texts,
        "until": min(label.until, plant.last_day + 1),
        "track": int(frames.searchsorted(label.frame)),
        "point": np.round(label.point, 4).tolist(),
    }


def plant_steps(archive: Archive, exported: ExportedPlant, *, labelled: bool) -> Steps[Json]:
    """Store an individual, in millimetres."""
    shown, plant = exported.shown_mesh(), exported.plant_mesh.plant
    days = exported.days if exported.moves else exported.days[-1:]
    drawn = drawn_organs(shown)
    labels = _labels(plant, drawn) if labelled else {}
    labelled_frames = [label.frame for choice in labels.values() for label in choice]
    frames = np.union1d(shown.mesh.frame, np.array(labelled_frames, np.int64))
    if exported.moves:
        tracks = compact_tracks((yield from sample_steps(plant)), frames)
    else:
        tracks = still_tracks(plant, float(days[0]), frames)
    places = exported.places.copy()
    places[:, :3, 3] /= METRES_PER_MM
    return {
        "seed": exported.seed,
        "delay": exported.delay,
        "lastDay": plant.last_day,
        "places": places.transpose(0, 2, 1).reshape(-1, 16).tolist(),  # by column, as in WebGL
        "tracks": _tracks(archive, tracks),
        **_mesh(archive, shown, tracks.frame),
        "labels": {
            which: [_label(plant, each, tracks.frame) for each in choice]
            for which, choice in labels.items()
        },
        "measurements": (yield from measurement_steps(archive, plant, days, drawn)),
    }
