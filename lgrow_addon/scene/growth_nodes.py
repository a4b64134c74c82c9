"""The node group that draws a baked plant at any Age. docs/formats.md lists the tables it reads."""

from typing import Any

from bpy.types import NodeTree

from .datablocks import COLOUR
from .nodes import AGE, Graph, Input, shared_group

_INPUTS = {AGE: "Float", "Days": "Object", "Tracks": "Object", "Keys": "Object", "Shapes": "Object"}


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


def _build(g: Graph, inputs: Any) -> Input:
    tracks, keys = g.geometry_of(inputs["Tracks"]), g.geometry_of(inputs["Keys"])
    age, sample, share = _clock(g, g.geometry_of(inputs["Days"]), inputs[AGE])

    # These five are fields over the tracks.
    showing = g.between(g.attribute("appears"), age, g.attribute("vanishes"))
    key = g.math("ADD", g.attribute("offset"), sample)
    position, scale, tint = (
        g.blend(keys, name, key, share, "FLOAT_VECTOR") for name in ("position", "size", "tint")
    )
    rotation = g.blend(keys, "turn", key, share, "QUATERNION")

    def of_track(field: Input, kind: str) -> Input:
        return g.lookup(tracks, field, g.attribute("track", "INT"), kind)

    sweeps = g.keep(inputs["Geometry"], of_track(showing, "BOOLEAN"))
    local = g.vector("MULTIPLY", g("GeometryNodeInputPosition"), of_track(scale, "FLOAT_VECTOR"))
    arm = g.rotate(local, of_track(rotation, "QUATERNION"))
    sweeps = g.move(sweeps, g.vector("ADD", of_track(position, "FLOAT_VECTOR"), arm))
    sweeps = g.store(sweeps, "tint", of_track(tint, "FLOAT_VECTOR"), "FLOAT_VECTOR")

    has_shape = g.math("GREATER_THAN", g.attribute("shape"), -1)
    points = g.move(g.keep(tracks, g.math("MULTIPLY", showing, has_shape)), position)
    points = g.store(points, "tint", tint, "FLOAT_VECTOR")
    surfaces = g.instance(points, inputs["Shapes"], rotation, scale)

    # Workbench cannot colour an instance, so the surfaces are made real.
    parts = [g.without(surfaces, "offset", "appears", "vanishes", "shape"), g.without(sweeps, "track")]
    plant = g("GeometryNodeRealizeInstances", {0: g("GeometryNodeJoinGeometry", {0: parts})})
    colour = g.vector("SCALE", g.attribute("tint", "FLOAT_VECTOR"), g.attribute("tone"))
    return g.without(g.store(plant, COLOUR, colour, "FLOAT_COLOR"), "tint", "tone")
