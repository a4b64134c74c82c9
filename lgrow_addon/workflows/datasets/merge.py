"""Gather the images' records into the files of the whole set, in one pass and constant memory."""

import csv
import shutil
import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, TextIO

from ...engine.analysis.measure import ORGAN_COLUMNS, columns_of
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ...engine.datasets.instances import KEYPOINTS
from ...engine.datasets.recipe import SPLITS
from ...formats.constants import SOFTWARE
from ...formats.datasets import yolo
from ...formats.disk.atomic import atomic_writes
from ...formats.disk.locks import lock_output
from ...formats.presets.toml_writer import to_toml
from ...formats.templates.keywords import escape_cell
from ...formats.text.csv_output import write_rows
from ...formats.text.messages import first_few
from .folder import ANNOTATIONS, TABLES, SetFolder, open_for_resume, open_set, write_recipe
from .recipe_file import FORMAT, differences
from .records import compact, file_names, record_name, stem_of

_OF_IMAGE = ("file_name", "split", "individual", "preset", "step", "view")
_OF_PLANT = ("plant", "seed", "x_mm", "y_mm", "turn_deg")
_ORGANS = ("plant", "track_id", *ORGAN_COLUMNS[1:], "pixels", "counted")
_REPORT_EVERY = 50  # images between two reports, so that a small set is gathered in silence
_USUAL_DETECTIONS = 100  # of a category in an image, beyond which COCOeval drops the rest


def _head(folder: SetFolder) -> str:
    presets = [each.preset for each in folder.job.recipe.subjects]
    info = {
        "description": f"Synthetic images of {', '.join(each.legend for each in presets)}",
        "version": str(FORMAT),
        "software": SOFTWARE,
        "recipe": folder.digest,
        "models": sorted({each.species.citation for each in presets}),
    }
    points = {"keypoints": KEYPOINTS, "skeleton": [[1, 2]]}
    categories = [
        {"id": number, "name": name, "supercategory": "plant", **points}
        for name, number in folder.job.recipe.categories.items()
    ]
    return compact({"info": info, "licenses": [], "categories": categories})[:-1]


class _SetWriter:
    """Writes all those files side by side. They take their names together, when `stack` ends."""

    def __init__(self, folder: SetFolder, stack: ExitStack) -> None:
        recipe, task = folder.job.recipe, folder.job.yolo
        part_for = stack.enter_context(atomic_writes(named=folder.path / ANNOTATIONS))

        def text(name: str) -> TextIO:
            part = part_for(folder.path / name)
            return stack.enter_context(part.open("w", encoding="utf-8", newline=""))

        for preset, _ in recipe.subjects:
            text(f"presets/{preset.name}.toml").write(to_toml(preset))
        if task:
            text("data.yaml").write(yolo.description(task, recipe.categories))
        names = {**TABLES, **{split: f"{split}.txt" for split in SPLITS}}
        self._folder, self._files = folder, {key: text(name) for key, name in names.items()}
        self._coco = stack.enter_context(part_for(folder.path / ANNOTATIONS).open("wb"))
        # For the annotations, which follow all the images.
        self._spool = stack.enter_context(tempfile.TemporaryFile(dir=folder.path))  # noqa: SIM115
        tree = any(each.preset.species.tree for each in recipe.subjects)
        self._traits = (*_OF_PLANT, *columns_of("plant", tree=tree), "visible_leaves", "pixels")
        write_rows(self._files["plants"], [("image_id", *_OF_IMAGE, *self._traits)])
        write_rows(self._files["organs"], [("image_id", "annotation_id", *_ORGANS)])
        self._coco.write(f'{_head(folder)},\n"images":['.encode())
        self._annotations = self.most_instances = self.blank_images = 0

    def add(self, number: int, record: dict[str, Any]) -> None:
        job, files = self._folder.job, self._files
        annotations = record["annotations"]
        image = {**record["image"], **file_names(job, number)}
        self._coco.write(f"{',' if number else ''}\n{compact(image)}".encode())
        first = self._annotations + 1
        self._annotations += len(annotations)
        ids = {each["track_id"]: index for index, each in enumerate(annotations, first)}
        if annotations:
            line = compact([{"id": ids[each["track_id"]], **each} for each in annotations])[1:-1]
            self._spool.write(f"{',' if first > 1 else ''}\n{line}".encode())
            counts = Counter(each["category_id"] for each in annotations)
            self.most_instances = max(self.most_instances, *counts.values())
        else:
            self.blank_images += 1

        named = {**image, "preset": escape_cell(image["preset"])}
        shared = (number, *(named[name] for name in _OF_IMAGE))
        plants = ((*shared, *map(row.get, self._traits)) for row in record["plants"])
        write_rows(files["plants"], plants)
        organs = zip(*(record["organs"][name] for name in _ORGANS), strict=True)
        # These are rounded already, and so many that to tidy each would take half the time.
        writer = csv.writer(files["organs"], lineterminator="\n")
        writer.writerows((number, ids[row[1]], *row) for row in organs)
        files[image["split"]].write(f"./{image['file_name']}\n")
        if job.yolo:
            labels = yolo.labels_of(annotations, job.recipe.size, job.yolo).encode()
            if not self._folder.holds(name := f"labels/{stem_of(number)}.txt", labels):
                self._folder.put({name: labels})

    def end(self) -> None:
        self._coco.write(b'],\n"annotations":[')
        self._spool.seek(0)
        shutil.copyfileobj(self._spool, self._coco)
        self._coco.write(b"]}\n")


def _spans(numbers: Sequence[int]) -> str:
    runs = ([n for _, n in run] for _, run in groupby(enumerate(numbers), lambda e: e[1] - e[0]))
    words = [f"{run[0]}" if len(run) == 1 else f"{run[0]} to {run[-1]}" for run in runs]
    return first_few(words, 6, ", and more")


def _missing_error(place: object, missing: Sequence[int], count: int) -> LGrowError:
    return LGrowError(
        f"{place}: {len(missing):,} of the {count:,} images are missing or damaged: "
        f"{_spans(missing)}. Run their shards again, or the same command without a shard."
    )


def gather_steps(folder: SetFolder) -> Steps[list[str]]:
    """Write the files of the whole set, and return any warnings."""
    count = folder.job.count
    with ExitStack() as stack:
        writer = _SetWriter(folder, stack)
        for number in range(count):
            if number % _REPORT_EVERY == _REPORT_EVERY - 1:
                yield Progress("gathering", number, count)
            if not (record := folder.record(number)):
                missing = [each for each in range(count) if not folder.record(each)]
                raise _missing_error(folder.path, missing, count)
            try:
                writer.add(number, record)
            except (KeyError, TypeError, ValueError, AttributeError):
                raise LGrowError(
                    f"{folder.path / record_name(number)}: is damaged. Delete it, and make the "
                    "set again, which renders that image alone."
                ) from None
        writer.end()
    if count >= _REPORT_EVERY:
        yield Progress("gathering", count, count)
    warnings = []
    if blank := writer.blank_images:
        warnings.append(f"{blank:,} of the {count:,} images show no plant, and have no annotation.")
    if writer.most_instances > _USUAL_DETECTIONS:
        warnings.append(
            f"an image has {writer.most_instances:,} things of one category. COCOeval scores only "
            f"{_USUAL_DETECTIONS} unless its maxDets is raised."
        )
    return warnings


def _copy(source: SetFolder, target: SetFolder, number: int) -> None:
    with atomic_writes(durable=False) as part_for:
        for name in (*file_names(target.job, number).values(), record_name(number)):
            shutil.copyfile(source.path / name, part_for(target.path / name))


def _copy_missing(shards: Sequence[SetFolder], target: SetFolder) -> Steps[None]:
    job = target.job
    holders = [target, *(SetFolder(each.path, target.job) for each in shards)]
    sources = []
    for number in range(job.count):
        yield Progress("checking", number, job.count)
        sources.append(next((each for each in holders if each.record(number)), None))
    if missing := [number for number, source in enumerate(sources) if not source]:
        raise _missing_error(first_few([str(each.path) for each in shards], 3), missing, job.count)
    write_recipe(target)
    for number, source in enumerate(sources):
        if source and source is not target:
            yield Progress("copying", number, job.count)
            _copy(source, target, number)


def merge_steps(paths: Sequence[Path], output: Path) -> Steps[list[str]]:
    """Copy the shards' images into one folder, which may be one of theirs, and gather it."""
    first, *others = shards = [open_set(path) for path in paths]
    for other in others:
        if differing := differences(first.job.recipe, other.job.recipe):
            raise LGrowError(
                f"{other.path}: its recipe differs from that of {first.path} in "
                f"{', '.join(differing)}. Merge only the shards of one set."
            )
    jobs = [each.job for each in shards]
    job = replace(
        first.job,
        count=max(each.count for each in jobs),
        yolo=next(filter(None, (each.yolo for each in jobs)), None),
        points=any(each.points for each in jobs),
    )
    target = open_for_resume(output, job)
    with lock_output(output):
        yield from _copy_missing(shards, target)
        target.delete_partial_files()
        return (yield from gather_steps(target))
