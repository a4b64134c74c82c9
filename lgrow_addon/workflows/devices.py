"""Choose the devices on which Cycles renders."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..engine.base.errors import LGrowError, suggest

AUTO, CPU, GPU = "auto", "cpu", "gpu"
# Cycles' backends with their titles. Where a card has two, the quicker comes first.
BACKENDS = {"optix": "OptiX", "cuda": "CUDA", "metal": "Metal", "hip": "HIP", "oneapi": "oneAPI"}
DEVICES = (AUTO, CPU, GPU, *BACKENDS)


class Device(NamedTuple):
    """A graphics card under one backend, or the processor, as Cycles lists it."""

    name: str
    backend: str  # one of `BACKENDS`, or `CPU`
    id: str


class DevicePreferences(NamedTuple):
    """What the user has chosen in Preferences > System."""

    backend: str | None
    enabled: Mapping[str, bool]  # by id. A card that is not listed is on, and the processor off.


def check_device(asked: str) -> None:
    """Refuse a device that LGrow does not know."""
    if asked not in DEVICES:
        raise LGrowError(f"there is no device named {asked!r}. {suggest(asked, DEVICES)}")


def backends_to_try(asked: str, preferences: DevicePreferences) -> list[str]:
    """The backends that would do, the best first."""
    if asked in (AUTO, GPU):
        return sorted(BACKENDS, key=lambda backend: backend != preferences.backend)
    return [] if asked == CPU else [asked]


def choose_devices(
    asked: str, found: Sequence[Device], preferences: DevicePreferences
) -> list[Device]:
    """The cards of one backend, with the processor if that is to help. None for the CPU alone."""
    present = {device.backend for device in found}
    backend = next((each for each in backends_to_try(asked, preferences) if each in present), None)
    enabled = [each for each in found if preferences.enabled.get(each.id, each.backend != CPU)]
    if any(device.backend == backend for device in enabled):
        return [device for device in enabled if device.backend in (backend, CPU)]
    if asked in (AUTO, CPU):
        return []
    if backend:
        raise LGrowError(
            f"device {asked}: every {BACKENDS[backend]} card is turned off. "
            "Tick one in Blender's Preferences > System, or choose cpu."
        )
    card = f"{BACKENDS[asked]} card" if asked in BACKENDS else "graphics card"
    raise LGrowError(
        f"device {asked}: Cycles finds no {card} that it can use. "
        "Check the card's driver, or choose auto or cpu."
    )


def describe_devices(devices: Sequence[Device]) -> str:
    """What `choose_devices` gave, as it reads after "on"."""
    if not devices:
        return "the CPU"
    backend = next(BACKENDS[each.backend] for each in devices if each.backend != CPU)
    names = ("the CPU" if each.backend == CPU else each.name for each in devices)
    return f"{' and '.join(names)} ({backend})"
