"""The node group that draws a baked plant at any Age. docs/formats.md lists the tables it reads."""

from typing import Any

import numpy as np
from bpy.types import NodeTree

from ..engine.arrays import Floats
from .datablocks import COLOUR
from .nodes import AGE, Graph, Input, shared_group

# The flat look's sun stands between the two cameras, to the left. Lighting each vertex here is much
# quicker than lighting each pixel in software OpenGL, and gives every render engine one picture.
SUN = (-0.42, -0.48, 0.77)
_AMBIENT, _DIRECT, _SHINING_THROUGH = 0.45, 0.68, 0.55
UNSHADED_TONE = 1 / _AMBIENT  # with which a vertex that faces nowhere shows its tint exactly
SIGNAL = "signal "  # begins the name of a concentration among the keys
LEAST_RADIUS = "Least Radius"  # of a sweep; 0 except while LGrow itself renders
_INPUTS = {
    AGE: "Float",
    LEAST_RADIUS: "Float",
    "Days": "Object",
    "Tracks": "Object",
    "Keys": "Object",
    "Shapes": "Collection",
}


def growth_group() -> NodeTree:
    """The one group that all plants share."""
    return shared_group("LGrow Growth 1", _INPUTS, _build)


def _clock(g: Graph, days: Input, age: Input) -> tuple[Input, Input, Input]:
    """The age held within the run, the sample before it, and how far it is toward the next."""
    day = g.attribute("day")
    last = g.math("SUBTRACT", g("GeometryNodeAttributeDomainSize", {"Geometry": days}), 1)
    age = g.clamp(age, 0, g.lookup(days, day, last))
    passed = g.node(
        "GeometryNodeAttributeStatistic",
        {"Geometry": days, "Attribute": g.math("LESS_THAN", day, age)},
    ).outputs["Sum"]
    sample = g.math("MAXIMUM", g.math("SUBTRACT", passed, 1), 0)
    before, after = g.lookup(days, day, sample), g.lookup(days, day, g.math("ADD", sample, 1))
    return age, sample, g("ShaderNodeMapRange", {0: age, 1: before, 2: after})


def sunlit(normals: Floats) -> Floats:
    """The flat look's light on things that never move, from their (n, 3) normals."""
    return _AMBIENT + _DIRECT * np.maximum(normals @ SUN, 0)


def _lit(g: Graph) -> Input:
    """A vertex's colour in the sun, both given along the axes of its own frame."""
    cosine = g.vector(
        "DOT_PRODUCT", g.attribute("facing", "FLOAT_VECTOR"), g.attribute("sun", "FLOAT_VECTOR")
    )
    caught = g.math("MAXIMUM", cosine, g.math("MULTIPLY", cosine, -_SHINING_THROUGH))
    light = g.math(
        "MULTIPLY", g.math("MULTIPLY_ADD", caught, _DIRECT, _AMBIENT), g.attribute("tone")
    )
    return g.vector("SCALE", g.attribute("tint", "FLOAT_VECTOR"), light)


def _build(g: Graph, inputs: Any) -> Input:
    tracks, keys = g.geometry_of(inputs["Tracks"]), g.geometry_of(inputs["Keys"])
    age, sample, share = _clock(g, g.geometry_of(inputs["Days"]), inputs[AGE])

    # These are fields over the tracks.
    showing = g.between(g.attribute("appears"), age, g.attribute("vanishes"))
    key = g.math("ADD", g.attribute("offset"), sample)
    position, scale, tint = (
        g.blend(keys, name, key, share, "FLOAT_VECTOR") for name in ("position", "size", "tint")
    )
    rotation = g.blend(keys, "turn", key, share, "QUATERNION")
    sun = g.rotate(SUN, g("FunctionNodeInvertRotation", {0: rotation}))

    def of_track(field: Input, kind: str) -> Input:
        return g.lookup(tracks, field, g.attribute("track", "INT"), kind)

    sweeps = g.keep(inputs["Geometry"], of_track(showing, "BOOLEAN"))
    radius = of_track(g.vector("MAXIMUM", scale, inputs[LEAST_RADIUS]), "FLOAT_VECTOR")
    local = g.vector("MULTIPLY", g("GeometryNodeInputPosition"), radius)
    arm = g.rotate(local, of_track(rotation, "QUATERNION"))
    sweeps = g.move(sweeps, g.vector("ADD", of_track(position, "FLOAT_VECTOR"), arm))

    has_shape = g.math("GREATER_THAN", g.attribute("shape"), -1)
    points = g.move(g.keep(tracks, g.math("MULTIPLY", showing, has_shape)), position)
    for name, field in (("tint", tint), ("sun", sun)):
        sweeps = g.store(sweeps, name, of_track(field, "FLOAT_VECTOR"), "FLOAT_VECTOR")
        points = g.store(points, name, field, "FLOAT_VECTOR")
    surfaces = g.instance(points, inputs["Shapes"], rotation, scale)

    # Workbench cannot colour an instance, so the surfaces are made real.
    parts = [
        g.without(surfaces, "offset", "appears", "vanishes", "shape"),
        g.without(sweeps, "track"),
    ]
    plant = g("GeometryNodeRealizeInstances", {0: g("GeometryNodeJoinGeometry", {0: parts})})
    return g.without(g.store(plant, COLOUR, _lit(g), "FLOAT_COLOR"), "facing", "sun")
