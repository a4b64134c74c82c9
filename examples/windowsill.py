"""Put a Medicago in a lit scene of your own, with a breeze, a ladybird and a label.

blender -b -P examples/windowsill.py -- out/windowsill.blend
"""

import sys
from math import cos, radians, sin
from pathlib import Path
from typing import Any

import bpy

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from lgrow_addon import load_preset
from lgrow_addon.scene import add_plant, attach, attach_label, go_to_day, set_wind

POT_HEIGHT = 0.055  # metres, like every length here
context: Any = bpy.context
add: Any = bpy.ops.mesh


def paint(name: str, colour: tuple[float, float, float], roughness: float = 0.6) -> Any:
    """Name the object that was just added, and give it a plain material."""
    material: Any = bpy.data.materials.new(name)
    material.use_nodes, material.diffuse_color = True, (*colour, 1)
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value, inputs["Roughness"].default_value = (*colour, 1), roughness
    context.object.name = name
    context.object.data.materials.append(material)
    return context.object


def build_room(scene: Any) -> None:
    """A sill, a wall, a pot, the sun and a camera, for a shot of frames 1001 to 1240."""
    bpy.data.batch_remove(list(scene.objects))
    scene.frame_start, scene.frame_end, scene.frame_current = 1001, 1240, 1001
    add.primitive_cube_add(size=1, location=(0, 0, -0.01), scale=(1.2, 0.5, 0.02))
    paint("Sill", (0.42, 0.26, 0.13), 0.4)
    add.primitive_cube_add(size=1, location=(0, 0.2, 0.3), scale=(1.2, 0.02, 0.6))
    paint("Wall", (0.62, 0.6, 0.55))
    add.primitive_cone_add(
        vertices=64, radius1=0.028, radius2=0.039, depth=POT_HEIGHT, location=(0, 0, POT_HEIGHT / 2)
    )
    bpy.ops.object.shade_smooth_by_angle()
    paint("Pot", (0.45, 0.14, 0.06))
    add.primitive_torus_add(major_radius=0.038, minor_radius=0.003, location=(0, 0, POT_HEIGHT))
    bpy.ops.object.shade_smooth()
    paint("Rim", (0.45, 0.14, 0.06))
    add.primitive_cylinder_add(radius=0.037, depth=0.001, location=(0, 0, POT_HEIGHT))
    paint("Soil", (0.05, 0.028, 0.014), 1)
    bpy.ops.object.light_add(type="SUN", rotation=(radians(52), 0, radians(-48)))
    context.object.data.energy, context.object.data.color = 4.5, (1, 0.93, 0.82)
    context.object.data.angle = radians(3)
    sky = scene.world.node_tree.nodes["Background"].inputs
    sky["Color"].default_value, sky["Strength"].default_value = (0.6, 0.72, 1, 1), 0.6
    bpy.ops.object.camera_add(location=(0.01, -0.23, 0.19), rotation=(radians(66), 0, radians(3)))
    scene.camera = context.object
    scene.camera.data.lens, scene.camera.data.clip_start = 62, 0.01
    scene.render.resolution_x, scene.render.resolution_y = 640, 560
    scene.view_settings.view_transform = "Standard"
    scene.cursor.location = (0, 0, POT_HEIGHT)


def build_ladybird() -> Any:
    """One object, 7 mm long, whose origin is under its feet."""
    parts = []
    spots = [(0.0017 * cos(at), 0.0015 * sin(at), 0.0021, 0.0007) for at in (0.7, 2.3, 4, 5.6)]
    for *place, radius in [*spots, (0.003, 0, 0.0009, 0.0013)]:
        add.primitive_uv_sphere_add(radius=radius, location=place, segments=12, ring_count=8)
        parts.append(paint("Spot", (0.005, 0.005, 0.005), 0.3))
    add.primitive_uv_sphere_add(radius=1, location=(0, 0, 0), scale=(0.0034, 0.0028, 0.0029))
    ladybird = paint("Ladybird", (0.75, 0.02, 0.01), 0.2)
    for part in parts:
        part.select_set(True)
    bpy.ops.object.join()
    bpy.ops.object.shade_smooth()
    return ladybird


def main(path: Path) -> None:
    build_room(scene := context.scene)
    plant = add_plant(scene, load_preset("medicago"), frames_per_day=6)
    set_wind(plant, 4, direction=20, leaf_movement=10)
    go_to_day(scene, 35)
    attach(plant, "m6", build_ladybird())
    attach_label(plant, "m7", "Leaf 7", size=4)
    path.parent.mkdir(parents=True, exist_ok=True)
    bpy.ops.wm.save_as_mainfile(filepath=str(path.resolve()))


if __name__ == "__main__":
    main(Path(sys.argv[-1] if sys.argv[-1].endswith(".blend") else "windowsill.blend"))
