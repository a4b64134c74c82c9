import pytest

import lgrow_addon
from lgrow_addon import load_preset
from lgrow_addon.scene import add_plant
from lgrow_addon.scene.export.blend_file import empty_scene


@pytest.fixture
def scene():
    return empty_scene()


@pytest.fixture
def addon(scene):
    lgrow_addon.register()
    yield
    lgrow_addon.unregister()


@pytest.fixture
def plant(scene):
    return add_plant(scene, load_preset("medicago"))


@pytest.fixture
def trio(scene):
    names = ("medicago", "medicago-low-p", "medicago-low-n")
    return [add_plant(scene, load_preset(name)) for name in names]
