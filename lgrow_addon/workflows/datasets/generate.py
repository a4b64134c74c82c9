"""Make the images that a folder lacks, whoever renders them."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeAlias

from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from ...formats.disk.locks import lock_output
from .folder import SetFolder, shard_numbers, write_recipe
from .merge import gather_steps
from .request import MAX_IMAGES, check_number

# Yields the files of each image asked for, in any order, or nothing while it waits.
RenderImages: TypeAlias = Callable[
    [SetFolder, Sequence[int]], Generator[dict[str, bytes], None, None]
]


def check_shard(shard: Sequence[int] | None) -> tuple[int, int] | None:
    """Shard I of N."""
    if shard is None:
        return None
    if not isinstance(shard, list | tuple) or len(shard) != 2:
        raise LGrowError("shard: give its number and how many there are, as in (2, 8).")
    shards = check_number("the number of shards", shard[1], 1, MAX_IMAGES, whole=True)
    return check_number("shard", shard[0], 0, shards, whole=True), shards


def _render_missing(folder: SetFolder, own: range, render_images: RenderImages) -> Steps[None]:
    missing, total = [], max(len(own), 1)
    for each in own:
        if not folder.record(each):
            missing.append(each)
        elif not each % 100:
            yield Progress("images, resuming", 0, total)
    done = kept = total - len(missing)
    yield Progress("images", done, total)
    if missing:
        with closing(render_images(folder, missing)) as made:
            for files in made:
                if files and done == kept:  # and no sooner, so that a refusal leaves nothing
                    write_recipe(folder)
                folder.put(files)
                done += 1 if files else 0
                yield Progress("images", done, total)
    else:
        write_recipe(folder)


def generate_steps(
    folder: SetFolder, shard: tuple[int, int] | None, render_images: RenderImages
) -> Steps[list[str] | None]:
    """Return the warnings of a set that is complete, or None if other shards are still to come."""
    own = shard_numbers(folder.job.count, shard)
    # With more shards than images, some have none, and so lock a name.
    with lock_output(folder.path, own or f"shard {shard}") if shard else lock_output(folder.path):
        yield from _render_missing(folder, own, render_images)
        if not shard:
            folder.delete_partial_files()
        elif not folder.has_all_records():
            return None
        return (yield from gather_steps(folder))
