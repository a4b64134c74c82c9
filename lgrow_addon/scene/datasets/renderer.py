"""Make the labelled images of a recipe, one at a time and in any order."""

from collections.abc import Callable, Generator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...engine.base.arrays import Bytes
from ...engine.base.errors import LGrowError
from ...engine.datasets import recipe as recipes
from ...engine.datasets.ground_truth import Prop, ground_truth_of
from ...engine.datasets.individuals import Individual
from ...engine.datasets.recipe import Background, ImageSpec, Recipe
from ...formats.disk.staging import scratch_for
from ...workflows.datasets.backgrounds import unchanged_contents
from ...workflows.datasets.folder import SetFolder
from ...workflows.datasets.records import files_of
from ...workflows.datasets.samples import Sample
from ..blender.glyphs import letter_outlines
from ..rendering.devices import RenderDevice
from ..rendering.single_frame import pixels_covering
from .chamber import surroundings_of
from .colour_pass import PreparedImage, render_colour

_KEPT_BACKGROUNDS = 8


def _alpha_over(rgba: Bytes, behind: Any) -> Any:
    return behind + (rgba[..., :3] - behind) * (rgba[..., 3:] / np.float32(255))


class ImageRenderer:
    """Renders a recipe's images. It caches the last individual, and no Blender data."""

    def __init__(
        self,
        recipe: Recipe,
        device: RenderDevice,
        read: Callable[[Background], bytes] = unchanged_contents,
        threads: int = 0,
    ) -> None:
        self.recipe, self.device, self._read, self._threads = recipe, device, read, threads
        self._individuals: dict[int, Individual] = {}
        self._pictures: dict[str, Bytes] = {}

    def prepare(self, number: int) -> PreparedImage:
        """Grow and pose the plants, and aim the camera."""
        spec = recipes.image_spec_of(self.recipe, number)
        if spec.individual not in self._individuals:
            self._individuals.clear()
            self._individuals[spec.individual] = Individual(self.recipe, spec)
        individual = self._individuals[spec.individual]
        conditions = self.recipe.conditions.drawn(spec.seed)
        plants = individual.posed_on(spec.step)
        surroundings = surroundings_of(self.recipe, spec, individual, conditions)
        return PreparedImage(spec, plants, surroundings, conditions)

    def _background(self, spec: ImageSpec, background: Background, scratch: Path) -> Bytes:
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
        place = recipes.stable_hash(spec.seed, recipes.facing(spec.view), "cut")
        top, left = place % (len(picture) - height + 1), place % (picture.shape[1] - width + 1)
        return picture[top : top + height, left : left + width]

    def render_rgb(self, prepared: PreparedImage) -> Bytes:
        """The (height, width, 3) pixels."""
        spec, _, _, conditions = prepared
        behind = np.array(list(bytes.fromhex(conditions.chamber.wall[1:])), np.float32)
        with scratch_for(f"image {spec.number}") as scratch:
            if spec.background:
                behind = _alpha_over(self._background(spec, spec.background, scratch), behind)
            rgba = render_colour(prepared, self.recipe.look, scratch, self.device, self._threads)
        random = np.random.default_rng([spec.seed, spec.number])
        noise = conditions.camera.noise * random.standard_normal((*rgba.shape[:2], 3), np.float32)
        return (_alpha_over(rgba, behind) + noise + 0.5).clip(0, 255).astype(np.uint8)

    def label(self, prepared: PreparedImage, rgb: Bytes) -> Sample:
        """Add the ground truth to those pixels."""
        spec, plants, (camera, ground, walls), _ = prepared
        props = [Prop(each.vertices, each.triangles) for each in (*ground, *walls)]
        truth = ground_truth_of(plants, props, camera)
        return Sample(spec, rgb, truth, plants, letter_outlines)

    def render(self, number: int) -> Sample:
        """Prepare, render and label one image."""
        prepared = self.prepare(number)
        return self.label(prepared, self.render_rgb(prepared))


def render_locally(
    device: RenderDevice, folder: SetFolder, numbers: Sequence[int]
) -> Generator[dict[str, bytes], None, None]:
    """Render in this process. Given a device, this is a `RenderImages`."""
    renderer = ImageRenderer(folder.job.recipe, device)
    for number in numbers:
        yield files_of(renderer.render(number), folder.job, folder.digest)
