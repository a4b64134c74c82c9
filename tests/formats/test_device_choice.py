"""Which of a machine's devices Cycles is given. The lists are made up, so no card is needed."""

import pytest

from lgrow_addon import LGrowError
from lgrow_addon.workflows.devices import (
    Device,
    DevicePreferences,
    choose_devices,
    describe_devices,
)

CPU = Device("Xeon", "cpu", "CPU")
OPTIX, CUDA = Device("RTX 4090", "optix", "a_OptiX"), Device("RTX 4090", "cuda", "a")
SECOND, HIP = Device("GTX 1080", "cuda", "b"), Device("Radeon", "hip", "c")
ALL = [CUDA, SECOND, HIP, OPTIX, CPU]


@pytest.mark.parametrize(
    ("asked", "found", "backend", "enabled", "expected"),
    [
        ("auto", [CPU], None, {}, []),
        ("auto", ALL, None, {}, [OPTIX]),
        ("gpu", [HIP, CPU], None, {}, [HIP]),
        ("cpu", ALL, "cuda", {}, []),
        ("auto", ALL, "cuda", {}, [CUDA, SECOND]),
        ("gpu", ALL, "cuda", {"a": False, "CPU": True}, [SECOND, CPU]),
        ("auto", ALL, "hip", {"c": False, "CPU": True}, []),
        ("auto", [HIP, CPU], "cuda", {"a": True}, [HIP]),  # preferences from another machine
        ("hip", ALL, "cuda", {}, [HIP]),
    ],
)
def test_the_users_preferences_come_first_and_otherwise_a_card_is_found(
    asked, found, backend, enabled, expected
):
    assert choose_devices(asked, found, DevicePreferences(backend, enabled)) == expected


@pytest.mark.parametrize(
    ("asked", "found", "cause"),
    [
        ("gpu", [CPU], "finds no graphics card"),
        ("metal", ALL, "finds no Metal card"),
        ("gpu", [HIP, CPU], "every HIP card is turned off"),
    ],
)
def test_a_card_that_is_asked_for_must_be_there(asked, found, cause):
    with pytest.raises(LGrowError, match=f"device {asked}: .*{cause}"):
        choose_devices(asked, found, DevicePreferences("hip", {"c": False}))


def test_devices_are_named_with_their_backend():
    assert describe_devices([SECOND, CPU]) == "GTX 1080 and the CPU (CUDA)"
