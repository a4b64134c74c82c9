"""The sidebar's settings for films, plates and charts. An item's number never changes."""

from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy.types import PropertyGroup, Scene

from ...engine.base.organ_kinds import APEX
from ...formats.figures.printing import DPI, DPIS, MIN_FONTS, WIDTH_MM, WIDTHS_MM
from ...scene.plant.state import is_plot, plant_of, plants_in, regrow_error
from ...workflows.devices import AUTO, CPU, GPU
from ..base import setting

VIEWS = (
    ("both", "Both", "From the side, and from above", 0),
    ("side", "Side", "From the side", 1),
    ("top", "Overhead", "From straight above", 2),
)
_FORMATS = (
    ("mp4", "MP4", "For talks and supplements. Shift-click to choose several", 1),
    ("gif", "GIF", "For web pages. Shift-click to choose several", 2),
    ("png", "PNGs", "A folder of numbered frames. Shift-click to choose several", 4),
)
_FILES = (
    ("png", "PNG", "Pixels", 0),
    ("tif", "TIFF", "Pixels, as many journals ask for them", 3),
    ("pdf", "PDF", "Sharp lines at any size, and text that can be searched", 1),
    ("svg", "SVG", "Text and lines that a drawing program can edit", 2),
)
_LABELS = (
    ("usual", "As Many as Fit", "Leaves, of the main shoot first", 0),
    ("apices", "Apices", "The main shoot and the first two branches", 1),
    ("leaves", "Every Leaf", "The code of every leaf", 2),
    ("all", "Leaves and Flowers", "The code of every leaf, flower and fruit", 3),
    ("none", "None", "No codes", 4),
)
_DEVICES = (
    (AUTO, "Automatic", "A graphics card if there is one that works, or else the processor", 0),
    (CPU, "CPU", "The processor", 1),
    (GPU, "GPU", "The cards chosen in Preferences > System, or else any that Cycles can use", 2),
)
_MAX_LISTED = 300


def view_names(choice: str) -> tuple[str, ...]:
    """The views that an item stands for."""
    return ("side", "top") if choice == "both" else (choice,)


def organ_codes(scene: Scene, typed: str) -> list[str]:
    """The first plant's codes that begin as typed, in order of birth."""
    codes = [APEX]
    plants = [obj for obj in plants_in(scene) if not (is_plot(obj) or regrow_error(obj))]
    if plants:
        organs = plant_of(plants[0]).organs
        codes += organs.code[organs.id.argsort()].tolist()
    matching = [code for code in codes if code and code.lower().startswith(typed.lower())]
    return list(dict.fromkeys(matching))[:_MAX_LISTED]


class LGROW_PG_figures(PropertyGroup):
    """Found at `scene.lgrow.figures`."""

    views: setting(EnumProperty, "Views", items=VIEWS)
    formats: EnumProperty(name="Formats", items=_FORMATS, default={"mp4"}, options={"ENUM_FLAG"})
    turntable: setting(BoolProperty, "Turntable", "Turn each plant about its own stem")
    close_up: setting(BoolProperty, "Close-up", "Follow one organ of each plant")
    organ: StringProperty(
        name="Organ",
        description="apex, a code like m3, a code and a kind like m6-F0:pod, or an organ's id",
        default=APEX,
        search=lambda self, _context, typed: organ_codes(self.id_data, typed),
        search_options={"SUGGESTION"},
    )
    device: setting(
        EnumProperty, "Device", "Where Cycles renders films, plates and image sets", items=_DEVICES
    )
    file_format: setting(EnumProperty, "Format", items=_FILES)
    width_mm: setting(
        FloatProperty,
        "Width (mm)",
        "In print. A journal's column is about 85 mm wide, and its page 170",
        default=WIDTH_MM,
        min=WIDTHS_MM[0],
        max=WIDTHS_MM[1],
        step=100,
        precision=0,
    )
    dpi: setting(IntProperty, "DPI", "Pixels in an inch", default=DPI, min=DPIS[0], max=DPIS[1])
    min_font: setting(
        FloatProperty,
        "Min Font (pt)",
        "No text is smaller than this in print. 0 keeps the usual sizes, of 5 to 10 points",
        min=0,
        max=MIN_FONTS[1],
        step=50,
        precision=1,
    )
    days: StringProperty(
        name="Days",
        description="The plate's days. If empty, four over the run, or a tree's autumns",
    )
    plate_views: setting(EnumProperty, "Views", items=VIEWS, default="side")
    labels: setting(EnumProperty, "Codes", "What gets a code", items=_LABELS)
    columns: setting(
        IntProperty, "Columns", "0 takes the number that shows the plants largest", min=0, max=30
    )
    one_scale: setting(
        BoolProperty,
        "One Scale",
        "Draw all panels at one scale, and do not fill each",
        default=True,
    )
    transparent: setting(BoolProperty, "Transparent", "No white behind the plate", default=True)
