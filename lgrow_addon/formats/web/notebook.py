"""What a notebook shows for a plant."""

from html import escape

from ...engine.animation.export_scene import export_scene_steps
from ...engine.base.errors import LGrowError
from ...engine.base.progress import finish
from ...engine.model.preset import Preset
from ...engine.plant.tables import Plant
from ..metadata import stamp
from .page import page_steps

# A notebook stores each output in its file. The first limit is known before any work.
MAX_ORGANS, MAX_CHARACTERS = 10_000, 10_000_000
_HEIGHT_PIXELS = 600


def _page(preset: Preset, plant: Plant) -> str | None:
    """The plant's web page, unless that would be too large."""
    if len(plant.organs) > MAX_ORGANS:
        return None
    export = finish(export_scene_steps([(preset, plant)], plant.seed))
    page = finish(page_steps(export, stamp([(preset, plant.seed)])))
    return page if len(page) <= MAX_CHARACTERS else None


def notebook_html(plant: Plant) -> str | None:
    """The player, in a frame that keeps it apart from the notebook and from other players."""
    if not isinstance(preset := plant.preset, Preset):  # a part of a plant, as rules make them
        return None
    try:
        page = _page(preset, plant)
    except LGrowError as error:
        return f"<p><code>{escape(repr(plant))}</code> cannot be played: {escape(str(error))}</p>"
    if page is None:
        seed = "" if plant.seed is None else f", seed={plant.seed}"
        return (
            f"<p><code>{escape(repr(plant))}</code> is too large for a notebook. Save it with "
            f'<code>lgrow_addon.export_plant(preset, "plant.html"{seed})</code>, '
            "and open that file in a browser.</p>"
        )
    return (
        f'<iframe title="{escape(preset.legend)}" sandbox="allow-scripts" width="100%" '
        f'height="{_HEIGHT_PIXELS}" style="border: 0" srcdoc="{escape(page)}"></iframe>'
    )
