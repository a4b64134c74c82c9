"""The world behind the plants, and the photo look's sun."""

import math
from typing import Any

import bpy
import numpy as np
from bpy.types import Scene
from mathutils import Vector
from numpy.typing import ArrayLike

from ...engine.base.arrays import Floats
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import NodeBuilder
from ..plant.growth_nodes import LUMINANCE, SUN

_LAMP = "sun"
_STARTUP_LAMP = (4.076, 1.005, 5.904)  # its location in Blender's startup file
_STARTUP_WATTS = 1000
# Pale enough for black type, and dark enough for white petals.
BACKDROP = (0.66, 0.69, 0.72, 1.0)
_SKY = (0.62, 0.66, 0.72, 1.0)
_SUN_COLOUR, _SUN_STRENGTH, _SUN_DEGREES = (1.0, 0.95, 0.86), 2.9, 10
_PRIMARIES, _PLANCK_C2 = np.array([610, 550, 465]), 1.4388e7  # nm, and nm K


def _own_world(scene: Scene) -> NodeBuilder:
    if scene.world is None or not db.role_of(scene.world):
        scene.world = db.mark(bpy.data.worlds.new("LGrow"))
    scene.world.color = (1.02, 1.02, 1.02)  # antialiasing rounds 1.0 down to just off white
    return NodeBuilder(compat.node_tree(scene.world))


def light_flat(scene: Scene) -> None:
    """White all round, and no lamp."""
    g = _own_world(scene)
    g.node("ShaderNodeOutputWorld", {0: g("ShaderNodeBackground", {"Color": (1, 1, 1, 1)})})
    db.remove(db.with_role(scene, _LAMP))


def remove_lights(scene: Scene) -> None:
    """Take LGrow's world and sun away."""
    if scene.world and db.role_of(scene.world):
        scene.world = None
    db.remove(db.with_role(scene, _LAMP))


def is_startup_lamp(obj: Any) -> bool:
    """Whether an object is Blender's own lamp, untouched."""
    there = obj.type == "LIGHT" and np.allclose(obj.location, _STARTUP_LAMP, atol=1e-3)
    return bool(there and obj.data.type == "POINT" and obj.data.energy == _STARTUP_WATTS)


def _hide_startup_lamp(scene: Scene) -> None:
    """It would add a second, hard shadow."""
    if (lamp := scene.objects.get("Light")) and is_startup_lamp(lamp):
        lamp.hide_render = True


def _add_sun(
    scene: Scene, toward: ArrayLike, colour: ArrayLike, strength: float, degrees: float
) -> None:
    sun: Any = db.mark(bpy.data.lights.new("LGrow sun", "SUN"))
    sun.color, sun.energy, sun.angle = colour, strength, math.radians(degrees)
    obj = db.new_object(scene, sun.name, sun, _LAMP)
    obj.rotation_euler = Vector(np.asarray(toward).tolist()).to_track_quat("Z", "Y").to_euler()


def _blackbody(kelvin: float) -> Floats:
    """A black body's colour by Planck's law, as bright as white, which it is at 6,500 K."""
    own, white = (1 / np.expm1(_PLANCK_C2 / _PRIMARIES / each) for each in (kelvin, 6500))
    return own / white / (own / white @ LUMINANCE)


def light_dataset(scene: Scene, light: Any, toward: Floats) -> None:
    """Add the sun and the ambient light of one individual of a dataset."""
    g = _own_world(scene)
    sky = g("ShaderNodeBackground", {"Color": (1, 1, 1, 1), "Strength": light.ambient})
    g.node("ShaderNodeOutputWorld", {0: sky})
    _add_sun(scene, toward, _blackbody(light.kelvin), light.strength, light.softness)


def light_photo(scene: Scene) -> None:
    """A hazy sun from where the flat look's stands, and an even sky behind a plain backdrop."""
    g = _own_world(scene)
    seen = g.node("ShaderNodeLightPath").outputs["Is Camera Ray"]
    colour = g("ShaderNodeMix", {0: seen, 1: _SKY, 2: BACKDROP}, data_type="RGBA")
    g.node("ShaderNodeOutputWorld", {0: g("ShaderNodeBackground", {"Color": colour})})
    _hide_startup_lamp(scene)
    if not db.with_role(scene, _LAMP):
        _add_sun(scene, SUN, _SUN_COLOUR, _SUN_STRENGTH, _SUN_DEGREES)
