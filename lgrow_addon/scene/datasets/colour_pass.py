"""Render the colours of a labelled image, in a scene that lasts no longer than the render.

Cycles gets the very triangles that the labels are made from, and not a bake, which only comes
close to them.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.types import Mesh, Scene
from mathutils import Matrix

from ...engine.base.arrays import Bytes, Floats
from ...engine.base.errors import LGrowError
from ...engine.datasets.individuals import PosedPlant
from ...engine.datasets.pinhole import Pinhole, about_vertical
from ...engine.datasets.recipe import ImageSpec, stable_hash
from ...engine.display.texture_coordinates import mesh_uv
from ...workflows.silence import output_dropped
from ..appearance.ground import ground_mesh
from ..appearance.lighting import light_as_drawn
from ..appearance.looks import leaf_metres, plain_colours, set_up_cycles
from ..appearance.photo_materials import paint_photo
from ..blender import compat
from ..blender import datablocks as db
from ..blender.materials import flat_material, note_kind
from ..plant.growth_nodes import shining_through
from ..rendering.single_frame import pixels_of, shoot
from .chamber import Setting

_SENSOR_MM = 36
_ROLE = "labelled"


@contextmanager
def _own_scene() -> Iterator[Any]:
    with db.for_now():
        scene = bpy.data.scenes.new("LGrow image")
        try:
            if not hasattr(scene, "cycles"):
                raise LGrowError(
                    "a set of images needs Cycles. Turn it on in Preferences > Add-ons."
                )
            yield scene
        finally:
            bpy.data.scenes.remove(scene)


def _toward(light: Any, azimuth: float) -> Floats:
    up = math.radians(light.elevation)
    return about_vertical(azimuth + light.azimuth) @ np.array([0, -math.cos(up), math.sin(up)])


def _plant_mesh(posed_plant: PosedPlant, kinds: list[str], look: str, sun: Floats) -> Mesh:
    plant_mesh, organs = posed_plant.plant_mesh, posed_plant.plant.organs
    mesh = db.new_mesh("LGrow plant", posed_plant.points.T, plant_mesh.mesh.triangles)
    slots = np.searchsorted(kinds, organs.kind)[posed_plant.owners]
    db.set_attribute(mesh, "material_index", slots, "FACE")
    if look == "photo":
        painted = {
            "tint": posed_plant.tints,
            "tone": plant_mesh.brightness,
            "dye": plant_mesh.vertex_colour,
        }
        more = {
            "organ": organs.id[plant_mesh.organ],
            "grain": mesh_uv(posed_plant.plant, plant_mesh.mesh),
        }
        for name, values in (painted | more).items():
            db.set_attribute(mesh, name, values)
    else:
        light = shining_through(plant_mesh.normals(posed_plant.posed, 0), sun)
        db.set_colour(mesh, posed_plant.colours * light[:, None])
    return mesh


def _add_plants(scene: Scene, posed_plants: Sequence[PosedPlant], look: str, sun: Floats) -> None:
    shown = (each.plant.organs.kind[np.unique(each.plant_mesh.organ)] for each in posed_plants)
    kinds = sorted({kind for each in shown for kind in np.unique(each).tolist()})
    materials = [flat_material(kind, (1, 1, 1)) for kind in kinds]
    for material in materials:
        note_kind(material, posed_plants[0].plant.organs.own_kinds)
    for posed_plant in posed_plants:
        mesh = db.dress(_plant_mesh(posed_plant, kinds, look, sun), *materials)
        for place in posed_plant.exported.places:
            db.new_object(scene, mesh.name, mesh, _ROLE).matrix_world = Matrix(place.tolist())


def _add_setting(scene: Scene, setting: Setting, seed: int) -> None:
    if setting.ground:
        # The soil's texture goes with its object, and would be the same under every plant.
        shift = np.append(np.random.default_rng(seed).uniform(-0.1, 0.1, 2), 0)
        mesh = ground_mesh(setting.ground)
        mesh.transform(Matrix.Translation((-shift).tolist()))
        db.new_object(scene, mesh.name, mesh, _ROLE).location = shift.tolist()
    if setting.walls:
        db.new_object(scene, "Chamber", ground_mesh(setting.walls), _ROLE).visible_shadow = False


def _add_camera(scene: Scene, pinhole: Pinhole) -> None:
    camera: Any = db.mark(bpy.data.cameras.new("LGrow image"))
    camera.sensor_fit, camera.sensor_width = "HORIZONTAL", _SENSOR_MM
    camera.lens = pinhole.focal / pinhole.size[0] * _SENSOR_MM
    camera.clip_start, camera.clip_end = pinhole.near, 1e6 * pinhole.near
    scene.camera = obj = db.new_object(scene, camera.name, camera, _ROLE)
    obj.matrix_world = Matrix((pinhole.pose * [1, -1, -1, 1]).tolist())  # Blender's looks down -Z
    scene.render.resolution_x, scene.render.resolution_y = pinhole.size
    scene.render.resolution_percentage = 100


def _set_up(scene: Any, look: str, seed: int, threads: int) -> None:
    render = scene.render
    plain_colours(scene)
    set_up_cycles(scene, look)
    render.engine, render.film_transparent = "CYCLES", True
    render.use_compositing = render.use_sequencer = False
    scene.cycles.seed = seed % 2**31
    if theirs := getattr(bpy.context.scene, "cycles", None):  # who may have chosen a graphics card
        scene.cycles.device = theirs.device
    if threads:
        render.threads_mode, render.threads = "FIXED", threads
    compat.set_file_format(render.image_settings, "TARGA_RAW")
    render.image_settings.color_mode = "RGBA"


def exposed(
    shot: ImageSpec,
    posed_plants: Sequence[PosedPlant],
    setting: Setting,
    c: Any,
    look: str,
    scratch: Path,
    threads: int = 0,
) -> Bytes:
    """(height, width, 4) pixels, which are transparent where there is only the background."""
    with _own_scene() as scene:
        light_as_drawn(scene, c.light, sun := _toward(c.light, c.camera.azimuth))
        _add_plants(scene, posed_plants, look, sun)
        _add_setting(scene, setting, shot.seed)
        _add_camera(scene, setting.camera)
        _set_up(scene, look, stable_hash(shot.seed, shot.number), threads)
        if look == "photo":
            size, slots = (
                leaf_metres(posed_plants[0].plant),
                (o.material_slots for o in scene.objects),
            )
            for material in {slot.material for each in slots for slot in each}:
                paint_photo(material, shot.subject.preset.species, size)
        try:
            with output_dropped():  # or it would bury a training loop's own
                shoot(scene, 0, picture := scratch / "image.tga")
            return pixels_of(picture)
        except RuntimeError as error:
            raise LGrowError(
                f"image {shot.number}: Blender could not render it. {str(error).strip()}"
            ) from None
