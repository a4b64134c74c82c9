"""Make pictures into an MP4, a GIF, numbered PNGs, or stills."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from bpy.types import Scene

from ...engine.base.arrays import Bytes
from ...engine.base.errors import LGrowError
from ...formats.figures.raster import on_white
from ...formats.images import gif
from ...formats.images.mp4 import stamp_mp4
from ...formats.images.png import stamp_png, to_png
from ...workflows.render_request import sequence_folder
from .jobs import kept_pixels
from .mp4 import encode_steps

_PALETTE_FRAMES, _PALETTE_PIXELS = 9, 200_000  # that a GIF's colours are chosen from, and of each


def drop_later_frames(folder: Path, count: int) -> None:
    """What is left of a longer sequence would be taken for the end of this one."""
    for path in folder.glob("*.png"):
        if re.fullmatch(r"[0-9]{5}", path.stem) and int(path.stem) >= count:
            try:
                path.unlink()
            except OSError as error:
                raise LGrowError(
                    f"{path}: is left from a longer film, and cannot be deleted ({error.strerror})."
                ) from None


@dataclass(frozen=True)
class Film:
    """One film, in each of some formats."""

    stem: str
    formats: Sequence[str]
    count: int  # of frames
    size: tuple[int, int]
    loops: bool  # whether its end leads into its start

    @property
    def files(self) -> list[str]:
        """All that are written."""
        frames = [f"{sequence_folder(self.stem)}/{index:05}.png" for index in range(self.count)]
        names = []
        for kind in self.formats:
            names += frames if kind == "png" else [f"{self.stem}.{kind}"]
        return names

    def _opaque(self, picture: Path) -> Bytes:
        return on_white(kept_pixels(picture))

    def _gif(self, pictures: list[Path], fps: float, stamp: str) -> Iterator[bytes]:
        chosen = np.unique(np.linspace(0, self.count - 1, _PALETTE_FRAMES).astype(np.int64))
        stride = self.size[0] * self.size[1] // _PALETTE_PIXELS + 1
        samples = [self._opaque(pictures[index]).reshape(-1, 3)[::stride] for index in chosen]
        palette = gif.palette_of(np.concatenate(samples))
        delays = gif.delays(self.count, fps, pause=not self.loops)
        return gif.gif_parts(map(self._opaque, pictures), palette, delays, stamp)

    def write(self, scene: Scene, stamp: str, pictures: list[Path], folder: Path) -> Iterator[None]:
        """Write the files at the scene's frame rate, and yield between the slow parts."""
        if "mp4" in self.formats:
            yield from encode_steps(pictures, folder / f"{self.stem}.mp4", self.size, scene)
            stamp_mp4(folder / f"{self.stem}.mp4", stamp)
        if "gif" in self.formats:
            with (folder / f"{self.stem}.gif").open("wb") as file:
                for part in self._gif(pictures, scene.render.fps / scene.render.fps_base, stamp):
                    file.write(part)
                    yield
        if "png" in self.formats:
            (frames := folder / sequence_folder(self.stem)).mkdir()
            for index, picture in enumerate(pictures):
                png = to_png(kept_pixels(picture))
                (frames / f"{index:05}.png").write_bytes(stamp_png(png, stamp))
                yield


def write_stills(names: Sequence[str], stamp: str, pictures: list[Path], folder: Path) -> None:
    """Write each as a PNG under its name, with the stamp."""
    for name, picture in zip(names, pictures, strict=True):
        png = picture.read_bytes() if picture.suffix == ".png" else to_png(kept_pixels(picture))
        (folder / name).write_bytes(stamp_png(png, stamp))
