"""An image's files. The last is its record, which lists the others and says that it is done."""

import json
from typing import Any

from ...formats.constants import SOFTWARE
from ...formats.datasets.clouds import to_ply
from ...formats.images.png import stamp_png, to_png
from ...formats.images.tiff import to_tiff
from .recipe_file import FORMAT, DatasetJob
from .samples import Sample

_NAMES = {
    "file_name": "images/{}.png",
    "kind_mask": "masks/kind/{}.png",
    "organ_mask": "masks/organ/{}.tif",
    "depth": "depth/{}.tif",
    "overlay": "overlays/{}.png",
}
FOLDERS = ("images", "masks", "depth", "overlays", "points", "records", "labels", "presets")


def stem_of(number: int) -> str:
    """What an image's files are called."""
    return f"{number:06}"


def record_name(number: int) -> str:
    """Where an image's record is."""
    return f"records/{stem_of(number)}.json"


def file_names(job: DatasetJob, number: int) -> dict[str, str]:
    """An image's other files, by what COCO's entry calls them. Its views share the whole cloud."""
    names = dict(_NAMES)
    if job.points:
        names["points"] = "points/{}.ply"
        if number % len(job.recipe.views) == 0:
            names["whole_points"] = "points/{}-whole.ply"
    return {key: name.format(stem_of(number)) for key, name in names.items()}


def compact(data: Any) -> str:
    """JSON on one line."""
    return json.dumps(data, separators=(",", ":"), allow_nan=False)


def files_of(sample: Sample, job: DatasetJob, digest: str) -> dict[str, bytes]:
    """Their contents by name, in the order in which they are to be written."""
    head = {"format": FORMAT, "software": SOFTWARE, "recipe": digest}
    stamp = compact({**head, "image": sample.number, "preset": sample.preset, "seed": sample.seed})
    makers = {
        "file_name": lambda: stamp_png(to_png(sample.rgb, level=3), stamp),
        "kind_mask": lambda: to_png(sample.kind_mask[..., None], level=3),
        "organ_mask": lambda: to_tiff(sample.organ_mask),
        "depth": lambda: to_tiff(sample.depth),
        "overlay": lambda: to_png(sample.overlay(), level=1),
        "points": lambda: to_ply(sample.points(), stamp, job.recipe.own_kinds),
        "whole_points": lambda: to_ply(sample.points(whole=True), stamp, job.recipe.own_kinds),
    }
    files = {name: makers[key]() for key, name in file_names(job, sample.number).items()}
    record = {**head, "files": {name: len(data) for name, data in files.items()}, **sample.record()}
    return {**files, record_name(sample.number): compact(record).encode()}
