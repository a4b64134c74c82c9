"""The node groups that draw a baked plant at any Age. docs/formats.md lists their tables."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from bpy.types import NodeTree

from ...engine.base.arrays import Floats
from ...engine.plant.tables import MAX_INSTANCE_KEYS
from ..blender.datablocks import COLOUR
from ..blender.node_builder import AGE, REAL, Input, NodeBuilder, shared_group

# The flat look's sun stands between the two cameras, to the left. Lighting each vertex here is much
# quicker than lighting each pixel in software OpenGL, and gives every render engine one picture.
SUN = (-0.42, -0.48, 0.77)
LUMINANCE = (0.2126, 0.7152, 0.0722)  # of red, green and blue, as in sRGB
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
    """The group that plants share."""
    return shared_group("LGrow Growth 1", _INPUTS, _build)


def tree_group() -> NodeTree:
    """The group that trees share, whose surfaces ride on their tracks."""
    inputs = {**_INPUTS, "Riders": "Object", "Rider Keys": "Object"}
    inputs |= {"Swatches": "Collection", REAL: "Bool"}
    return shared_group("LGrow Tree 1", inputs, _build_tree)


def _clock(g: NodeBuilder, days: Input, age: Input) -> tuple[Input, Input, Input]:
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


def shining_through(facing: Floats, sun: Floats) -> Floats:
    """What `_lit` multiplies by, for (n, 3) normals."""
    cosine = facing @ sun
    return _AMBIENT + _DIRECT * np.maximum(cosine, -_SHINING_THROUGH * cosine)


def _lit(g: NodeBuilder, tint: Input) -> Input:
    """A vertex's colour in the sun, both given along the axes of its own frame."""
    cosine = g.vector(
        "DOT_PRODUCT", g.attribute("facing", "FLOAT_VECTOR"), g.attribute("sun", "FLOAT_VECTOR")
    )
    caught = g.math("MAXIMUM", cosine, g.math("MULTIPLY", cosine, -_SHINING_THROUGH))
    return g.vector("SCALE", tint, g.math("MULTIPLY_ADD", caught, _DIRECT, _AMBIENT))


class _Posed(NamedTuple):
    """Fields over tracks or riders."""

    position: Input
    scale: Input
    tint: Input
    rotation: Input
    sun: Input


def _posed(g: NodeBuilder, keys: Input, key: Input, share: Input) -> _Posed:
    position, scale, tint = (
        g.blend(keys, name, key, share, "FLOAT_VECTOR") for name in ("position", "size", "tint")
    )
    rotation = g.blend(keys, "turn", key, share, "QUATERNION")
    sun = g.rotate(SUN, g("FunctionNodeInvertRotation", {0: rotation}))
    return _Posed(position, scale, tint, rotation, sun)


def _tracks(g: NodeBuilder, inputs: Any) -> tuple[Input, Input, _Posed]:
    """The age, the table of tracks, and their poses."""
    age, sample, share = _clock(g, g.geometry_of(inputs["Days"]), inputs[AGE])
    key = g.math("ADD", g.attribute("offset"), sample)
    return (
        age,
        g.geometry_of(inputs["Tracks"]),
        _posed(g, g.geometry_of(inputs["Keys"]), key, share),
    )


def _showing(g: NodeBuilder, age: Input) -> Input:
    return g.between(g.attribute("appears"), age, g.attribute("vanishes"))


def _of_track(g: NodeBuilder, tracks: Input, field: Input, kind: str = "FLOAT_VECTOR") -> Input:
    return g.lookup(tracks, field, g.attribute("track", "INT"), kind)


def _sweeps(g: NodeBuilder, inputs: Any, tracks: Input, showing: Input, posed: _Posed) -> Input:
    of_track = partial(_of_track, g, tracks)
    sweeps = g.keep(inputs["Geometry"], of_track(showing, "BOOLEAN"))
    radius = of_track(g.vector("MAXIMUM", posed.scale, inputs[LEAST_RADIUS]))
    local = g.vector("MULTIPLY", g("GeometryNodeInputPosition"), radius)
    arm = g.rotate(local, of_track(posed.rotation, "QUATERNION"))
    sweeps = g.move(sweeps, g.vector("ADD", of_track(posed.position), arm))
    for name, field in (("tint", posed.tint), ("sun", posed.sun)):
        sweeps = g.store(sweeps, name, of_track(field), "FLOAT_VECTOR")
    return g.without(sweeps, "track")


def _surfaces(g: NodeBuilder, inputs: Any, points: Input, posed: _Posed, *spent: str) -> Input:
    points = g.move(points, posed.position)
    for name, field in (("tint", posed.tint), ("sun", posed.sun)):
        points = g.store(points, name, field, "FLOAT_VECTOR")
    surfaces = g.instance(points, inputs["Shapes"], posed.rotation, posed.scale)
    return g.without(surfaces, "appears", "vanishes", "shape", *spent)


def _real(g: NodeBuilder, parts: list[Input]) -> Input:
    """One mesh, since Workbench cannot colour an instance."""
    return g("GeometryNodeRealizeInstances", {0: g("GeometryNodeJoinGeometry", {0: parts})})


def _coloured(g: NodeBuilder, plant: Input, *, dyed: bool = False) -> Input:
    tint = g.vector("SCALE", g.attribute("tint", "FLOAT_VECTOR"), g.attribute("tone"))
    if dyed:
        tint = g.vector("ADD", tint, g.attribute("dye", "FLOAT_VECTOR"))
    return g.without(g.store(plant, COLOUR, _lit(g, tint), "FLOAT_COLOR"), "facing", "sun")


def _build(g: NodeBuilder, inputs: Any) -> Input:
    age, tracks, posed = _tracks(g, inputs)
    showing, has_shape = _showing(g, age), g.math("GREATER_THAN", g.attribute("shape"), -1)
    points = g.keep(tracks, g.math("MULTIPLY", showing, has_shape))
    parts = [
        _surfaces(g, inputs, points, posed, "offset"),
        _sweeps(g, inputs, tracks, showing, posed),
    ]
    return _coloured(g, _real(g, parts))


def _build_tree(g: NodeBuilder, inputs: Any) -> Input:
    age, tracks, wood = _tracks(g, inputs)
    showing, keys, day = _showing(g, age), g.geometry_of(inputs["Rider Keys"]), g.attribute("day")
    # A binary search for each rider's last key that is not after the age.
    key, most = g.attribute("first"), g.math("SUBTRACT", g.attribute("last"), 1)
    for power in reversed(range((MAX_INSTANCE_KEYS - 1).bit_length())):
        tried = g.math("MINIMUM", g.math("ADD", key, 1 << power), most)
        passed = g.math("LESS_THAN", g.lookup(keys, day, tried), age)
        key = g.math("MAXIMUM", key, g.math("MULTIPLY", tried, passed))
    instance_tracks = g.store(
        g.keep(g.geometry_of(inputs["Riders"]), showing), "first", key, "FLOAT"
    )
    key = g.attribute("first")
    before, after = g.lookup(keys, day, key), g.lookup(keys, day, g.math("ADD", key, 1))
    own = _posed(g, keys, key, share := g("ShaderNodeMapRange", {0: age, 1: before, 2: after}))
    own = own._replace(position=g.vector("ADD", own.position, _of_track(g, tracks, wood.position)))
    sweeps = _sweeps(g, inputs, tracks, showing, wood)
    real = _real(g, [_surfaces(g, inputs, instance_tracks, own, "track", "first", "last"), sweeps])

    swatch = g.lookup(keys, g.attribute("shape"), g.math("ROUND", g.math("ADD", key, share)))
    points = g.move(g.store(instance_tracks, "shape", swatch, "INT"), own.position)
    copies = g.instance(points, inputs["Swatches"], own.rotation, own.scale)
    quick = g("GeometryNodeJoinGeometry", {0: [copies, _coloured(g, sweeps)]})
    playing = g.math("GREATER_THAN", g("GeometryNodeIsViewport"), inputs[REAL])
    choice = {0: playing, 1: _coloured(g, real, dyed=True), 2: quick}
    return g("GeometryNodeSwitch", choice, input_type="GEOMETRY")
