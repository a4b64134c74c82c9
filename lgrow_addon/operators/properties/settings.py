"""The sidebar's settings. They are saved in .blend files, so an item's number never changes."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    BoolVectorProperty,
    EnumProperty,
    FloatProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Context, Object, PropertyGroup, Scene

from ...engine.animation.frame_rate import FRAMES_PER_DAY, frames_per_day_for
from ...engine.base.errors import LGrowError
from ...engine.base.organ_kinds import distinct_kinds
from ...engine.display.coloured_mesh import MAX_NODULE_SCALE
from ...engine.display.false_colours import HIDEABLE
from ...engine.model.preset import MAX_SEED, Preset
from ...scene import go_to_day, plants_in
from ...scene.appearance import highlighting
from ...scene.appearance.highlighting import NODULE_SCALE, SCHEMATIC, Highlight, signals_in
from ...scene.blender.glyphs import title_warnings
from ...scene.build.motion import set_frames_per_day
from ...scene.plant import timeline
from ...scene.plant.state import last_day_of, plant_of, preset_of
from ...scene.views.cameras import has_views
from ...scene.views.ownership import is_users_scene
from ...scene.views.view_settings import ViewSettings
from ...scene.views.viewports import fit_picture
from ...scene.views.views import apply_views
from ...species_registry import FIRST_PRESET, every_species
from ..base import setting
from ..preset_library import (
    choose_thumbnail,
    number_of,
    preset_items,
    thumbnail_items,
    thumbnail_number,
)
from .comparison_settings import LGROW_PG_comparison
from .dataset_settings import LGROW_PG_dataset
from .figure_settings import LGROW_PG_figures
from .film_settings import LGROW_PG_film
from .plot_settings import LGROW_PG_plot
from .timing_settings import LGROW_PG_timing

_LABELS = (
    ("apices", "Apices", "The youngest metamer of the main shoot and of the first two branches", 0),
    ("leaves", "Every Leaf", "The code of every leaf", 1),
    ("all", "Leaves and Flowers", "The code of every leaf, flower and fruit", 3),
    ("none", "None", "Only the names, the day and the scale bar", 2),
)
_LOOKS = (
    ("flat", "Flat", "Plain colours on white. Quick to render", 0),
    ("photo", "Photo", "Veins, translucent leaves and sunlight, in Cycles. Slow to render", 1),
    ("schematic", "Schematic", "Organs that appear together share a colour", 2),
)
_GROUNDS = (
    ("usual", "To Suit the Look", "Plain in the flat look, and soil in the photo look", 0),
    ("plain", "Plain", "A pale sheet", 1),
    ("soil", "Soil", "A bed of soil", 2),
    ("pot", "Pots", "A pot for each plant", 3),
    ("none", "None", "No ground", 4),
)
_COLOURINGS = (
    ("none", "Their Own", "The organs' own colours", 0),
    ("organ", "By Organ", "Yellow, blue and magenta in turn, which stand out from a photograph", 1),
    ("kind", "By Kind", "A colour for each kind of organ", 2),
    ("order", "By Order", "A colour for each branching order", 3),
    ("age", "By Age", "From blue when new to yellow when old", 4),
)
_FITTED = "About a million pixels, in the shape that shows the plants largest"
_SIZES = (
    ("fit", "Fit the Plants", _FITTED, 0),
    ("1280x720", "1280 x 720", "For slides", 1),
    ("1920x1080", "1920 x 1080", "Full HD", 2),
    ("3840x2160", "3840 x 2160", "For print", 3),
    ("2000x2000", "2000 x 2000", "Square, for print", 4),
)
# What a figure in a scene of its own takes from the user's scene. The first also go back.
FIGURE_SETTINGS = (
    "look",
    "ground",
    "signal",
    "nodule_scale",
    "labels",
    "stages",
    "line_up",
    "size",
)
SHOW_SETTINGS = ("colour_by", "hidden_own_kinds", *(f"show_{kind}" for kind in HIDEABLE))
_MAX_WARNINGS = 3
_SHOW = "Show these, in the viewport and in renders"
_OWN_SWITCHES = 32  # the most that a vector property holds


@cache  # Blender reads the items' strings later, and does not keep them
def _items_of(signals: tuple[tuple[str, str], ...]) -> list[tuple[str, str, str, int]]:
    named = [(name, name, what, number_of(name)) for name, what in signals]
    return [("none", "None", "The organs' own colours", 0), *named]


def _signal_items() -> list[tuple[str, str, str, int]]:
    signals = {name: what for each in every_species() for name, what in each.signals.items()}
    return _items_of(tuple(signals.items()))


def settings_of(scene: Any) -> "LGROW_PG_settings":
    """A scene's settings."""
    return scene.lgrow


def post_warnings(scene: Scene, obj: Object) -> None:
    """Have the sidebar show the first few of a plant's warnings."""
    settings_of(scene).notice = "\n".join(plant_of(obj).warnings[:_MAX_WARNINGS])


def _highlight_options(scene: Scene) -> dict[str, Any]:
    settings = settings_of(scene)
    # The choice outlasts the plant that had the signal.
    signal = settings.signal if settings.signal in signals_in(plants_in(scene)) else None
    colour_by = None if signal or settings.colour_by == "none" else settings.colour_by
    look = "flat" if is_users_scene(scene) else settings.look  # which is the figure's
    if look == SCHEMATIC:  # which has its own colours
        signal = colour_by = None
    return {
        "look": look,
        "signal": signal,
        "nodule_scale": settings.nodule_scale,
        "colour_by": colour_by,
        "hide": sorted(hidden_kinds(scene)),
    }


def highlight_of(scene: Scene, *, signal: bool = True) -> Highlight:
    """What the sidebar asks for. Signals and large nodules wait for the legend that states them."""
    options = _highlight_options(scene)
    if not (signal and has_views(scene)):
        options["signal"] = None
    if not has_views(scene):
        options["nodule_scale"] = 1
    return highlighting.highlight_for(plants_in(scene), **options)


def apply_view_settings(scene: Scene, *, line_up: bool = True, refresh: bool = False) -> None:
    """Set up the views as the sidebar asks."""
    settings = settings_of(scene)
    before = (scene.render.resolution_x, scene.render.resolution_y)
    size = None
    if settings.size != "fit":
        width, height = map(int, settings.size.split("x"))
        size = (width, height)
    ground = None if settings.ground == "usual" else settings.ground
    asked = ViewSettings(
        size, settings.labels, settings.stages, ground=ground, **_highlight_options(scene)
    )
    apply_views(scene, asked, line_up=line_up and settings.line_up, refresh=refresh)
    settings.problem = ""
    settings.title_notice = "\n".join(title_warnings(map(preset_of, plants_in(scene))))
    if scene == bpy.context.scene and before != (
        scene.render.resolution_x,
        scene.render.resolution_y,
    ):
        fit_picture(bpy.context.screen, scene)


def refresh_views(scene: Scene, *, line_up: bool = True) -> None:
    """Keep the plants' colours, and views that have been set up, in step with the settings."""
    try:
        if has_views(scene) and plants_in(scene):
            apply_view_settings(scene, line_up=line_up, refresh=True)
        elif plants_in(scene):
            highlighting.apply_highlight(plants_in(scene), highlight_of(scene))
    except LGrowError as error:
        settings_of(scene).problem = str(error)


def _views_changed(self: Any, _: Context) -> None:
    refresh_views(self.id_data)


def _view_setting(make: Any, name: str, description: str, **more: Any) -> Any:
    """A setting that the views follow at once."""
    return setting(make, name, description, update=_views_changed, **more)


def hidden_kinds(scene: Scene) -> list[str]:
    """The kinds of organ that the user has turned off."""
    settings = settings_of(scene)
    standard = [kind for kind in HIDEABLE if not getattr(settings, f"show_{kind}")]
    turned_off = settings.hidden_own_kinds.split()
    return standard + [kind for kind in turned_off if kind in own_kind_names(scene)]


def own_kind_names(scene: Scene) -> list[str]:
    """The species' own kinds in a scene, in the order of the switches `show_own`."""
    return list(distinct_kinds(highlighting.own_kinds_in(plants_in(scene))))[:_OWN_SWITCHES]


def _get_own_shown(self: Any) -> list[bool]:
    shown = [name not in self.hidden_own_kinds.split() for name in own_kind_names(self.id_data)]
    return shown + [True] * (_OWN_SWITCHES - len(shown))


def _set_own_shown(self: Any, shown: Sequence[bool]) -> None:
    pairs = zip(own_kind_names(self.id_data), shown, strict=False)
    self.hidden_own_kinds = " ".join(name for name, on in pairs if not on)


def _scene_rate(scene: Scene) -> float | None:
    return timeline.frames_per_day_of(timeline.clock_of(scene)) if plants_in(scene) else None


def rate_to_grow(scene: Scene, preset: Preset) -> float:
    """The frames per day of the scene's plants, or else the user's, or else the species' own."""
    return frames_per_day_for(preset, _scene_rate(scene) or settings_of(scene).chosen_pace or None)


def _get_rate(self: Any) -> float:
    return _scene_rate(self.id_data) or self.chosen_pace or FRAMES_PER_DAY


def _set_rate(self: Any, rate: float) -> None:
    try:
        set_frames_per_day(self.id_data, rate)
        self.chosen_pace, self.problem = rate, ""
    except LGrowError as error:
        self.problem = str(error)


def _get_day(self: Any) -> float:
    try:
        return timeline.current_day(self.id_data)
    except LGrowError:
        return 0.0


def _set_day(self: Any, day: float) -> None:
    scene = self.id_data
    try:
        go_to_day(scene, min(max(day, 0.0), last_day_of(timeline.clock_of(scene))))
    except LGrowError as error:
        self.problem = str(error)


class LGROW_PG_settings(PropertyGroup):
    """Found at `scene.lgrow`."""

    preset: setting(
        EnumProperty,
        "Preset",
        "The plant to grow",
        items=lambda _self, _context: preset_items(),
        default=number_of(FIRST_PRESET),
    )
    thumbnail: setting(
        EnumProperty,
        "Preset",
        "The plant to grow",
        items=lambda _self, _context: thumbnail_items(),
        get=thumbnail_number,
        set=choose_thumbnail,
    )
    individual: setting(
        BoolProperty,
        "Individual",
        "Grow the individual that the seed draws, and not the mean plant",
    )
    seed: setting(
        IntProperty,
        "Seed",
        "The same seed always gives the same plant, or the same plot",
        default=1,
        min=0,
        max=MAX_SEED,
    )
    plot: PointerProperty(type=LGROW_PG_plot)
    figures: PointerProperty(type=LGROW_PG_figures)
    film: PointerProperty(type=LGROW_PG_film)
    timing: PointerProperty(type=LGROW_PG_timing)
    dataset: PointerProperty(type=LGROW_PG_dataset)
    comparison: PointerProperty(type=LGROW_PG_comparison)
    day: setting(
        FloatProperty,
        "Day",
        "The day shown. Drag it to watch the growth",
        min=0,
        step=25,
        precision=2,
        get=_get_day,
        set=_set_day,
    )
    frames_per_day: setting(
        FloatProperty,
        "Frames per Day",
        "The film's pace. Changing it stretches the keyframes of every plant's Age",
        default=FRAMES_PER_DAY,
        min=0.05,
        max=240,
        soft_max=24,
        step=50,
        get=_get_rate,
        set=_set_rate,
    )
    chosen_pace: FloatProperty(description="The last that the user gave, or 0", options={"HIDDEN"})
    look: _view_setting(
        EnumProperty,
        "Look",
        "How renders look. The viewport stays flat unless you turn on Rendered shading",
        items=_LOOKS,
    )
    ground: _view_setting(EnumProperty, "Ground", "What the plants stand in", items=_GROUNDS)
    signal: _view_setting(
        EnumProperty,
        "Signal",
        "The substance whose concentration is shown as colour",
        items=lambda self, context: _signal_items(),
    )
    colour_by: _view_setting(
        EnumProperty, "Colours", "False colours, in the viewport and in renders", items=_COLOURINGS
    )
    nodule_scale: _view_setting(
        IntProperty,
        "Nodule Scale",
        "Draw nodules this many times their size. The legend says so",
        default=NODULE_SCALE,
        min=1,
        max=MAX_NODULE_SCALE,
        soft_max=6,
    )
    labels: _view_setting(EnumProperty, "Labels", "What gets a code", items=_LABELS)
    stages: _view_setting(
        BoolProperty, "Stage Decimals", "End each code with its leaf's stage, as in m3.7"
    )
    line_up: _view_setting(
        BoolProperty,
        "Line Up Plants",
        "Move the plants into a row. Turn this off to keep them where you put them",
        default=True,
    )
    size: _view_setting(EnumProperty, "Size", "The picture's size in pixels", items=_SIZES)
    folder: StringProperty(
        name="Folder", description="Where the last render went", subtype="DIR_PATH"
    )
    # A species' own kinds come and go, so they are stored by name and switched by position.
    hidden_own_kinds: StringProperty(options={"HIDDEN"}, update=_views_changed)
    show_own: setting(
        BoolVectorProperty,
        "Show",
        _SHOW,
        size=_OWN_SWITCHES,
        get=_get_own_shown,
        set=_set_own_shown,
    )
    problem: StringProperty(name="Problem", description="Why the last change had no effect")
    notice: StringProperty(name="Notice", description="What was doubtful about the last change")
    title_notice: StringProperty(name="Titles", description="What the views cannot draw of them")


for _kind in HIDEABLE:
    _switch = _view_setting(BoolProperty, _kind.title(), _SHOW, default=True)
    LGROW_PG_settings.__annotations__[f"show_{_kind}"] = _switch
