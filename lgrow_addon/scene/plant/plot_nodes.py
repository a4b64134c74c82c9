"""The node group that instances an individual on each point of a plot."""

from typing import Any

from bpy.types import NodeTree

from ..blender.node_builder import AGE, Input, NodeBuilder, shared_group

INDIVIDUALS = "Individuals"


def plot_group() -> NodeTree:
    """The one group that all plots share. Its Age is there for the individuals to follow."""
    return shared_group("LGrow Plot 1", {AGE: "Float", INDIVIDUALS: "Collection"}, _build)


def _build(g: NodeBuilder, inputs: Any) -> Input:
    angles = g("ShaderNodeCombineXYZ", {2: g.attribute("turn")})
    turn = g("FunctionNodeEulerToRotation", {0: angles})
    return g.instance(inputs["Geometry"], inputs[INDIVIDUALS], turn, (1, 1, 1))
