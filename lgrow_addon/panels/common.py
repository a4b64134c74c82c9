"""Layout that the panels share. Text is measured, so that none is cut off."""

from collections.abc import Iterator
from typing import Any

import blf
import bpy
from bpy.types import Context, Panel

from ..engine.base.progress import Progress
from ..operators.base import ModalAction, scene_of
from ..operators.devices import last_device_report
from ..scene import plants_in

# Pixels, before the interface's scale.
MARGIN, BOX, ICON = 58, 12, 22
BIG_BUTTON = 1.4  # lines high


def free_width(taken: float = 0) -> float:
    """The width that is left in the sidebar."""
    context: Any = bpy.context
    return float(context.region.width / context.preferences.system.ui_scale - MARGIN - taken)


def width_of(text: str) -> float:
    """The width of a label."""
    preferences: Any = bpy.context.preferences
    scale = preferences.system.ui_scale
    blf.size(0, preferences.ui_styles[0].widget.points * scale)
    return float(blf.dimensions(0, text)[0] / scale)


def wrap_text(text: str, width: float) -> Iterator[str]:
    """Lines that fit. A word that is too long, such as a path, is broken."""
    line = ""
    for word in text.split():
        if line and width_of(f"{line} {word}") > width:
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
        while len(line) > 1 and width_of(line) > width:
            cut = max(min(int(len(line) * width / width_of(line)) - 1, len(line) - 1), 1)
            yield line[:cut]
            line = line[cut:]
    yield line


def paragraph(layout: Any, text: str, taken: float = 0, *, dim: bool = False) -> None:
    """Wrapped text, which a label cannot show by itself."""
    column = layout.column(align=True)
    column.scale_y, column.active = 0.8, not dim
    for line in wrap_text(text, max(free_width(taken), 40)):
        column.label(text=line, translate=False)


def message_box(layout: Any, heading: str, icon: str, text: str) -> Any:
    """A box with a heading."""
    box = layout.box()
    box.label(text=heading, icon=icon)
    for part in text.splitlines():
        paragraph(box, part, BOX)
    return box


def progress_bar(layout: Any, progress: Progress) -> None:
    """How far some work has got."""
    name = progress.name.capitalize() if width_of(progress.name) < free_width(120) else "Working"
    layout.progress(factor=progress.percent / 100, text=f"{name}, {progress.percent} %")


def show_progress(layout: Any, *operators: str) -> bool:
    """Show the progress of any of these operators that is running, and say whether one is."""
    if not (ModalAction.running and ModalAction.running[0] in operators):
        return False
    progress_bar(layout, ModalAction.running[1])
    layout.label(text="Press Esc to stop")
    return True


def button(
    layout: Any, operator: str, icon: str, *, on: bool = True, text: str = "", **values: object
) -> None:
    """A button with its operator's arguments, greyed out unless it is `on`."""
    place = layout.row(align=True)
    place.enabled = on
    properties = place.operator(operator, text=text, icon=icon)
    for name, value in values.items():
        setattr(properties, name, value)


def fields(layout: Any, data: Any, *names: str) -> None:
    """An aligned column of properties."""
    column = layout.column(align=True)
    for name in names:
        column.prop(data, name)


def big_button(layout: Any, operator: str, icon: str, text: str) -> None:
    """The main button of a step."""
    if not show_progress(layout, operator):
        row = layout.row()
        row.scale_y = BIG_BUTTON
        row.operator(operator, icon=icon, text=text)


def device_row(layout: Any, settings: Any) -> None:
    """The choice of a device, and the one that last rendered."""
    layout.prop(settings.figures, "device")
    if report := last_device_report():
        paragraph(layout, f"{report}.", dim=True)


class SidebarPanel(Panel):
    """A panel in the LGrow tab."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "LGrow"

    def body(self, context: Context) -> Any:
        """A layout that is greyed out until there is a plant."""
        assert self.layout
        column = self.layout.column()
        column.enabled = bool(plants_in(scene_of(context)))
        return column
