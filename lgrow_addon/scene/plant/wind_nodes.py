"""The nodes that bend a plant, and its labels and anchors, as `engine.animation.wind.sway` does."""

import math
from typing import Any, NamedTuple

from ...engine.animation.wind import GUST_RATES, GUST_SHARES, HALF_FORCE_SPEED, TURBULENCE
from ..blender.node_builder import Input, NodeBuilder, Socket

STRENGTH, DIRECTION, GUSTS = "Wind Strength", "Wind Direction", "Gusts"
LEAF_MOVEMENT, LEAF_PERIOD = "Leaf Movement", "Leaf Period"
JOINTS = "Joints"
WIND_INPUTS: dict[str, Socket] = {
    STRENGTH: Socket("Float", "The wind's speed in metres a second. 3 is a breeze", (0, 0, 40)),
    DIRECTION: Socket(
        "Float", "Where it blows to, from the world's X toward its Y", (0, -1e4, 1e4), "ANGLE"
    ),
    GUSTS: Socket("Float", "How much its strength comes and goes", (0.5, 0, 1), "FACTOR"),
    LEAF_MOVEMENT: Socket(
        "Float", "How far leaves slowly rise, and sink again", (0, 0, math.pi / 2), "ANGLE"
    ),
    LEAF_PERIOD: Socket("Float", "The seconds of film that this takes", (8, 0.1, 1e5)),
}
_VECTOR = "FLOAT_VECTOR"


class Bend(NamedTuple):
    """A rigid motion for each point of a table that has a `joint` attribute."""

    g: NodeBuilder
    on: Input  # in still air none of the rest is evaluated
    rotation: Input
    shift: Input

    def move(self, position: Input) -> Input:
        """Where a point is carried."""
        moved = self.g.vector("ADD", self.g.rotate(position, self.rotation), self.shift)
        return self.g.switch(self.on, position, moved, "VECTOR")

    def turn(self, rotation: Input) -> Input:
        """How a frame is turned."""
        turned = self.g("FunctionNodeRotateRotation", {0: rotation, 1: self.rotation})
        return self.g.switch(self.on, rotation, turned, "ROTATION")


def _force(g: NodeBuilder, inputs: Any, seconds: Input) -> Input:
    gust = g.vector(
        "DOT_PRODUCT", g.vector("SINE", g.vector("SCALE", GUST_RATES, seconds)), GUST_SHARES
    )
    steady = g.math("DIVIDE", inputs[STRENGTH], g.math("ADD", inputs[STRENGTH], HALF_FORCE_SPEED))
    return g.math("MULTIPLY", steady, g.math("MULTIPLY_ADD", inputs[GUSTS], gust, 1))


def _direction(g: NodeBuilder, inputs: Any, applied: Input | None) -> Input:
    own = g.node("GeometryNodeObjectInfo", {"Object": g("GeometryNodeSelfObject")})
    to_world = own.outputs["Transform"]
    if applied:
        to_world = g("FunctionNodeMatrixMultiply", {0: to_world, 1: applied})
    turned = {"Vector": (1, 0, 0), "Angle": inputs[DIRECTION]}
    in_world = g("ShaderNodeVectorRotate", turned, rotation_type="Z_AXIS")
    inward = g("FunctionNodeInvertMatrix", {0: to_world})
    return g.vector("NORMALIZE", g("FunctionNodeTransformDirection", {0: in_world, 1: inward}))


def _rotation_vector(g: NodeBuilder, inputs: Any, segment: Input, direction: Input) -> Input:
    seconds = g("GeometryNodeInputSceneTime")
    phase = g.attribute("phase", _VECTOR)
    wave = g.vector(
        "SINE", g.vector("MULTIPLY_ADD", g.attribute("frequency", _VECTOR), seconds, phase)
    )
    push = g.vector("MULTIPLY_ADD", wave, (TURBULENCE,) * 3, direction)
    bending = g.vector(
        "SCALE", g.vector("CROSS_PRODUCT", segment, push), g.attribute("flexibility")
    )
    first_wave = g("ShaderNodeSeparateXYZ", {0: wave})
    blown = g.vector("MULTIPLY_ADD", g.attribute("flutter", _VECTOR), first_wave, bending)
    cycles = g.math("DIVIDE", seconds, inputs[LEAF_PERIOD])
    sine = g.math("SINE", g.math("MULTIPLY", cycles, math.pi))
    rise = g.math("MULTIPLY", g.math("MULTIPLY", sine, sine), inputs[LEAF_MOVEMENT])
    blown = g.vector("SCALE", blown, _force(g, inputs, seconds))
    return g.vector("MULTIPLY_ADD", g.attribute("lift", _VECTOR), rise, blown)


def bend_at(
    g: NodeBuilder, inputs: Any, moment: tuple[Input, Input, Input], applied: Input | None = None
) -> Bend:
    """Bend the joints at a moment from `sample_at`. `applied` is a matrix in the object's mesh."""
    age, sample, share = moment
    keys = g.geometry_of(inputs["Keys"])
    pivot, tip = (
        g.blend(keys, "position", g.math("ADD", g.attribute(name), sample), share, _VECTOR)
        for name in ("pivot", "tip")
    )
    joints = g.move(g.geometry_of(inputs[JOINTS]), pivot)
    pivot, direction = g("GeometryNodeInputPosition"), _direction(g, inputs, applied)
    turn = _rotation_vector(g, inputs, g.vector("SUBTRACT", tip, pivot), direction)
    turn = g.vector("SCALE", turn, g.between(g.attribute("appears"), age, g.attribute("vanishes")))
    # The table lists a depth-first tour, and a joint's values are negated where that leaves it.
    total = g("GeometryNodeAccumulateField", {0: turn}, data_type=_VECTOR)
    rotation = g("FunctionNodeAxisAngleToRotation", {0: total, 1: g.vector("LENGTH", total)})
    joints = g.store(joints, "bend", rotation, "QUATERNION")
    rotation = g.attribute("bend", "QUATERNION")
    step_before = {"Index": g.math("SUBTRACT", g("GeometryNodeInputIndex"), 1), "Value": rotation}
    before = g("GeometryNodeFieldAtIndex", step_before, data_type="QUATERNION")
    step = g.vector("SUBTRACT", g.rotate(pivot, before), g.rotate(pivot, rotation))
    total = g("GeometryNodeAccumulateField", {0: step}, data_type=_VECTOR)
    joints, joint = g.store(joints, "shift", total, _VECTOR), g.attribute("joint", "INT")
    return Bend(
        g,
        g.math("ADD", inputs[STRENGTH], inputs[LEAF_MOVEMENT]),
        g.lookup(joints, rotation, joint, "QUATERNION"),
        g.lookup(joints, g.attribute("shift", _VECTOR), joint, _VECTOR),
    )
