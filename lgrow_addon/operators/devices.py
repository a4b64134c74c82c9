"""The device that the sidebar's renders use."""

from collections.abc import Iterator
from contextlib import contextmanager

from bpy.types import Scene

from ..scene.rendering.devices import RenderDevice
from .base import Action
from .properties.settings import settings_of

# What the last render ran on. It is true of this machine, so it is not saved in a file.
_last_report: list[str] = []


@contextmanager
def chosen_device(operator: Action, scene: Scene) -> Iterator[RenderDevice]:
    """The device that a scene's sidebar asks for. Afterwards, report the one that ran."""
    device = RenderDevice(settings_of(scene).figures.device)
    yield device
    if device.summary:  # a set that was complete has nothing to render
        _last_report[:] = [f"Rendered {device.summary}"]
        operator.inform(last_device_report())


def last_device_report() -> str:
    """The last such report, if there has been one."""
    return "".join(_last_report)
