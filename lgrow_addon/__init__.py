"""LGrow: watch measured plants grow. The public API is these names, `scene` and `rules`."""

from importlib import import_module
from typing import TYPE_CHECKING

from .engine.analysis.geometry import Geometry, geometry
from .engine.analysis.measure import measure
from .engine.analysis.transforms import Transforms, transforms
from .engine.base.argument_types import check_types
from .engine.base.errors import LGrowError
from .engine.model.growing import grow
from .engine.model.plots import Plot
from .engine.model.preset import Preset
from .engine.plant.tables import Plant
from .formats.loading import load_preset
from .formats.presets.toml_preset import preset_names
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .charting import save_chart
    from .formats.exports import export_plant
    from .formats.saving import save_preset
    from .formats.user_species.registry import add_species, remove_species
    from .workflows.fitting.calibration import Fit, fit, save_fit

__all__ = [
    "Fit",
    "Geometry",
    "LGrowError",
    "Plant",
    "Plot",
    "Preset",
    "Transforms",
    "add_species",
    "export_plant",
    "fit",
    "geometry",
    "grow",
    "load_preset",
    "measure",
    "preset_names",
    "register",
    "remove_species",
    "save_chart",
    "save_fit",
    "save_preset",
    "transforms",
    "unregister",
]
# These are imported on first use, so that measuring starts no slower for them.
_LATER = {
    **dict.fromkeys(("add_species", "remove_species"), "formats.user_species.registry"),
    **dict.fromkeys(("Fit", "fit", "save_fit"), "workflows.fitting.calibration"),
    "export_plant": "formats.exports",
    "save_chart": "charting",
    "save_preset": "formats.saving",
}
load_preset = check_types(load_preset)


def __getattr__(name: str) -> object:
    if name not in _LATER:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_LATER[name]}", __name__), name)


def _notebook_html(plant: Plant) -> str | None:
    from .formats.web.notebook import notebook_html

    return notebook_html(plant)


Plant.notebook_html = _notebook_html


def register() -> None:
    """Add the sidebar, its operators and `blender --command lgrow` to Blender."""
    from . import registration

    registration.register()


def unregister() -> None:
    """Take them away again. Plants already grown keep working."""
    from . import registration

    registration.unregister()
