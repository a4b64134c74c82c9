"""The node group that instances an individual on each point of a plot."""

from typing import Any

from bpy.types import NodeTree

from ..blender.node_builder import AGE, Input, Inputs, NodeBuilder, shared_group
from .wind_nodes import WIND_INPUTS

INDIVIDUALS = "Individuals"


def plot_group() -> NodeTree:
    """The one group that all plots share. The individuals follow its Age and its wind."""
    inputs: Inputs = {AGE: "Float", INDIVIDUALS: "Collection", **WIND_INPUTS}
    return shared_group("LGrow Plot 2", inputs, _build)


def _build(g: NodeBuilder, inputs: Any) -> Input:
    angles = g("ShaderNodeCombineXYZ", {2: g.attribute("turn")})
    turn = g("FunctionNodeEulerToRotation", {0: angles})
    return g.instance(inputs["Geometry"], inputs[INDIVIDUALS], turn, (1, 1, 1))
