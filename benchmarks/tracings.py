"""Time writing and reading MTG and RSML files: `python -m benchmarks.tracings`."""

import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.analysis.measure import SIZE_COLUMNS
from lgrow_addon.formats.structures import write_structure

CASES = (
    *((name, "mtg") for name in ("medicago", "maize", "canola", "arabidopsis", "apple-fuji")),
    *(("soybean-bragg", "mtg"), ("soybean-bragg", "rsml")),
)
HEAD = "CODE:\tFORM-A\nCLASSES:\nP\t1\nE\t2\nMTG:\nTOPO\n/P1/E1\n"
TOO_MUCH = {
    "long.mtg": HEAD + "^<E1\n" * 650_000,
    "deep.mtg": HEAD + "^+E1\n" * 100_000,
    "range.mtg": HEAD + "^<<E999999999\n",
    "long.rsml": "<rsml>" + '<point x="1" y="1"/>\n' * 1_000_000 + "</rsml>",
    "deep.rsml": "<rsml>" + "<root>\n" * 40_000 + "</root>" * 40_000 + "</rsml>",
    "cut.rsml": "<rsml>" + '<point x="1" y="1"/>\n' * 500_000,
}


def seconds(work: Callable[[], object]) -> float:
    """The processor's time, which a busy machine changes less than the clock's."""
    start = time.process_time()
    work()
    return time.process_time() - start


def refuse(path: Path) -> None:
    """Load what must be refused."""
    try:
        load_preset(path)
    except LGrowError:
        return
    raise SystemExit(f"{path} was not refused")


def main(folder: Path) -> None:
    """Print a line for each file."""
    for name, suffix in CASES:
        plant, path = grow(preset := load_preset(name)), folder / f"{name}.{suffix}"
        writing = seconds(partial(write_structure, path, preset, plant, None, None))
        reading = seconds(partial(load_preset, path))
        rows = {row["id"]: row for row in measure(plant)}
        again = measure(grow(load_preset(path)))
        pairs = np.array(
            [[row[key], rows[row["id"]][key]] for row in again for key in SIZE_COLUMNS]
        )
        print(
            f"{path.name}: {len(again):,} organs, written in {writing:.2f} s, read in "
            f"{reading:.2f} s, differing by at most {np.ptp(pairs, axis=1).max():.0e}"
        )
    for name, text in TOO_MUCH.items():
        (path := folder / name).write_text(text)
        print(f"{name}: refused in {seconds(partial(refuse, path)):.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
