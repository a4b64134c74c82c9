"""Render the colours of a labelled image, in a scene that lasts no longer than the render.

Cycles gets the very triangles that the labels are made from, and not a bake, which only comes
close to them.
"""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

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
from ...workflows.silence import drop_output
from ..appearance.ground import join_ground
from ..appearance.lighting import light_dataset
from ..appearance.looks import leaf_metres, set_up_cycles
from ..appearance.photo_materials import set_photo_shader
from ..blender import compat
from ..blender import datablocks as db
from ..blender.materials import flat_material, store_kind
from ..plant.growth_nodes import translucent_shading
from ..rendering.devices import RenderDevice
from ..rendering.single_frame import pixels_of, render_error, render_frame
from ..rendering.temporary_scene import temporary_scene
from .chamber import Surroundings

_SENSOR_MM = 36
_ROLE = "labelled"


class PreparedImage(NamedTuple):
    """An image that is ready to be rendered and labelled."""

    spec: ImageSpec
    plants: list[PosedPlant]
    surroundings: Surroundings
    conditions: Any  # as drawn for its individual


def _sun_direction(light: Any, azimuth: float) -> Floats:
    up = math.radians(light.elevation)
    return about_vertical(azimuth + light.azimuth) @ np.array([0, -math.cos(up), math.sin(up)])


def _plant_mesh(posed: PosedPlant, kinds: list[str], look: str, sun: Floats) -> Mesh:
    source, organs = posed.plant_mesh, posed.plant.organs
    mesh = db.new_mesh("LGrow plant", posed.points.T, source.mesh.triangles)
    slots = np.searchsorted(kinds, organs.kind)[posed.owners]
    db.set_attribute(mesh, "material_index", slots, "FACE")
    if look == "photo":
        db.set_attribute(mesh, "tint", posed.tints)
        db.set_attribute(mesh, db.BRIGHTNESS, source.brightness)
        db.set_attribute(mesh, db.VERTEX_COLOUR, source.vertex_colour)
        db.set_attribute(mesh, "organ", organs.id[source.organ])
        db.set_attribute(mesh, db.UV, mesh_uv(posed.plant, source.mesh))
    else:
        light = translucent_shading(source.normals(posed.posed, 0), sun)
        db.set_colour(mesh, posed.colours * light[:, None])
    return mesh


def _add_plants(scene: Scene, plants: Sequence[PosedPlant], look: str, sun: Floats) -> None:
    shown = (each.plant.organs.kind[np.unique(each.plant_mesh.organ)] for each in plants)
    kinds = sorted({kind for each in shown for kind in np.unique(each).tolist()})
    materials = [flat_material(kind, (1, 1, 1)) for kind in kinds]
    for material in materials:
        store_kind(material, plants[0].plant.organs.own_kinds)
    for posed in plants:
        mesh = db.assign_materials(_plant_mesh(posed, kinds, look, sun), *materials)
        for place in posed.exported.places:
            db.new_object(scene, mesh.name, mesh, _ROLE).matrix_world = Matrix(place.tolist())


def _add_surroundings(scene: Scene, surroundings: Surroundings, seed: int) -> None:
    if surroundings.ground:
        # The soil's texture goes with its object, and would be the same under every plant.
        shift = np.append(np.random.default_rng(seed).uniform(-0.1, 0.1, 2), 0)
        mesh = join_ground(surroundings.ground)
        mesh.transform(Matrix.Translation((-shift).tolist()))
        db.new_object(scene, mesh.name, mesh, _ROLE).location = shift.tolist()
    if surroundings.walls:
        walls = db.new_object(scene, "Chamber", join_ground(surroundings.walls), _ROLE)
        walls.visible_shadow = False


def _add_camera(scene: Scene, pinhole: Pinhole) -> None:
    camera: Any = db.mark(bpy.data.cameras.new("LGrow image"))
    camera.sensor_fit, camera.sensor_width = "HORIZONTAL", _SENSOR_MM
    camera.lens = pinhole.focal / pinhole.size[0] * _SENSOR_MM
    camera.clip_start, camera.clip_end = pinhole.near, 1e6 * pinhole.near
    scene.camera = obj = db.new_object(scene, camera.name, camera, _ROLE)
    obj.matrix_world = Matrix((pinhole.pose * [1, -1, -1, 1]).tolist())  # Blender's looks down -Z
    scene.render.resolution_x, scene.render.resolution_y = pinhole.size


def _set_up(scene: Any, look: str, seed: int, threads: int) -> None:
    render = scene.render
    set_up_cycles(scene, look)
    render.engine, render.film_transparent = "CYCLES", True
    scene.cycles.seed = seed % 2**31
    if threads:
        render.threads_mode, render.threads = "FIXED", threads
    compat.set_file_format(render.image_settings, "TARGA_RAW")
    render.image_settings.color_mode = "RGBA"


def render_colour(
    image: PreparedImage, look: str, scratch: Path, device: RenderDevice, threads: int
) -> Bytes:
    """(height, width, 4) pixels, which are transparent where there is only the background."""
    spec, plants, surroundings, conditions = image
    sun = _sun_direction(conditions.light, conditions.camera.azimuth)
    with db.temporary_data(), temporary_scene("LGrow image") as scene:
        if not hasattr(scene, "cycles"):
            raise LGrowError("a set of images needs Cycles. Turn it on in Preferences > Add-ons.")
        light_dataset(scene, conditions.light, sun)
        _add_plants(scene, plants, look, sun)
        _add_surroundings(scene, surroundings, spec.seed)
        _add_camera(scene, surroundings.camera)
        _set_up(scene, look, stable_hash(spec.seed, spec.number), threads)
        if look == "photo":
            size = leaf_metres(plants[0].plant)
            for material in {slot.material for obj in scene.objects for slot in obj.material_slots}:
                set_photo_shader(material, spec.subject.preset.species, size)
        try:
            with drop_output():  # or it would bury a training loop's own
                picture = scratch / "image.tga"
                render_frame(scene, 0, picture, device)
            return pixels_of(picture)
        except RuntimeError as error:
            raise render_error(f"image {spec.number}", error) from None
