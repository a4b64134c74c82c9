"""Build node trees as expressions."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias, cast

import bpy
from bpy.types import NodesModifier, NodeSocket, NodeTree, Object

from . import compat
from .datablocks import mark, role_of

# A socket to link from, or a value to type in.
Input: TypeAlias = Any

AGE = "Age"
REAL_LEAVES = "Real Leaves"  # whether a viewport shows a tree as a render does, at a cost in speed
_COLUMN_WIDTH, _ROW_HEIGHT = 220, 260  # in the node editor


class Socket(NamedTuple):
    """An input of a group that the user sees in the modifier."""

    kind: str
    description: str
    values: tuple[float, float, float] | None = None  # the default, the least and the most
    subtype: str = "NONE"


Inputs: TypeAlias = dict[str, str | Socket]  # of a group, by name


class NodeBuilder:
    """Adds nodes to a tree, each one column to the right of its inputs."""

    def __init__(self, tree: Any, top: float = 0) -> None:
        self.tree, self._top = tree, top
        self._columns: dict[str, int] = {}
        self._attributes: dict[tuple[str, str], Input] = {}

    def node(self, kind: str, inputs: Mapping[Any, Input] | None = None, **settings: object) -> Any:
        """Add a node. Inputs go by name, or by position among those that are enabled."""
        node = self.tree.nodes.new(kind)
        for name, setting in settings.items():
            setattr(node, name, setting)
        # A node that serves many types may have several sockets of a name, and one enabled.
        sockets = [socket for socket in node.inputs if socket.enabled]
        names = [socket.name for socket in sockets]
        column = 0
        for key, value in (inputs or {}).items():
            socket = sockets[key if isinstance(key, int) else names.index(key)]
            for source in value if isinstance(value, list) else [value]:
                if isinstance(source, NodeSocket) and source.node:
                    self.tree.links.new(source, socket)
                    column = max(column, self._columns[source.node.name] + 1)
                else:
                    socket.default_value = source
        row = list(self._columns.values()).count(column)
        node.location = (_COLUMN_WIDTH * column, self._top - _ROW_HEIGHT * row)
        self._columns[node.name] = column
        return node

    def __call__(
        self, kind: str, inputs: Mapping[Any, Input] | None = None, **settings: object
    ) -> Any:
        """Add a node, and return its first output."""
        return next(out for out in self.node(kind, inputs, **settings).outputs if out.enabled)

    def math(self, operation: str, *values: Input) -> Any:
        """Arithmetic on numbers."""
        return self("ShaderNodeMath", dict(enumerate(values)), operation=operation)

    def vector(self, operation: str, *values: Input) -> Any:
        """Arithmetic on vectors."""
        return self("ShaderNodeVectorMath", dict(enumerate(values)), operation=operation)

    def clamp(self, value: Input, low: Input, high: Input) -> Any:
        """A number held within limits."""
        return self("ShaderNodeClamp", {0: value, 1: low, 2: high})

    def between(self, low: Input, value: Input, high: Input) -> Any:
        """Whether low < value < high."""
        above, below = self.math("LESS_THAN", low, value), self.math("LESS_THAN", value, high)
        return self.math("MULTIPLY", above, below)

    def switch(self, on: Input, if_off: Input, if_on: Input, kind: str) -> Any:
        """One of two values. Where `on` is no field, the other is not evaluated."""
        return self("GeometryNodeSwitch", {0: on, 1: if_off, 2: if_on}, input_type=kind)

    def rotate(self, vector: Input, rotation: Input) -> Any:
        """A vector, rotated."""
        return self("FunctionNodeRotateVector", {"Vector": vector, "Rotation": rotation})

    def attribute(self, name: str, kind: str = "FLOAT") -> Any:
        """A named attribute, as a field."""
        if (name, kind) not in self._attributes:
            field = self("GeometryNodeInputNamedAttribute", {"Name": name}, data_type=kind)
            self._attributes[name, kind] = field
        return self._attributes[name, kind]

    def geometry_of(self, obj: Input) -> Any:
        """Another object's geometry."""
        return self.node("GeometryNodeObjectInfo", {"Object": obj}).outputs["Geometry"]

    def lookup(self, table: Input, value: Input, index: Input, kind: str = "FLOAT") -> Any:
        """The value of a field at one point of another geometry."""
        inputs = {"Geometry": table, "Value": value, "Index": index}
        return self("GeometryNodeSampleIndex", inputs, data_type=kind)

    def blend(self, table: Input, name: str, index: Input, share: Input, kind: str) -> Any:
        """An attribute of a table, interpolated between one row and the next."""
        value = self.attribute(name, kind)
        before = self.lookup(table, value, index, kind)
        after = self.lookup(table, value, self.math("ADD", index, 1), kind)
        mix = "ROTATION" if kind == "QUATERNION" else "VECTOR"
        return self("ShaderNodeMix", {0: share, 1: before, 2: after}, data_type=mix)

    def keep(self, geometry: Input, selection: Input) -> Any:
        """The selected points, and the faces among them."""
        return self("GeometryNodeSeparateGeometry", {"Geometry": geometry, "Selection": selection})

    def move(self, geometry: Input, position: Input) -> Any:
        """Geometry with new positions."""
        return self("GeometryNodeSetPosition", {"Geometry": geometry, "Position": position})

    def store(self, geometry: Input, name: str, value: Input, kind: str) -> Any:
        """Geometry with an attribute written on its points."""
        inputs = {"Geometry": geometry, "Name": name, "Value": value}
        return self("GeometryNodeStoreNamedAttribute", inputs, data_type=kind)

    def without(self, geometry: Input, *names: str) -> Any:
        """Geometry with attributes removed."""
        for name in names:
            geometry = self("GeometryNodeRemoveAttribute", {"Geometry": geometry, "Name": name})
        return geometry

    def instance(self, points: Input, shapes: Input, rotation: Input, scale: Input) -> Any:
        """Instance on each point the object of `shapes` that its `shape` attribute indexes."""
        shape = self.attribute("shape", "INT")
        separated = {"Collection": shapes, "Separate Children": True}
        inputs = {"Points": points, "Instance": self("GeometryNodeCollectionInfo", separated)}
        inputs |= {"Pick Instance": True, "Instance Index": shape}
        inputs |= {"Rotation": rotation, "Scale": scale}
        return self("GeometryNodeInstanceOnPoints", inputs)


def _add_input(tree: Any, name: str, declared: str | Socket) -> None:
    kind = declared if isinstance(declared, str) else declared.kind
    socket = tree.interface.new_socket(name, in_out="INPUT", socket_type=f"NodeSocket{kind}")
    if isinstance(declared, str):
        socket.hide_in_modifier = name not in ("Geometry", AGE)
        return
    socket.description = declared.description
    if declared.values:
        socket.default_value, socket.min_value, socket.max_value = declared.values
        socket.force_non_field, socket.subtype = True, declared.subtype


def shared_group(
    name: str, inputs: Mapping[str, str | Socket], build: Callable[[NodeBuilder, Any], Input]
) -> NodeTree:
    """The geometry group of this name, built if the file lacks it. `inputs` gives socket types.

    An input that is given by its type alone is hidden in the modifier, unless it is the Age.

    A name ends in a version, so that an older release's plants keep the group they need.
    """
    for group in bpy.data.node_groups:
        if role_of(group) == name and not group.library:
            return group
    tree: Any = mark(bpy.data.node_groups.new(name, "GeometryNodeTree"), name)
    tree.is_modifier = True
    for label, declared in {"Geometry": "Geometry", **inputs}.items():
        _add_input(tree, label, declared)
    tree.interface.new_socket("Result", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    graph = NodeBuilder(tree)
    graph.node("NodeGroupOutput", {0: build(graph, graph.node("NodeGroupInput").outputs)})
    return cast(NodeTree, tree)


def add_modifier(obj: Object, group: NodeTree, inputs: Mapping[str, object]) -> None:
    """Add a Geometry Nodes modifier, and set its inputs."""
    modifier = obj.modifiers.new("LGrow", "NODES")
    assert isinstance(modifier, NodesModifier)
    modifier.node_group = group
    for name, value in inputs.items():
        compat.set_input(modifier, name, value)


def modifier_of(obj: Object) -> NodesModifier | None:
    """The modifier that `add_modifier` made, unless the user has removed it."""
    modifiers = (each for each in obj.modifiers if isinstance(each, NodesModifier))
    return next((each for each in modifiers if each.node_group and role_of(each.node_group)), None)


def has_input(modifier: Any, name: str) -> bool:
    """Whether there is a modifier, and its group has an input. An older release's may not."""
    return bool(modifier) and name in modifier.node_group.interface.items_tree
