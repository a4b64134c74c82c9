"""What the add-on adds to Blender."""

import signal
from typing import Any

import bpy

from . import cli
from .operators import growing, plot_settings, rendering, settings, viewing
from .panels import sidebar

_CLASSES: tuple[Any, ...] = (
    plot_settings.LGROW_PG_plot,
    settings.LGROW_PG_settings,
    growing.LGROW_OT_grow,
    growing.LGROW_OT_grow_file,
    growing.LGROW_OT_grow_plot,
    growing.LGROW_OT_remove,
    viewing.LGROW_OT_set_up_views,
    viewing.LGROW_OT_look_through,
    rendering.LGROW_OT_render,
    sidebar.LGROW_PT_plants,
    sidebar.LGROW_PT_plot,
    sidebar.LGROW_PT_timeline,
    sidebar.LGROW_PT_views,
    sidebar.LGROW_PT_render,
)
_SCENE: Any = bpy.types.Scene
_commands: list[Any] = []


def _command(argv: list[str]) -> int:
    # Blender's own handler would drop the frame in hand and let the film carry on.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    return cli.main(argv)


def register() -> None:
    """Register everything."""
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    _SCENE.lgrow = bpy.props.PointerProperty(type=settings.LGROW_PG_settings)
    _commands.append(bpy.utils.register_cli_command("lgrow", _command))


def unregister() -> None:
    """Unregister everything, in reverse."""
    bpy.utils.unregister_cli_command(_commands.pop())
    del _SCENE.lgrow
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
