"""What labels add to a render, and whether a long run slows or swells.

python -m benchmarks.dataset [cost] [long]
"""

import resource
import statistics
import sys
import tempfile
import time
from pathlib import Path

import bpy

from lgrow_addon import Plot, load_preset
from lgrow_addon.engine.imaging.recipe import Subject
from lgrow_addon.engine.steps import finish
from lgrow_addon.formats.datasets.folder import resumed
from lgrow_addon.formats.datasets.gathering import gather_steps
from lgrow_addon.formats.datasets.recipe_file import order_for
from lgrow_addon.formats.datasets.records import files_of
from lgrow_addon.formats.datasets.request import recipe_for, varied
from lgrow_addon.scene import Dataset
from lgrow_addon.scene.photographer import Photographer

from .timing import milliseconds, report

# Each on a day on which it has the most to label.
SUBJECTS = (
    ("medicago", 40, None),
    ("arabidopsis", 25, None),
    ("maize", 27, None),
    ("canola", 55, None),
    ("soybean-bragg", 16, None),
    ("apple-fuji", 2080, None),
    ("maize", 27, Plot(rows=4, plants_per_row=10)),
    ("canola", 55, Plot(rows=4, plants_per_row=10)),
)
SIDES, IMAGES, LONG_RUN, STRETCH = (512, 256, 128), 4, 500, 100


def cost(name: str, day: float, plot: Plot | None, side: int) -> tuple[float, float]:
    """Milliseconds an image for its colours, and for all else but growing, with YOLO and clouds."""
    subject = Subject(varied(load_preset(name)), plot)
    order = order_for(recipe_for([subject], size=(side, side), days=[day]), IMAGES, "detect", True)
    photographer, colours, labels = Photographer(order.recipe), 0.0, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        folder = resumed(Path(scratch), order)
        for number in range(IMAGES):
            staged, start = photographer.stage(number), time.perf_counter()
            rgb, rendered = photographer.colours(staged), time.perf_counter()
            folder.put(files_of(photographer.labelled(staged, rgb), order, folder.digest))
            colours += 1000 * (rendered - start)
            labels += 1000 * (time.perf_counter() - rendered)
        labels += milliseconds(lambda: finish(gather_steps(folder)))
    return colours / IMAGES, labels / IMAGES


def costs() -> int:
    missed = 0
    Dataset("maize", size=(160, 160))[0].overlay()  # loads Cycles and the font
    for side in SIDES:
        rows = []
        for name, day, plot in SUBJECTS:
            colours, labels = cost(name, day, plot, side)
            what = f"{name.partition('-')[0]}{' plot' * bool(plot)}, {colours / 1000:.2f} s"
            rows.append((what, 100 * labels / colours, 30, "%"))
        missed |= report(f"Labels, as a share of the photo render at {side} x {side}", *rows)
    return missed


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def long_run() -> int:
    moments, memory, blocks = [], [], []

    def note(name: str, done: int, total: int) -> None:
        if name == "images":
            moments.append(time.perf_counter())
            memory.append(resident_mb())
            blocks.append(len(bpy.data.user_map()))

    with tempfile.TemporaryDirectory() as scratch:
        Dataset("maize", size=(128, 128)).write(scratch, LONG_RUN, progress=note)
        gathering = time.perf_counter() - moments[-1]
    starts = range(0, LONG_RUN, STRETCH)
    times = [1000 * (moments[at + STRETCH] - moments[at]) / STRETCH for at in starts]
    sizes = [statistics.median(memory[at + 1 : at + STRETCH + 1]) for at in starts]
    return report(
        f"{LONG_RUN} images of maize at 128 x 128",
        *(
            (f"an image, from {at}", each, None, "ms")
            for at, each in zip(starts, times, strict=True)
        ),
        *((f"memory, from {at}", each, None, "MB") for at, each in zip(starts, sizes, strict=True)),
        ("gathering them all", gathering, None, "s"),
        ("last time over first", 100 * times[-1] / times[0], 110, "%"),
        ("last memory over first", 100 * sizes[-1] / sizes[0], 105, "%"),
        ("data-blocks left behind", blocks[-1] - blocks[1], 1, ""),
    )


if __name__ == "__main__":
    parts = {"cost": costs, "long": long_run}
    sys.exit(max(parts[name]() for name in sys.argv[1:] or parts))
