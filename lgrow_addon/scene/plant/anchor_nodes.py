"""The node group that carries an anchor's three vertices along with a point of an organ."""

from typing import Any

from bpy.types import NodeTree

from ..blender.node_builder import AGE, Input, NodeBuilder, shared_group
from .growth_nodes import FOLLOWER_INPUTS, follower_bend, sample_at

PATH = "Path"


def anchor_group() -> NodeTree:
    """The one group that all anchors share."""
    return shared_group("LGrow Anchor 1", {AGE: "Float", PATH: "Object", **FOLLOWER_INPUTS}, _build)


def _build(g: NodeBuilder, inputs: Any) -> Input:
    path, bend = g.geometry_of(inputs[PATH]), follower_bend(g, inputs)
    _, sample, share = sample_at(g, path, inputs[AGE])
    place = bend.move(g.blend(path, "position", sample, share, "FLOAT_VECTOR"))
    rotation = bend.turn(g.blend(path, "turn", sample, share, "QUATERNION"))
    corner = g.rotate(g("GeometryNodeInputPosition"), rotation)
    return g.move(inputs["Geometry"], g.vector("ADD", place, corner))
