"""Make the labelled images of a recipe, one at a time and in any order."""

from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...engine.base.arrays import Bytes
from ...engine.base.errors import LGrowError
from ...engine.datasets.ground_truth import Prop, ground_truth_of
from ...engine.datasets.individuals import Individual, PosedPlant
from ...engine.datasets.recipe import (
    Background,
    ImageSpec,
    Recipe,
    facing,
    image_spec_of,
    stable_hash,
)
from ...formats.disk.staging import scratch_for
from ...workflows.datasets.backgrounds import unchanged_contents
from ...workflows.datasets.folder import SetFolder
from ...workflows.datasets.records import files_of
from ...workflows.datasets.samples import Sample
from ..blender.glyphs import letter_outlines
from ..rendering.single_frame import pixels_covering
from .chamber import Setting, setting_of
from .colour_pass import exposed

_KEPT_BACKGROUNDS = 8


class Staged(NamedTuple):
    """An image that is ready to be rendered and labelled."""

    shot: ImageSpec
    posed_plants: list[PosedPlant]
    setting: Setting
    conditions: Any


def _over(rgba: Bytes, behind: Any) -> Any:
    return behind + (rgba[..., :3] - behind) * (rgba[..., 3:] / np.float32(255))


class Photographer:
    """Keeps the last individual that it grew, and no Blender data."""

    def __init__(
        self,
        recipe: Recipe,
        read: Callable[[Background], bytes] = unchanged_contents,
        threads: int = 0,
    ) -> None:
        self.recipe, self._read, self._threads = recipe, read, threads
        self._stands: dict[int, Individual] = {}
        self._pictures: dict[str, Bytes] = {}

    def stage(self, number: int) -> Staged:
        """Grow and pose the plants, and aim the camera."""
        shot = image_spec_of(self.recipe, number)
        if shot.individual not in self._stands:
            self._stands.clear()
            self._stands[shot.individual] = Individual(self.recipe, shot)
        stand, drawn = self._stands[shot.individual], self.recipe.conditions.drawn(shot.seed)
        return Staged(shot, stand.on(shot.step), setting_of(self.recipe, shot, stand, drawn), drawn)

    def _behind(self, shot: ImageSpec, background: Background, scratch: Path) -> Bytes:
        """The user's picture. What does not fit is cut off, at a place drawn for the individual."""
        if background.sha256 not in self._pictures:
            if len(self._pictures) >= _KEPT_BACKGROUNDS:
                self._pictures.clear()
            (copy := scratch / "background").write_bytes(self._read(background))
            try:
                self._pictures[background.sha256] = pixels_covering(copy, self.recipe.size)
            except RuntimeError:
                raise LGrowError(
                    f"{background.path}: is damaged, or is too long a strip to be a "
                    "background. Save it again as JPEG or PNG, or take it out."
                ) from None
        picture, (width, height) = self._pictures[background.sha256], self.recipe.size
        place = stable_hash(shot.seed, facing(shot.view), "cut")
        top, left = place % (len(picture) - height + 1), place % (picture.shape[1] - width + 1)
        return picture[top : top + height, left : left + width]

    def colours(self, staged: Staged) -> Bytes:
        """The (height, width, 3) pixels."""
        shot, _, _, c = staged
        behind = np.frombuffer(bytes.fromhex(c.chamber.wall[1:]), np.uint8).astype(np.float32)
        with scratch_for(f"image {shot.number}") as scratch:
            if shot.background:
                behind = _over(self._behind(shot, shot.background, scratch), behind)
            rgba = exposed(*staged, self.recipe.look, scratch, self._threads)
        random = np.random.default_rng([shot.seed, shot.number])
        noise = c.camera.noise * random.standard_normal((*rgba.shape[:2], 3), np.float32)
        return (_over(rgba, behind) + noise + 0.5).clip(0, 255).astype(np.uint8)

    def labelled(self, staged: Staged, rgb: Bytes) -> Sample:
        """Those pixels, with what is known of them."""
        shot, posed_plants, (camera, ground, walls), _ = staged
        props = [Prop(each.vertices, each.triangles) for each in (*ground, *walls)]
        return Sample(
            shot, rgb, ground_truth_of(posed_plants, props, camera), posed_plants, letter_outlines
        )

    def take(self, number: int) -> Sample:
        """All three."""
        return self.labelled(staged := self.stage(number), self.colours(staged))


def made_here(folder: SetFolder, numbers: Sequence[int]) -> Generator[dict[str, bytes], None, None]:
    """The `Maker` that renders in this process."""
    photographer = Photographer(folder.order.recipe)
    for number in numbers:
        yield files_of(photographer.take(number), folder.order, folder.digest)
