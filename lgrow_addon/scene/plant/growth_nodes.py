"""The node groups that draw a baked plant at any Age. See docs/reference/exported-files.md."""

from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np
from bpy.types import NodeTree

from ...engine.base.arrays import Floats
from ...engine.plant.tables import MAX_INSTANCE_KEYS
from ..blender import compat
from ..blender.datablocks import BRIGHTNESS, COLOUR, NORMAL, VERTEX_COLOUR
from ..blender.node_builder import (
    AGE,
    REAL_LEAVES,
    Input,
    Inputs,
    NodeBuilder,
    Socket,
    shared_group,
)
from .wind_nodes import JOINTS, WIND_INPUTS, Bend, bend_at

# The flat look's sun stands between the two cameras, to the left. Lighting each vertex here is much
# quicker than lighting each pixel in software OpenGL, and gives every render engine one picture.
SUN = (-0.42, -0.48, 0.77)
LUMINANCE = (0.2126, 0.7152, 0.0722)  # of red, green and blue, as in sRGB
_AMBIENT, _DIRECT, _TRANSLUCENCY = 0.45, 0.68, 0.55
UNSHADED = 1 / _AMBIENT  # with this and a zero normal, a tint shows exactly
SIGNAL = "signal "  # begins the name of a concentration among the keys
MIN_RADIUS = "Least Radius"  # of a sweep; 0 except while LGrow itself renders
# A tree's further inputs, as .blend files name them: the tables of its instances' tracks and
# keys, and the collection of `viewport_instances`.
INSTANCES, INSTANCE_KEYS, SHADED_SHAPES = "Riders", "Rider Keys", "Swatches"
# A plant's mesh begins with these loose vertices. Object > Apply moves them, and so tells the nodes
# what was applied.
AXES = np.vstack([np.zeros(3), np.eye(3)])
# Inputs are only ever added at the end, as keyframes and values go by an input's place.
_INPUTS: Inputs = {
    AGE: "Float",
    MIN_RADIUS: "Float",
    "Days": "Object",
    "Tracks": "Object",
    "Keys": "Object",
    "Shapes": "Collection",
}
_WIND: Inputs = {JOINTS: "Object", **WIND_INPUTS}
# What labels and anchors need in order to sway with their plant.
FOLLOWER_INPUTS = {"Days": "Object", "Keys": "Object", JOINTS: "Object"}
FOLLOWER_INPUTS |= dict.fromkeys(WIND_INPUTS, "Float")


def growth_group() -> NodeTree:
    """The group that plants share."""
    return shared_group("LGrow Growth 2", _INPUTS | _WIND, _build)


def tree_group() -> NodeTree:
    """The group that trees share, whose surfaces are instances attached to the wood's tracks."""
    inputs: Inputs = {**_INPUTS, INSTANCES: "Object", INSTANCE_KEYS: "Object"}
    real = Socket("Bool", "Show the leaves in the viewport as a render does, which is slower")
    inputs |= {SHADED_SHAPES: "Collection", REAL_LEAVES: real}
    return shared_group("LGrow Tree 2", inputs | _WIND, _build_tree)


def sample_at(g: NodeBuilder, days: Input, age: Input) -> tuple[Input, Input, Input]:
    """The age clamped to the run, the sample before it, and how far it is toward the next."""
    day = g.attribute("day")
    last = g.math("SUBTRACT", g("GeometryNodeAttributeDomainSize", {"Geometry": days}), 1)
    age = g.clamp(age, 0, g.lookup(days, day, last))
    earlier = {"Geometry": days, "Attribute": g.math("LESS_THAN", day, age)}
    passed = g.node("GeometryNodeAttributeStatistic", earlier).outputs["Sum"]
    sample = g.math("MAXIMUM", g.math("SUBTRACT", passed, 1), 0)
    before, after = g.lookup(days, day, sample), g.lookup(days, day, g.math("ADD", sample, 1))
    return age, sample, g("ShaderNodeMapRange", {0: age, 1: before, 2: after})


def follower_bend(g: NodeBuilder, inputs: Any) -> Bend:
    """The wind's motion, in a group that has `FOLLOWER_INPUTS`."""
    return bend_at(g, inputs, sample_at(g, g.geometry_of(inputs["Days"]), inputs[AGE]))


class _Applied(NamedTuple):
    """The transform that Object > Apply has put into a plant's mesh."""

    on: Input
    matrix: Input


def _applied(g: NodeBuilder, mesh: Input) -> _Applied:
    position = g("GeometryNodeInputPosition")
    origin, *ends = (g.lookup(mesh, position, index, "FLOAT_VECTOR") for index in range(len(AXES)))
    moved = (
        g.vector("DISTANCE", *pair) for pair in zip((origin, *ends), map(tuple, AXES), strict=True)
    )
    columns = [*(g.vector("SUBTRACT", end, origin) for end in ends), origin]
    cells = {
        4 * index + row: cell
        for index, column in enumerate(columns)
        for row, cell in enumerate(g.node("ShaderNodeSeparateXYZ", {0: column}).outputs)
    }
    return _Applied(reduce(partial(g.math, "ADD"), moved), g("FunctionNodeCombineMatrix", cells))


def opaque_shading(normals: Floats) -> Floats:
    """The flat look's light on things that never move, from their (n, 3) normals."""
    return _AMBIENT + _DIRECT * np.maximum(normals @ SUN, 0)


def translucent_shading(facing: Floats, sun: Floats) -> Floats:
    """What `_shade` multiplies by, for (n, 3) normals."""
    cosine = facing @ sun
    return _AMBIENT + _DIRECT * np.maximum(cosine, -_TRANSLUCENCY * cosine)


def _shade(g: NodeBuilder, tint: Input) -> Input:
    """A vertex's colour in the sun, both given along the axes of its own frame."""
    normal, sun = g.attribute(NORMAL, "FLOAT_VECTOR"), g.attribute("sun", "FLOAT_VECTOR")
    cosine = g.vector("DOT_PRODUCT", normal, sun)
    caught = g.math("MAXIMUM", cosine, g.math("MULTIPLY", cosine, -_TRANSLUCENCY))
    return g.vector("SCALE", tint, g.math("MULTIPLY_ADD", caught, _DIRECT, _AMBIENT))


class _TrackPose(NamedTuple):
    """Fields over tracks or instances."""

    position: Input
    scale: Input
    tint: Input
    rotation: Input
    sun: Input


def _pose_at(g: NodeBuilder, keys: Input, key: Input, share: Input) -> tuple[Input, ...]:
    """The position, scale, tint and rotation in still air."""
    names = ("position", "size", "tint")
    vectors = (g.blend(keys, name, key, share, "FLOAT_VECTOR") for name in names)
    return *vectors, g.blend(keys, "turn", key, share, "QUATERNION")  # its name in .blend files


def _bent(bend: Bend, position: Input, scale: Input, tint: Input, rotation: Input) -> _TrackPose:
    g, rotation = bend.g, bend.turn(rotation)
    sun = g.rotate(SUN, g("FunctionNodeInvertRotation", {0: rotation}))
    return _TrackPose(bend.move(position), scale, tint, rotation, sun)


def _tracks(
    g: NodeBuilder, inputs: Any, applied: _Applied
) -> tuple[Input, Input, tuple[Input, ...], Bend]:
    """The age, the table of tracks, their poses in still air, and the wind's motion."""
    age, sample, share = moment = sample_at(g, g.geometry_of(inputs["Days"]), inputs[AGE])
    key = g.math("ADD", g.attribute("offset"), sample)
    still = _pose_at(g, g.geometry_of(inputs["Keys"]), key, share)
    return age, g.geometry_of(inputs["Tracks"]), still, bend_at(g, inputs, moment, applied.matrix)


def _is_visible(g: NodeBuilder, age: Input) -> Input:
    return g.between(g.attribute("appears"), age, g.attribute("vanishes"))


def _of_track(g: NodeBuilder, tracks: Input, field: Input, kind: str = "FLOAT_VECTOR") -> Input:
    return g.lookup(tracks, field, g.attribute("track", "INT"), kind)


def _sweeps(
    g: NodeBuilder, inputs: Any, tracks: Input, visible: Input, posed: _TrackPose, applied: _Applied
) -> Input:
    of_track = partial(_of_track, g, tracks)
    sweeps = g.keep(inputs["Geometry"], of_track(visible, "BOOLEAN"))
    radius = of_track(g.vector("MAXIMUM", posed.scale, inputs[MIN_RADIUS]))
    local, inverse = (
        g("GeometryNodeInputPosition"),
        g("FunctionNodeInvertMatrix", {0: applied.matrix}),
    )
    as_baked = g("FunctionNodeTransformPoint", {0: local, 1: inverse})
    local = g.vector("MULTIPLY", g.switch(applied.on, local, as_baked, "VECTOR"), radius)
    arm = g.rotate(local, of_track(posed.rotation, "QUATERNION"))
    sweeps = g.move(sweeps, g.vector("ADD", of_track(posed.position), arm))
    for name, field in (("tint", posed.tint), ("sun", posed.sun)):
        sweeps = g.store(sweeps, name, of_track(field), "FLOAT_VECTOR")
    return g.without(sweeps, "track")


def _surfaces(g: NodeBuilder, inputs: Any, points: Input, posed: _TrackPose, *drop: str) -> Input:
    points = g.move(points, posed.position)
    for name, field in (("tint", posed.tint), ("sun", posed.sun)):
        points = g.store(points, name, field, "FLOAT_VECTOR")
    surfaces = g.instance(points, inputs["Shapes"], posed.rotation, posed.scale)
    return g.without(surfaces, "appears", "vanishes", "shape", "joint", *drop)


def _realize(g: NodeBuilder, parts: list[Input]) -> Input:
    """One mesh, since Workbench cannot colour an instance."""
    return g("GeometryNodeRealizeInstances", {0: g("GeometryNodeJoinGeometry", {0: parts})})


def _set_colour(g: NodeBuilder, plant: Input, *, vertex_colours: bool = False) -> Input:
    tint = g.vector("SCALE", g.attribute("tint", "FLOAT_VECTOR"), g.attribute(BRIGHTNESS))
    if vertex_colours:
        tint = g.vector("ADD", tint, g.attribute(VERTEX_COLOUR, "FLOAT_VECTOR"))
    return g.without(g.store(plant, COLOUR, _shade(g, tint), "FLOAT_COLOR"), NORMAL, "sun")


def _apply(g: NodeBuilder, plant: Input, applied: _Applied) -> Input:
    return g.switch(
        applied.on, plant, compat.transform_geometry(g, plant, applied.matrix), "GEOMETRY"
    )


def _build(g: NodeBuilder, inputs: Any) -> Input:
    applied = _applied(g, inputs["Geometry"])
    age, tracks, still, bend = _tracks(g, inputs, applied)
    posed = _bent(bend, *still)
    visible, has_shape = _is_visible(g, age), g.math("GREATER_THAN", g.attribute("shape"), -1)
    points = g.keep(tracks, g.math("MULTIPLY", visible, has_shape))
    surfaces = _surfaces(g, inputs, points, posed, "offset")
    sweeps = _sweeps(g, inputs, tracks, visible, posed, applied)
    return _apply(g, _set_colour(g, _realize(g, [surfaces, sweeps])), applied)


def _build_tree(g: NodeBuilder, inputs: Any) -> Input:
    applied = _applied(g, inputs["Geometry"])
    age, tracks, wood, bend = _tracks(g, inputs, applied)
    visible = _is_visible(g, age)
    keys, day = g.geometry_of(inputs[INSTANCE_KEYS]), g.attribute("day")
    # A binary search for each instance's last key that is not after the age.
    key, most = g.attribute("first"), g.math("SUBTRACT", g.attribute("last"), 1)
    for power in reversed(range((MAX_INSTANCE_KEYS - 1).bit_length())):
        tried = g.math("MINIMUM", g.math("ADD", key, 1 << power), most)
        passed = g.math("LESS_THAN", g.lookup(keys, day, tried), age)
        key = g.math("MAXIMUM", key, g.math("MULTIPLY", tried, passed))
    instances = g.store(g.keep(g.geometry_of(inputs[INSTANCES]), visible), "first", key, "FLOAT")
    key = g.attribute("first")
    before, after = g.lookup(keys, day, key), g.lookup(keys, day, g.math("ADD", key, 1))
    share = g("ShaderNodeMapRange", {0: age, 1: before, 2: after})
    from_node, *rest = _pose_at(g, keys, key, share)
    own = _bent(bend, g.vector("ADD", from_node, _of_track(g, tracks, wood[0])), *rest)
    sweeps = _sweeps(g, inputs, tracks, visible, _bent(bend, *wood), applied)
    real = _realize(g, [_surfaces(g, inputs, instances, own, "track", "first", "last"), sweeps])

    shaded = g.lookup(keys, g.attribute("shape"), g.math("ROUND", g.math("ADD", key, share)))
    points = g.move(g.store(instances, "shape", shaded, "INT"), own.position)
    copies = g.instance(points, inputs[SHADED_SHAPES], own.rotation, own.scale)
    # Edited, the copies are the tree's own geometry and not other objects, so its materials apply.
    copies = g.without(copies, "joint")
    quick = g("GeometryNodeJoinGeometry", {0: [copies, _set_colour(g, sweeps)]})
    playing = g.math("GREATER_THAN", g("GeometryNodeIsViewport"), inputs[REAL_LEAVES])
    real = _set_colour(g, real, vertex_colours=True)
    return _apply(g, g.switch(playing, real, quick, "GEOMETRY"), applied)
