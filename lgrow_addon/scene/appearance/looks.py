"""The looks: each sets the materials, the light and the render engine."""

from dataclasses import replace
from typing import Any

import numpy as np
from bpy.types import Material, Object, Scene

from ...engine.base.errors import LGrowError, suggest
from ...engine.growth.colours import rgb
from ...engine.plant.tables import Plant
from ..blender import compat
from ..blender import datablocks as db
from ..blender.materials import look_in, set_flat_shader
from ..blender.opengl import has_opengl
from ..plant.state import (
    GROUND,
    baked_mesh,
    individuals_of,
    layout_of,
    plant_of,
    plants_in,
    preset_of,
)
from .ground_meshes import GroundMesh
from .highlighting import SCHEMATIC
from .lighting import light_flat, light_photo
from .photo_materials import set_photo_shader

LOOKS = ("flat", "photo", SCHEMATIC)
# Without a denoiser, which some builds of Blender lack, smoothness takes more samples.
PHOTO_SAMPLES, _UNDENOISED_SAMPLES = 16, 96
# Workbench draws every triangle of every instance, and Cycles only what a ray meets.
_MAX_WORKBENCH_COPIES = 20
_ENGINE = "lgrow_engine"  # the last that LGrow chose
_PAPER = (0.94, 0.94, 0.94)


def check_look(look: str) -> None:
    """Refuse a look that LGrow does not have."""
    if look not in LOOKS:
        raise LGrowError(f"there is no look named {look!r}. {suggest(look, LOOKS)}")


def check_engine(scene: Scene, look: str) -> None:
    """Refuse a look that this Blender cannot render."""
    if look == "photo" and not hasattr(scene, "cycles"):
        raise LGrowError("the photo look needs Cycles. Turn it on in Preferences > Add-ons.")


def default_ground(look: str) -> str:
    """The ground that suits a look."""
    return "soil" if look == "photo" else "plain"


def tint_ground(look: str, parts: list[GroundMesh], code: str = "") -> list[GroundMesh]:
    """Colour a plain ground. The schematic look's is nearly white, or it would hide organs."""
    if not (code or look == SCHEMATIC):
        return parts
    return [
        replace(p, colour=rgb(code) if code else _PAPER) if p.kind == "ground" else p for p in parts
    ]


def set_standard_colours(scene: Any) -> None:
    """Let colours reach the file as they are: no tone mapping, no dither, and white is white."""
    scene.display_settings.display_device = "sRGB"
    scene.view_settings.view_transform, scene.view_settings.look = "Standard", "None"
    scene.view_settings.exposure, scene.view_settings.gamma = 0.0, 1.0
    scene.render.dither_intensity = 0.0


def set_flat_shading(shading: Any) -> None:
    """The flat look for Workbench, in a render or in a viewport."""
    shading.light, shading.color_type = "FLAT", "VERTEX"
    shading.show_specular_highlight = shading.show_object_outline = False
    shading.show_shadows = shading.show_cavity = shading.show_backface_culling = False


def _set_flat_cycles(cycles: Any) -> None:
    """The materials are emissive, so samples only smooth the edges, and no ray needs to bounce."""
    cycles.samples, cycles.max_bounces, cycles.filter_width = 8, 0, 1.0
    cycles.use_adaptive_sampling = cycles.use_denoising = False


def _set_photo_cycles(cycles: Any) -> None:
    cycles.use_denoising = compat.has_denoiser()
    cycles.samples = PHOTO_SAMPLES if cycles.use_denoising else _UNDENOISED_SAMPLES
    cycles.denoising_prefilter, cycles.denoising_quality = "NONE", "BALANCED"
    cycles.use_adaptive_sampling, cycles.adaptive_threshold = True, 0.02
    cycles.max_bounces, cycles.diffuse_bounces, cycles.glossy_bounces = 4, 2, 1
    cycles.transmission_bounces, cycles.filter_width = 3, 1.3
    cycles.caustics_reflective = cycles.caustics_refractive = False


def set_up_cycles(scene: Any, look: str) -> None:
    """Set Cycles' samples and bounces for a look, under LGrow's own world."""
    (_set_photo_cycles if look == "photo" else _set_flat_cycles)(scene.cycles)
    scene.world.cycles.sampling_method = "NONE"  # an even sky needs no importance sampling


def leaf_metres(plant: Plant) -> float:
    """The length of the longest blade, or of the longest organ if there is none."""
    frames, day = plant.frames, np.array([float(plant.last_day)])
    steps = np.where(frames.shape >= 0, frames.along.at(day)[:, 0], frames.length.at(day)[:, 0])
    lengths = np.bincount(frames.organ + 1, steps)[1:]
    blades = lengths[plant.organs.role == "blade"]
    return max(float((blades if len(blades) else lengths).max()), 1.0) * db.METRES_PER_MM


def _materials(objects: list[Object]) -> list[Material]:
    """LGrow's own, also those that the user's stand in for."""
    listed = (each for obj in objects for each in baked_mesh(obj).materials)
    return [
        each for each in dict.fromkeys(listed) if each and db.role_of(each) and not each.library
    ]


def look_of(obj: Object) -> str:
    """The look of a plant's materials."""
    return next(map(look_in, _materials(individuals_of(obj))), "flat")


def _set_shaders(materials: list[Material], plant: Object, look: str) -> None:
    changed = [each for each in materials if (look_in(each) == "photo") != (look == "photo")]
    if changed and look == "photo":
        species, size = preset_of(plant).species, leaf_metres(plant_of(plant))
        for material in changed:
            set_photo_shader(material, species, size)
    else:
        for material in changed:
            set_flat_shader(material)


def set_plant_shaders(obj: Object, look: str) -> None:
    """Give a look to the materials of a plant or a plot."""
    _set_shaders(_materials(individuals_of(obj)), obj, look)


def set_shaders(scene: Scene, look: str) -> None:
    """Give it to those of all the plants, and of the ground."""
    plants = plants_in(scene)
    for obj in plants:
        set_plant_shaders(obj, look)
    _set_shaders(_materials(db.with_role(scene, GROUND)), plants[0], look)


def _choose_engine(scene: Any, look: str) -> None:
    copies = sum(len(layout.position) for layout in map(layout_of, plants_in(scene)) if layout)
    suits_workbench = look != "photo" and copies <= _MAX_WORKBENCH_COPIES
    workbench = not hasattr(scene, "cycles") or (suits_workbench and has_opengl())
    scene.render.engine = scene[_ENGINE] = "BLENDER_WORKBENCH" if workbench else "CYCLES"


def apply_look(scene: Any, look: str) -> None:
    """Set a look. For the flat one both engines are prepared, so a saved file can use either."""
    check_look(look)
    set_standard_colours(scene)
    set_shaders(scene, look)
    set_flat_shading(scene.display.shading)
    scene.display.render_aa = "8"
    scene.render.film_transparent = False
    (light_photo if look == "photo" else light_flat)(scene)
    if hasattr(scene, "cycles"):
        set_up_cycles(scene, look)
    _choose_engine(scene, look)


def keep_look(scene: Any, look: str) -> None:
    """Give new plants the look that a scene has, and leave what the user has changed since."""
    set_shaders(scene, look)
    if scene.render.engine == scene.get(_ENGINE, "BLENDER_WORKBENCH"):
        _choose_engine(scene, look)
