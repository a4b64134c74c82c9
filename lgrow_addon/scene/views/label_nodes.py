"""The node group that shows labels at any Age, flat on to the scene's camera."""

from typing import Any

from bpy.types import NodeTree

from ..blender.datablocks import COLOUR
from ..blender.node_builder import AGE, Input, NodeBuilder, shared_group
from ..plant.growth_nodes import FOLLOWER_INPUTS, follower_bend

# A label scales in from nothing over this long before its first day.
SCALE_IN_DAYS = 0.5
# A camera that looks down more steeply than this sine gets the overhead layout.
_OVERHEAD = 0.7
IN_SCENE = "In Scene"  # whether labels stand at their organs, and not in front of a figure
_INPUTS = {
    AGE: "Float",
    "Last Day": "Float",
    "Steps": "Int",
    "Paths": "Object",
    "Glyphs": "Collection",
    IN_SCENE: "Bool",
    **FOLLOWER_INPUTS,
}


def label_group() -> NodeTree:
    """The one group that all labels share."""
    return shared_group("LGrow Labels 3", _INPUTS, _build)


def _anchor(g: NodeBuilder, inputs: Any, age: Input) -> Input:
    """Where a glyph's label points. Each path has `Steps + 1` evenly timed points."""
    steps = inputs["Steps"]
    progress = g.math("MULTIPLY", g.math("DIVIDE", age, inputs["Last Day"]), steps)
    step = g.math("MINIMUM", g.math("FLOOR", progress), g.math("SUBTRACT", steps, 1))
    row = g.math("MULTIPLY_ADD", g.attribute("label"), g.math("ADD", steps, 1), step)
    share = g.math("SUBTRACT", progress, step)
    return g.blend(g.geometry_of(inputs["Paths"]), "position", row, share, "FLOAT_VECTOR")


def _build(g: NodeBuilder, inputs: Any) -> Input:
    active = {"Object": g("GeometryNodeInputActiveCamera")}
    info = g.node("GeometryNodeObjectInfo", active, transform_space="RELATIVE")
    camera = info.outputs["Rotation"]
    toward_camera = g.rotate((0, 0, 1), camera)
    overhead = g.math("GREATER_THAN", g.vector("DOT_PRODUCT", toward_camera, (0, 0, 1)), _OVERHEAD)
    age = g.clamp(inputs[AGE], 0, inputs["Last Day"])

    in_view = g.math("COMPARE", g.attribute("overhead"), overhead, 0.5)
    in_view = g.math("MAXIMUM", in_view, inputs[IN_SCENE])
    on_time = g.between(g.attribute("appears"), age, g.attribute("vanishes"))
    instances = g.keep(inputs["Geometry"], g.math("MULTIPLY", in_view, on_time))

    early = g.math("SUBTRACT", g.attribute("since"), age)
    growth = g("ShaderNodeMapRange", {0: early, 1: SCALE_IN_DAYS, 2: 0.0})
    # A glyph's position is (right, up, nearer) in the picture, whatever its anchor's depth.
    anchor = follower_bend(g, inputs).move(_anchor(g, inputs, age))
    in_plane = g.vector("SUBTRACT", anchor, g.vector("PROJECT", anchor, toward_camera))
    anchor = g.switch(inputs[IN_SCENE], in_plane, anchor, "VECTOR")
    # It scales about its own centre, and so stays inside the room that layout has kept for it.
    centre, position = g.attribute("centre", "FLOAT_VECTOR"), g("GeometryNodeInputPosition")
    scaled = g("ShaderNodeMix", {0: growth, 1: centre, 2: position}, data_type="VECTOR")
    offset = g.rotate(scaled, camera)
    instances = g.move(instances, g.vector("ADD", anchor, offset))

    angles = g("ShaderNodeCombineXYZ", {2: g.attribute("angle")})
    turn = g("FunctionNodeEulerToRotation", {0: angles})
    rotation = g("FunctionNodeRotateRotation", {0: turn, 1: camera})
    scale = g.vector("SCALE", g.attribute("size", "FLOAT_VECTOR"), growth)
    drawn = g.instance(instances, inputs["Glyphs"], rotation, scale)
    drawn = g.without(drawn, "overhead", "appears", "vanishes", "since", "centre", "angle", "size")
    drawn = g.without(drawn, "joint")
    drawn = g("GeometryNodeRealizeInstances", {0: drawn})
    tint = g.attribute("tint", "FLOAT_VECTOR")
    return g.without(g.store(drawn, COLOUR, tint, "FLOAT_COLOR"), "tint")
