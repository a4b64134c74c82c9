"""LGrow: watch measured plants grow. These names, and those of `scene`, are the public API."""

from .engine.errors import LGrowError
from .engine.measure import measure
from .engine.plant import Plant
from .engine.plots import Plot
from .engine.preset import Preset, grow
from .formats.presets import load_preset, preset_names

__version__ = "0.1.0"
__all__ = [
    "LGrowError",
    "Plant",
    "Plot",
    "Preset",
    "grow",
    "load_preset",
    "measure",
    "preset_names",
    "register",
    "unregister",
]


def register() -> None:
    """Add the sidebar, its operators and `blender --command lgrow` to Blender."""
    from . import registration

    registration.register()


def unregister() -> None:
    """Take them away again. Plants already grown keep working."""
    from . import registration

    registration.unregister()
