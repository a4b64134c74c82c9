"""Make the images that a folder lacks, whoever renders them."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeAlias

from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress, Steps
from .folder import SetFolder, begin, shard_numbers
from .merge import gather_steps
from .request import MAX_IMAGES, number

# Yields the files of each image asked for, in any order, or nothing while it waits.
Maker: TypeAlias = Callable[[SetFolder, Sequence[int]], Generator[dict[str, bytes], None, None]]


def checked_shard(shard: Sequence[int] | None) -> tuple[int, int] | None:
    """Shard I of N."""
    if shard is None:
        return None
    if not isinstance(shard, list | tuple) or len(shard) != 2:
        raise LGrowError("shard: give its number and how many there are, as in (2, 8).")
    shards = number("the number of shards", shard[1], 1, MAX_IMAGES, whole=True)
    return number("shard", shard[0], 0, shards, whole=True), shards


def generate_steps(
    folder: SetFolder, shard: tuple[int, int] | None, maker: Maker
) -> Steps[list[str] | None]:
    """Return the warnings of a set that is complete, or None if other shards are still to come."""
    own, lacking = shard_numbers(folder.order.count, shard), []
    total = max(len(own), 1)
    for each in own:
        if not folder.record(each):
            lacking.append(each)
        elif not each % 100:
            yield Progress("images, resuming", 0, total)
    done = kept = total - len(lacking)
    yield Progress("images", done, total)
    if lacking:
        with closing(maker(folder, lacking)) as made:
            for files in made:
                if files and done == kept:  # and no sooner, so that a refusal leaves nothing
                    begin(folder)
                folder.put(files)
                done += bool(files)
                yield Progress("images", done, total)
    else:
        begin(folder)
    if not shard:
        folder.sweep()
    elif not folder.seems_complete():
        return None
    return (yield from gather_steps(folder))
