"""A set's folder, into which any number of processes may put images, and be killed doing so."""

import json
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...engine.base.errors import LGrowError
from ...formats.disk.atomic import PARTS, atomic_writes
from ...formats.disk.inputs import read_bytes
from ...formats.disk.staging import check_writable
from .recipe_file import FORMAT, DatasetJob, differences, digest, read_job, to_text
from .records import FOLDERS, file_names, record_name

RECIPE, ANNOTATIONS = "recipe.json", "annotations.json"
TABLES = {"plants": "traits.csv", "organs": "organs.csv"}
LISTS = ("train.txt", "val.txt", "test.txt", "data.yaml")
_MAX_RECORD_BYTES = 1_000_000_000
_RECORDED = ("files", "image", "annotations", *TABLES)


class SetFolder:
    """Each file is written atomically, and an image counts once its record is there."""

    def __init__(self, path: Path, job: DatasetJob) -> None:
        self.path, self.job, self.digest = path, job, digest(job.recipe)

    def put(self, files: Mapping[str, bytes]) -> None:
        """Write some files, all or none. They take their names in order."""
        with atomic_writes(durable=False) as part_for:  # `record` notices what a power cut has cost
            for name, data in files.items():
                part_for(self.path / name).write_bytes(data)

    def holds(self, name: str, data: bytes) -> bool:
        """Whether a file is there already, with just these bytes."""
        try:
            return read_bytes(self.path / name, len(data)) == data
        except LGrowError:
            return False

    def record(self, number: int) -> dict[str, Any] | None:
        """An image's record, if it is of this recipe and all its files are as it wrote them."""
        path = self.path / record_name(number)
        try:
            record: dict[str, Any] = json.loads(read_bytes(path, _MAX_RECORD_BYTES))
            ours = (record["format"], record["recipe"], record["image"]["id"])
            if ours != (FORMAT, self.digest, number) or not record.keys() >= {*_RECORDED}:
                return None
            # After a power cut, a file may have its name and not its contents.
            names = file_names(self.job, number).values()
            sizes = record["files"]
            whole = all((self.path / name).stat().st_size == sizes[name] for name in names)
        except (LGrowError, OSError, ValueError, KeyError, TypeError, RecursionError):
            return None
        return record if whole else None

    def has_all_records(self) -> bool:
        """Whether every image has a record, which is quicker to tell than whether each is sound."""
        numbers = reversed(range(self.job.count))
        return all((self.path / record_name(number)).is_file() for number in numbers)

    def delete_partial_files(self) -> None:
        """Delete what killed processes left half written. None may be running."""
        within = (part for name in FOLDERS for part in (self.path / name).rglob(PARTS))
        for part in (*self.path.glob(PARTS), *within):
            with suppress(OSError):
                part.unlink()


def open_set(path: Path) -> SetFolder:
    """A folder that holds a set, or a part of one."""
    if not os.path.isfile(path / RECIPE):  # noqa: PTH113, as Path.is_file may raise
        raise LGrowError(f"{path}: holds no {RECIPE}, so it is no set of images. Check the path.")
    return SetFolder(path, read_job(path / RECIPE))


def open_for_resume(path: Path, job: DatasetJob) -> SetFolder:
    """The folder for a job, with what was asked of it before. Nothing is written yet."""
    check_writable(path, [RECIPE, ANNOTATIONS, *TABLES.values(), *LISTS])
    taken = [n for n in (*FOLDERS, ANNOTATIONS, *TABLES.values(), *LISTS) if (path / n).exists()]
    if not (path / RECIPE).exists():
        if taken:
            raise LGrowError(
                f"{path}: already holds {taken[0]}, and no {RECIPE} says that LGrow made it. "
                "Choose another folder."
            )
        return SetFolder(path, job)
    before = read_job(path / RECIPE)
    if ANNOTATIONS not in taken and not any((path / "records").glob("*.json")):
        return SetFolder(path, job)  # a first try that failed is no obstacle
    if differing := differences(before.recipe, job.recipe):
        raise LGrowError(
            f"{path}: holds images of another recipe, which differs in {', '.join(differing)}. "
            "Choose another folder, or give the same settings to resume."
        )
    begun = range(before.count - 1, job.count - 1, -1)
    if (last := next((n for n in begun if (path / record_name(n)).exists()), None)) is not None:
        raise LGrowError(
            f"{path}: holds images up to number {last}, which a count of {job.count} would "
            f"leave out. Give a count of {last + 1} or more, or choose another folder."
        )
    kept = replace(job, yolo=job.yolo or before.yolo, points=job.points or before.points)
    return SetFolder(path, kept)


def write_recipe(folder: SetFolder) -> None:
    """Write the recipe, which marks the folder as this set's."""
    open_for_resume(folder.path, folder.job)  # a shard of another set may have come first since
    if not folder.holds(RECIPE, text := to_text(folder.job).encode()):
        folder.put({RECIPE: text})


def shard_numbers(count: int, shard: tuple[int, int] | None) -> range:
    """Neighbouring images go together, so that an individual is seldom grown twice.

    Job arrays count from 0 or from 1, and either will do, since shard N of N is shard 0.
    """
    index, shards = shard or (0, 1)
    return range(index % shards * count // shards, (index % shards + 1) * count // shards)
