"""The pictures that LGrow's own commands make."""

import shlex
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

from .tools import python, save_small

TRIO = "medicago medicago-low-p medicago-low-n"
CANOLAS = "canola canola-short-branched canola-erect canola-spreading canola-water-stressed"
PHOTO = "--look photo --labels none"
SMALL_FILM = "--format gif --frames-per-day 2 --size"


@dataclass(frozen=True)
class Commands:
    """`lgrow` commands that lack their `-o`. Their pictures are joined, in the order printed."""

    commands: tuple[str, ...]
    stacked: bool = False
    exported: tuple[str, str] | None = None  # a preset, and the file of it that the commands name
    crops: tuple[tuple[int, int, int, int], ...] = ()  # left, top, right and bottom of each

    def _joined(self, files: list[Path]) -> Image.Image:
        parts = [Image.open(file).convert("RGBA") for file in files]
        if self.crops:
            parts = [part.crop(box) for part, box in zip(parts, self.crops, strict=True)]
        width, height = parts[0].size
        step = (0, height) if self.stacked else (width, 0)
        size = (width + step[0] * (len(parts) - 1), height + step[1] * (len(parts) - 1))
        sheet = Image.new("RGB", size, "white")
        for index, part in enumerate(parts):
            sheet.paste(part, (step[0] * index, step[1] * index), part)
        return sheet

    def __call__(self, path: Path) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            files, source = [], {}
            if self.exported:
                preset, name = self.exported
                source[name] = Path(scratch, name)
                python("-m", "lgrow_addon", "export", preset, "-o", source[name])
            for number, command in enumerate(self.commands):
                output = Path(scratch, str(number))
                if not command.startswith("render"):
                    output = output.with_suffix(path.suffix.replace("jpg", "png"))
                words = [source.get(word, word) for word in shlex.split(command)]
                python("-m", "lgrow_addon", *words, "-o", output)
                files += sorted(output.iterdir()) if output.is_dir() else [output]
            if path.suffix == ".jpg":
                self._joined(files).save(path, quality=88, optimize=True)
            elif path.suffix == ".png":
                save_small(self._joined(files), path)
            else:
                shutil.copyfile(files[0], path)


def lgrow(*commands: str) -> Commands:
    """Pictures that stand side by side."""
    return Commands(commands)


RECIPES = {
    # The six figures of Bucciarelli et al. (2006).
    "medicago-figure-1.png": lgrow(
        "plate examples/diagram.toml --day 40 --view top --look schematic --labels all"
    ),
    "medicago-figure-2.gif": lgrow(f"render {TRIO} --view side {SMALL_FILM} 1000x520"),
    "medicago-figure-3.gif": lgrow(f"render {TRIO} --view top {SMALL_FILM} 1000x520"),
    "medicago-figure-4.png": lgrow(
        "plate medicago --day 14 21 28 40 --view top --scale own --stages"
    ),
    "medicago-figure-5.svg": lgrow("chart medicago --kind chronology"),
    "medicago-figure-6.gif": lgrow(
        f"render examples/diagram.toml --view top --look schematic {SMALL_FILM} 960x800"
    ),
    "talk.gif": lgrow(f"render --film examples/talk.toml {SMALL_FILM} 1056x594"),
    "growth-curves.svg": lgrow(f"chart {TRIO}"),
    "turntable.gif": lgrow(
        "render maize --turntable --day 27 --ground pot --labels none --format gif --size 400x400"
    ),
    "close-up.gif": lgrow(
        "render arabidopsis --follow m14-F0 --view side --format gif --frames-per-day 5 "
        "--size 400x400"
    ),
    "canola-plate.jpg": lgrow(f"plate canola --day 12 22 30 36 42 50 56 62 {PHOTO}"),
    "canola-stages.jpg": lgrow(
        *(f"render canola --day {day} --view top {PHOTO} --size 424x700" for day in (12, 22)),
        *(f"render canola --day {day} --view side {PHOTO} --size 424x700" for day in (36, 50, 62)),
    ),
    "canola-variants.jpg": lgrow(
        f"render {CANOLAS} --day 55 --view side --labels none --size 1900x800"
    ),
    "canola-plot.jpg": lgrow(
        "render canola --plot 6x16 --stagger 4 --day 51 --look photo --size 900x760"
    ),
    "maize-stages.jpg": lgrow("plate maize --day 7 13 20 27 --columns 4 --look photo --ground pot"),
    "maize-individuals.jpg": lgrow(
        "render maize --plot 4x1 --turn 0 --row-spacing 1150 --jitter 0 --day 27 "
        "--view side --look photo --size 1800x720"
    ),
    "arabidopsis-stages.jpg": lgrow(
        *(f"render arabidopsis --day {day} --view top {PHOTO} --size 424x640" for day in (8, 15)),
        *(
            f"render arabidopsis --day {day} --view side {PHOTO} --size 424x640"
            for day in (19, 22, 25)
        ),
    ),
    "arabidopsis-leaves.jpg": lgrow(
        "render arabidopsis-leaves --view side --day 25 --labels leaves --size 1200x520"
    ),
    "arabidopsis-flower.jpg": lgrow(
        *(
            f"render arabidopsis-flower --day {day} --view {view} {PHOTO} --ground plain "
            "--size 344x560"
            for day, view in (
                (7.5, "side"),
                (8.7, "side"),
                (9.2, "side"),
                (9.2, "top"),
                (10, "side"),
                (13, "side"),
            )
        )
    ),
    "soybean-genotypes.jpg": lgrow(
        "render soybean-bragg soybean-nts1116 --day 16 --view side --look photo --size 1200x1300"
    ),
    "soybean-stages.jpg": lgrow("plate soybean-bragg --day 4 7 10 13 --columns 4"),
    "soybean-signal.jpg": lgrow(
        "plate soybean-nts1116-aon --signal SDI --day 5.5 8 11 14 --columns 4 --labels none"
    ),
    "sunflower.jpg": lgrow(
        "plate --species examples/sunflower.py sunflower --day 10 25 50 59 70 --view side,top "
        f"--columns 5 --scale own --dpi 250 {PHOTO}"
    ),
    "own-species.jpg": lgrow(
        "plate seedling sunflower grass --species examples/seedling.py --species "
        "examples/sunflower.py --species examples/grass.py --set plant.days=70 --day 70 "
        f"--columns 3 --scale own --seed 2 --dpi 250 {PHOTO}"
    ),
    "from-mtg.png": Commands(
        ("plate medicago from-mtg.mtg --day 40 --labels none --dpi 220",),
        exported=("medicago", "from-mtg.mtg"),
    ),
    "from-rsml.jpg": Commands(
        ("plate roots.rsml --day 6 8 11 16 --columns 4",), exported=("soybean-bragg", "roots.rsml")
    ),
    "apple-row.jpg": Commands(
        (
            "render apple-fuji --plot 1x5 --plant-spacing 3000 --day 1943 2122 2189 "
            "--view side --look photo --size 2000x720",
        ),
        stacked=True,
    ),
    "apple-close.jpg": Commands(
        (
            "render apple-fuji --seed 4 --set shape.detail=3 --day 1213 1396 --view side "
            "--look photo --size 2200x2600",
        ),
        crops=((1050, 700, 1950, 1400), (650, 1030, 1550, 1730)),
    ),
    "apple-crop.jpg": lgrow(
        "plate apple-fuji --seed 4 --day 1220 1396 1399 1459 --columns 4 --width 220"
    ),
}
