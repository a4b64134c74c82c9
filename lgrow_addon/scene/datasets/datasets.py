"""Labelled images for scripts: on demand, or written as a set."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Self, TypeAlias

from ...engine.base.argument_types import check_types, check_types_of
from ...engine.base.errors import LGrowError
from ...engine.base.progress import finish
from ...engine.datasets.conditions import USUAL
from ...engine.datasets.recipe import SIDE, TOP, Subject
from ...engine.model.plots import Plot
from ...engine.model.preset import Preset
from ...formats.loading import load_preset
from ...formats.presets.edits import with_changes
from ...workflows.datasets import request
from ...workflows.datasets.backgrounds import find_backgrounds
from ...workflows.datasets.folder import open_for_resume
from ...workflows.datasets.generate import check_shard, generate_steps
from ...workflows.datasets.recipe_file import job_for
from ...workflows.datasets.samples import Sample as Sample
from ...workflows.devices import AUTO
from ..rendering.devices import RenderDevice
from .renderer import ImageRenderer, render_locally

_Path: TypeAlias = str | PathLike[str]


@check_types_of(
    "presets", "changes", "views", "days", "plot", "backgrounds", "whole", "hide", "device"
)
class Dataset:
    """An endless iterator of `Sample`s, in which `dataset[n]` is image n of `lgrow dataset`.

    The settings are that command's. `changes` takes the keys of its `--set`.
    """

    def __init__(
        self,
        presets: Preset | _Path | Sequence[Preset | _Path],
        changes: Mapping[str, object] | None = None,
        *,
        seed: int = 0,
        size: tuple[int, int] = request.SIZE,
        views: Sequence[str] = (SIDE, TOP),
        days: Sequence[float] | None = None,
        ages: tuple[float, float] | None = None,
        series: int = 1,
        plot: Plot | None = None,
        look: str = "photo",
        ground: str | None = None,
        backgrounds: _Path | Sequence[_Path] = (),
        whole: Sequence[str] = (),
        hide: Sequence[str] = (),
        splits: Sequence[float] = request.SHARES,
        variation: float = request.VARIATION,
        device: str = AUTO,
    ) -> None:
        loaded = (p if isinstance(p, Preset) else load_preset(p) for p in request.as_list(presets))
        conditions, theirs = request.split_changes(changes or {})
        varied = (request.add_variation(each, variation) for each in loaded)
        subjects = [Subject(with_changes(each, theirs, each.name), plot) for each in varied]
        recipe = request.recipe_for(
            subjects,
            seed=seed,
            size=size,
            views=views,
            days=days,
            ages=ages,
            series=series,
            look=look,
            ground=ground,
            whole=whole,
            hide=hide,
            splits=splits,
            backgrounds=find_backgrounds(request.as_list(backgrounds)),
            conditions=request.conditions_with(USUAL, conditions, "changes"),
        )
        self._renderer, self._next = ImageRenderer(recipe, RenderDevice(device)), 0

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Sample:
        sample = self[self._next]
        self._next += 1
        return sample

    @check_types
    def __getitem__(self, number: int) -> Sample:
        if number < 0:
            raise LGrowError(f"there is no image {number}. They count from 0, and have no end.")
        return self._renderer.render(number)

    @check_types_of("changes")
    def change(
        self,
        changes: Mapping[str, object] | None = None,
        *,
        ages: tuple[float, float] | None = None,
    ) -> None:
        """Change values, distributions or the range of ages, from the next image on."""
        recipe = request.change_recipe(self._renderer.recipe, changes or {}, ages)
        self._renderer = ImageRenderer(recipe, self._renderer.device)

    @check_types_of("folder", "points", "progress")
    def write(
        self,
        folder: _Path,
        count: int,
        *,
        yolo: str | None = None,
        points: bool = False,
        shard: tuple[int, int] | None = None,
        progress: Callable[[str, int, int], object] | None = None,
    ) -> list[str]:
        """Write images 0 to `count` - 1, or those that the folder lacks. Return any warnings."""
        job = job_for(self._renderer.recipe, count, yolo, points)
        part = check_shard(shard)
        target = open_for_resume(Path(folder).expanduser(), job)
        render_images = partial(render_locally, self._renderer.device)
        warnings = finish(generate_steps(target, part, render_images), progress)
        return [*request.warnings_for(job.recipe), *(warnings or ())]
