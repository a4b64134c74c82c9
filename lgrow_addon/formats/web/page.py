"""Put the player, the plants and their titles into one HTML file."""

import base64
import hashlib
from collections.abc import Iterator
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from ...engine.animation.export_scene import ExportScene
from ...engine.base.arrays import Ints
from ...engine.base.errors import LGrowError, TooBigError
from ...engine.base.progress import Steps
from ..constants import SOFTWARE
from .archive import Archive, Json
from .panels import Panel, count_plants, panel_steps, split_into_panels

MAX_DRAWN_VERTICES = 20_000_000  # on one frame
_PLAYER = Path(__file__).with_name("player")
_SCRIPTS = (
    *("archive", "plant", "camera", "renderer", "ground", "labels"),
    *("panel", "inspector", "gestures", "player"),
)


def _source(name: str) -> str:
    return (_PLAYER / name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    """By which the page's Content Security Policy allows this one script, or this one style."""
    return "sha256-" + base64.b64encode(hashlib.sha256(text.encode("utf-8")).digest()).decode()


def _drawn_vertices(export: ExportScene) -> Ints:
    """How many show on each frame."""
    frames = export.frames
    return np.sum(
        [
            len(each.places) * each.plant_mesh.sizes(each.days[:frames]).astype(np.int64)
            for each in export.exported_plants
        ],
        axis=0,
    )


def _store_steps(archive: Archive, export: ExportScene, panels: list[Panel]) -> Steps[list[Json]]:
    """Store the panels, unless a browser could not hold or draw them."""
    described = []
    try:
        if (vertices := _drawn_vertices(export).max()) > MAX_DRAWN_VERTICES:
            limit = f"the limit is {MAX_DRAWN_VERTICES:,}"
            raise TooBigError(f"would draw {vertices:,} vertices at once, and {limit}")
        for panel in panels:
            described.append((yield from panel_steps(archive, panel, export.frames)))
    except TooBigError as error:
        names = ", ".join(dict.fromkeys(panel[0].preset.name for panel in panels))
        raise LGrowError(
            f"{names}: a web page {error}. Take fewer plants, individuals or days."
        ) from None
    return described


def _first_shown(export: ExportScene) -> int:
    """The frame on which the page opens: the last, or the fullest for what is bare in winter."""
    if any(each.plant_mesh.plant.source.perennial for each in export.exported_plants):
        return int(_drawn_vertices(export).argmax())
    return export.frames - 1


def _figure(panel: Panel) -> str:
    preset, seed, plants = panel[0].preset, panel[0].seed, count_plants(panel)
    which = f"plot of {plants:,}" if plants > 1 else "" if seed is None else f"seed {seed}"
    return Template(_source("panel.html")).substitute(
        title=escape(preset.title), caveat=escape(preset.caveat), which=which
    )


def _notes(export: ExportScene, panels: list[Panel]) -> Iterator[str]:
    """What a reader must know, and whom to cite."""
    if export.nodule_scale != 1:
        yield f"Nodules are drawn {export.nodule_scale:g} times their size, and measured unscaled."
    if export.hide:
        yield f"Not shown: {', '.join(sorted(export.hide))}."
    for preset in (panel[0].preset for panel in panels):
        model = preset.species.source or f"{preset.species.title}, with no source given"
        source = preset.description if preset.tracing else f"Model: {model}"
        yield f"{source.rstrip('.')}."
    yield f"Made with {SOFTWARE}."


def _about(panels: list[Panel]) -> Iterator[str]:
    for preset in (panel[0].preset for panel in panels):
        if preset.description and not preset.tracing:
            title, description = escape(preset.title), escape(preset.description)
            yield f'<dt dir="auto">{title}</dt><dd dir="auto">{description}</dd>'


def page_steps(export: ExportScene, stamp: str) -> Steps[str]:
    """The text of the page."""
    archive, panels = Archive(), split_into_panels(export.exported_plants)
    document = {
        "panels": (yield from _store_steps(archive, export, panels)),
        "frames": export.frames,
        "framesPerSecond": export.frames_per_second,
        "firstShown": _first_shown(export),
    }
    script = "\n".join(['"use strict";', *(_source(f"{name}.js") for name in _SCRIPTS)])
    style = _source("page.css")
    return Template(_source("page.html")).substitute(
        title=escape("; ".join(dict.fromkeys(panel[0].preset.legend for panel in panels))),
        software=SOFTWARE,
        figures="".join(map(_figure, panels)),
        about="".join(dict.fromkeys(_about(panels))),
        notes=escape(" ".join(dict.fromkeys(_notes(export, panels)))),
        stamp=stamp.replace("<", r"\u003c"),  # so that no title can end the element
        archive=archive.encode(document),
        script=script,
        script_digest=_digest(script),
        style=style,
        style_digest=_digest(style),
    )


def write_steps(export: ExportScene, path: Path, stamp: str) -> Steps[None]:
    """Write the page."""
    text = yield from page_steps(export, stamp)
    # A file's name may bring bytes that are not UTF-8 into a title.
    path.write_text(text, encoding="utf-8", errors="replace", newline="\n")
