"""The settings with which a scene's views were set up. Its other pictures follow them too."""

import json
from dataclasses import asdict, dataclass, field, fields

from bpy.types import Scene

from ...formats.metadata import stamp
from ..appearance.highlighting import NODULE_SCALE, Highlight, highlight_for
from ..plant.state import display_preset, is_plot, plants_in, record_of, seed_of

FORMAT = 1
_KEY = "lgrow_views"


@dataclass(frozen=True)
class ViewSettings:
    """Named as in `set_up_views`."""

    size: tuple[int, int] | None = None
    labels: str = "apices"
    stages: bool = False
    look: str = "flat"
    ground: str | None = None
    signal: str | None = None
    nodule_scale: float = NODULE_SCALE
    colour_by: str | None = None
    hide: list[str] = field(default_factory=list)


def store_view_settings(scene: Scene, settings: ViewSettings) -> None:
    """Store them on the scene."""
    scene[_KEY] = json.dumps({"format": FORMAT, **asdict(settings)}, default=float)


def clear_view_settings(scene: Scene) -> None:
    """Forget them."""
    scene.pop(_KEY, None)


def view_settings_of(scene: Scene) -> ViewSettings:
    """What is stored, and the default for anything that is not."""
    stored = json.loads(scene.get(_KEY, "{}"))
    stored["size"] = tuple(map(int, size)) if (size := stored.get("size")) else None
    known = {each.name for each in fields(ViewSettings)}
    return ViewSettings(**{name: value for name, value in stored.items() if name in known})


def highlight_in(scene: Scene) -> Highlight:
    """What the scene's plants were last made to show."""
    made = view_settings_of(scene)
    asked = (made.signal, made.nodule_scale, made.colour_by, made.hide)
    return highlight_for(plants_in(scene), *asked, look=made.look)


def picture_stamp(scene: Scene, **settings: object) -> str:
    """The metadata that records what made a picture of the scene."""
    plants = plants_in(scene)
    if plots := [dict(record_of(obj)["plot"]) for obj in plants if is_plot(obj)]:
        settings["plots"] = plots
    made = [(display_preset(obj), seed_of(obj)) for obj in plants]
    return stamp(made, **(asdict(view_settings_of(scene)) | settings))
