"""The choice of a device, from each front end. No test needs a graphics card."""

import bpy
import pytest

from lgrow_addon import LGrowError, load_preset
from lgrow_addon.cli import main
from lgrow_addon.operators.devices import last_device_report
from lgrow_addon.scene import Dataset, add_plant, render, render_plate, set_up_views
from lgrow_addon.scene.rendering.devices import RenderDevice, find_devices
from lgrow_addon.workflows.devices import Device

without_card = pytest.mark.skipif(bool(find_devices("auto")), reason="this machine has a card")
COMMANDS = [
    "render --day 5 --view top --size 32x32 --look photo -o out",
    "plate --day 5 --width 40 --dpi 50 --look photo -o plate.png",
    "dataset --count 1 --size 32x32 --look flat -o set",
]


@pytest.fixture
def seedling(scene):
    add_plant(scene, load_preset("maize", {"plant.days": 5}))
    set_up_views(scene, size=(32, 32), labels="none")
    scene.render.engine = "CYCLES"


def run(command, device):
    return main([*command.split(), "maize", "--set", "plant.days=5", "--device", device])


def preferences():
    cycles = bpy.context.preferences.addons["cycles"].preferences
    entries = [(entry.id, entry.type, entry.use) for entry in cycles.devices]
    return cycles.compute_device_type, entries, bpy.context.preferences.is_dirty


def with_card(asked):
    """As on a machine that has a card, of a backend that this Blender was built with."""
    cycles = bpy.context.preferences.addons["cycles"].preferences
    device = RenderDevice()
    device.asked = asked
    device.devices = [Device("Big card", cycles.get_device_types(None)[1][0].lower(), "card-1")]
    return device


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_says_which_device_ran(command, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    assert run(command, "CPU") == 0
    assert "lgrow: rendered by Cycles on the CPU.\n" in capfd.readouterr().err


@without_card
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_refuses_a_card_that_is_not_there(command, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    before = preferences()
    assert run(command, "gpu") == 2
    assert "finds no graphics card" in capfd.readouterr().err
    assert (list(tmp_path.iterdir()), preferences()) == ([], before)


@pytest.mark.usefixtures("seedling")
def test_each_function_checks_its_device(scene, tmp_path):
    for call in (
        lambda: render(scene, tmp_path, device="cuba"),
        lambda: render_plate(scene, tmp_path / "a.png", device="cuba"),
        lambda: Dataset("maize", device="cuba"),
    ):
        with pytest.raises(LGrowError, match=r"no device named 'cuba'\. Did you mean cuda"):
            call()


@without_card
@pytest.mark.usefixtures("addon", "seedling")
def test_the_sidebar_falls_back_to_the_cpu_unless_a_card_is_asked_for(scene, tmp_path):
    scene.lgrow.figures.device = "gpu"
    with pytest.raises(RuntimeError, match="finds no graphics card"):
        bpy.ops.lgrow.render(directory=str(tmp_path), still=True)
    scene.lgrow.figures.device = "auto"
    bpy.ops.lgrow.render(directory=str(tmp_path), still=True)
    assert last_device_report() == "Rendered by Cycles on the CPU"


def test_a_card_is_in_the_preferences_only_while_it_renders(scene):
    scene.render.engine, bpy.context.preferences.is_dirty = "CYCLES", False
    device, before, seen = with_card("gpu"), preferences(), []
    device.run(scene, lambda: seen.extend([scene.cycles.device, *preferences()]))
    backend = device.devices[0].backend.upper()
    assert seen[:3] == ["GPU", backend, [*before[1], ("card-1", backend, True)]]
    assert preferences() == before
    assert device.summary.startswith("by Cycles on Big card (")


def test_a_card_that_fails_is_given_up_for_the_cpu_unless_it_was_asked_for(scene):
    def render_picture():
        tried.append(scene.cycles.device)
        if scene.cycles.device == "GPU":
            raise RuntimeError("Error: System is out of GPU memory\n")

    scene.render.engine = "CYCLES"
    device, before, tried = with_card("auto"), preferences(), []
    for _ in range(2):
        device.run(scene, render_picture)
    assert tried == ["GPU", "CPU", "CPU"]
    assert device.summary.startswith("by Cycles on the CPU, after Big card")
    assert device.summary.endswith("failed: System is out of GPU memory")
    with pytest.raises(RuntimeError, match=r"Big card .* failed: System is out of GPU memory"):
        with_card("gpu").run(scene, render_picture)
    assert preferences() == before
