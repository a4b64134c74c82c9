"""What labels add to a render, and whether a long run slows or swells.

python -m benchmarks.dataset [cost] [long]
"""

import resource
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import bpy
import numpy as np

from lgrow_addon import Plot, load_preset
from lgrow_addon.engine.base.progress import finish
from lgrow_addon.engine.datasets.recipe import Subject
from lgrow_addon.scene import Dataset
from lgrow_addon.scene.datasets.renderer import ImageRenderer
from lgrow_addon.scene.rendering.devices import RenderDevice
from lgrow_addon.workflows.datasets.folder import open_for_resume
from lgrow_addon.workflows.datasets.merge import gather_steps
from lgrow_addon.workflows.datasets.recipe_file import job_for
from lgrow_addon.workflows.datasets.records import files_of
from lgrow_addon.workflows.datasets.request import add_variation, recipe_for

from .timing import Figure, milliseconds, report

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
CONTROL = 4  # every so many images, each being an individual's first


def cost(name: str, day: float, plot: Plot | None, side: int) -> tuple[float, float]:
    """Milliseconds an image for its colours, and for all else but growing, with YOLO and clouds."""
    subject = Subject(add_variation(load_preset(name)), plot)
    job = job_for(recipe_for([subject], size=(side, side), days=[day]), IMAGES, "detect", True)
    renderer, colours, labels = ImageRenderer(job.recipe, RenderDevice()), 0.0, 0.0
    with tempfile.TemporaryDirectory() as scratch:
        folder = open_for_resume(Path(scratch), job)
        for number in range(IMAGES):
            prepared, start = renderer.prepare(number), time.perf_counter()
            rgb, rendered = renderer.render_rgb(prepared), time.perf_counter()
            folder.put(files_of(renderer.label(prepared, rgb), job, folder.digest))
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
            rows.append(Figure(what, 100 * labels / colours, "%", 30))
        missed |= report(f"Labels, as a share of the photo render at {side} x {side}", *rows)
    return missed


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


def control() -> None:
    """Make each image of the long run whose number is read, and print its milliseconds."""
    for line in sys.stdin:
        with tempfile.TemporaryDirectory() as scratch:
            write, shard = Dataset("maize", size=(128, 128)).write, (int(line), LONG_RUN)
            print(milliseconds(partial(write, scratch, LONG_RUN, shard=shard)), flush=True)


class Watch:
    """Times a run's images. A new process for each stretch makes some of them again, meanwhile.

    Images differ, and a machine's speed wanders, by more than the drift that is looked for.
    """

    def __init__(self, held: ExitStack) -> None:
        self.times: list[float] = []
        self.controls: list[float] = []
        self.memory: list[float] = []
        self.blocks: list[int] = []
        self.resumed, self._held = 0.0, held

    def _again(self, number: int) -> float:
        print(number, file=self._control.stdin, flush=True)
        return float(self._control.stdout.readline())

    def __call__(self, name: str, done: int, total: int) -> None:
        if name != "images":
            return
        if done:
            self.times.append(1000 * (time.perf_counter() - self.resumed))
            self.memory.append(resident_mb())
            self.blocks.append(len(bpy.data.user_map()))
        if done % STRETCH == 0 and done < total:
            self._held.close()
            command = [sys.executable, "-c", "from benchmarks.dataset import control; control()"]
            pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
            self._control = self._held.enter_context(subprocess.Popen(command, **pipes))
            self._again(0)  # loads Cycles
        if done % CONTROL == 1:
            self.controls.append(self._again(done - 1))
        self.resumed = time.perf_counter()


def long_run() -> int:
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as held:
        Dataset("maize", size=(128, 128)).write(scratch, LONG_RUN, progress=(watch := Watch(held)))
        gathering = time.perf_counter() - watch.resumed
    times, sizes = (np.reshape(each, (-1, STRETCH)) for each in (watch.times, watch.memory))
    ratios = np.median(times[:, ::CONTROL] / np.reshape(watch.controls, (len(times), -1)), axis=1)
    columns = (
        ("an image", times.mean(axis=1), "ms"),
        ("against a new process", 100 * ratios, "%"),
        ("memory", memory := np.median(sizes, axis=1), "MB"),
    )
    return report(
        f"{LONG_RUN} images of maize at 128 x 128",
        *(
            Figure(f"{name}, from {STRETCH * index}", value, unit)
            for name, values, unit in columns
            for index, value in enumerate(values)
        ),
        Figure("gathering them all", gathering, "s"),
        Figure("last of those ratios over first", 100 * ratios[-1] / ratios[0], "%", 110),
        Figure("last memory over first", 100 * memory[-1] / memory[0], "%", 105),
        ("data-blocks left behind", watch.blocks[-1] - watch.blocks[0], 1, ""),
    )


if __name__ == "__main__":
    parts = {"cost": costs, "long": long_run}
    sys.exit(max(parts[name]() for name in sys.argv[1:] or parts))
