"""Render on a graphics card where there is one, and leave the user's preferences as they were."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import bpy

from ...workflows.devices import (
    AUTO,
    BACKENDS,
    Device,
    DevicePreferences,
    backends_to_try,
    check_device,
    choose_devices,
    describe_devices,
)
from ..blender import compat


def _cycles_preferences() -> Any:
    """None while the Cycles add-on is off."""
    preferences: Any = bpy.context.preferences
    addon = preferences.addons.get("cycles")
    return addon and addon.preferences


def find_devices(asked: str) -> list[Device]:
    """Do as `choose_devices` does, with this machine's cards and the user's preferences."""
    if not (cycles := _cycles_preferences()):
        return choose_devices(asked, [], DevicePreferences(None, {}))
    backend = cycles.compute_device_type.lower()
    enabled = {entry.id: entry.use for entry in cycles.devices}
    preferences = DevicePreferences(backend if backend in BACKENDS else None, enabled)
    built_in = {item[0].lower() for item in cycles.get_device_types(bpy.context)}
    found: list[Device] = []
    # A faulty driver can crash Blender when it is asked, so no more are asked than need be.
    for backend in filter(built_in.__contains__, backends_to_try(asked, preferences)):
        listed = compat.cycles_devices(backend.upper())
        found = [Device(name, kind.lower(), key) for name, kind, key in listed]
        if any(device.backend == backend for device in found):
            break
    return choose_devices(asked, found, preferences)


@contextmanager
def _enable_in_preferences(devices: Sequence[Device]) -> Iterator[None]:
    """Cycles takes its backend and its cards from the preferences, and from nowhere else."""
    preferences: Any = bpy.context.preferences
    cycles = _cycles_preferences()
    was_dirty, count = preferences.is_dirty, len(cycles.devices)
    was_set, backend = cycles.is_property_set("compute_device_type"), cycles.compute_device_type
    known = {entry.id for entry in cycles.devices}
    try:
        cycles.compute_device_type = next(
            d.backend for d in devices if d.backend in BACKENDS
        ).upper()
        for device in (each for each in devices if each.id not in known):
            entry = cycles.devices.add()
            entry.id, entry.name, entry.type = device.id, device.name, device.backend.upper()
        yield
    finally:
        while len(cycles.devices) > count:
            cycles.devices.remove(count)
        if was_set and backend:
            cycles.compute_device_type = backend
        else:
            cycles.property_unset("compute_device_type")
        preferences.is_dirty = was_dirty  # or Blender would save them on quitting


class RenderDevice:
    """The device of one job's pictures. A card that is asked for must be there."""

    def __init__(self, asked: str = AUTO) -> None:
        check_device(asked)
        self.asked = asked
        # With `AUTO`, drivers are left alone until Cycles is known to be the engine.
        self.devices = None if asked == AUTO else find_devices(asked)
        self.summary = ""  # what rendered the last picture, as it reads after "rendered"
        self._failure = ""

    def note_viewport_engine(self, scene: Any) -> None:
        """Record a picture of Workbench or EEVEE, which have no choice of device."""
        engine = scene.render.engine.removeprefix("BLENDER_").removesuffix("_NEXT")
        name = "Workbench" if engine == "WORKBENCH" else engine
        self.summary = f"by {name}, on the device that draws Blender's viewport"

    def run(self, scene: Any, render: Callable[[], None]) -> None:
        """Call `render` with a temporary scene set to this device."""
        if scene.render.engine != "CYCLES":
            render()
            self.note_viewport_engine(scene)
            return
        if self.devices is None:
            self.devices = find_devices(self.asked)
        if self.devices:
            self._run_on_cards(scene, render, self.devices)
        if not self.devices:
            scene.cycles.device, scene.cycles.denoising_use_gpu = "CPU", False
            render()
        self.summary = f"by Cycles on {describe_devices(self.devices)}{self._failure}"

    def _run_on_cards(self, scene: Any, render: Callable[[], None], cards: list[Device]) -> None:
        """If they fail and were not asked for, they are given up for the rest of the job."""
        scene.cycles.device, scene.cycles.denoising_use_gpu = "GPU", True
        try:
            with _enable_in_preferences(cards):
                render()
        except RuntimeError as error:
            reason = str(error).strip().removeprefix("Error: ").partition("\n")[0].rstrip(".")
            failure = f"{describe_devices(cards)} failed: {reason}"
            if self.asked != AUTO:
                raise RuntimeError(f"{failure}. Choose the device auto or cpu.") from None
            self.devices, self._failure = [], f", after {failure}"
