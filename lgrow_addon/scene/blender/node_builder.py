"""Build node trees as expressions."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias, cast

import bpy
from bpy.types import NodesModifier, NodeSocket, NodeTree, Object

from . import compat
from .datablocks import mark, role_of

# A socket to link from, or a value to type in.
Input: TypeAlias = Any

AGE = "Age"
REAL_LEAVES = "Real Leaves"  # whether a viewport shows a tree as a render does, at a cost in speed
_COLUMN_WIDTH, _ROW_HEIGHT = 220, 260  # in the node editor


class NodeBuilder:
    """Adds nodes to a tree, each one column to the right of its inputs."""

    def __init__(self, tree: Any) -> None:
        self.tree = tree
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
        node.location = (_COLUMN_WIDTH * column, -_ROW_HEIGHT * row)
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


def shared_group(
    name: str, inputs: Mapping[str, str], build: Callable[[NodeBuilder, Any], Input]
) -> NodeTree:
    """The geometry group of this name, built if the file lacks it. `inputs` gives socket types.

    A name ends in a version, so that an older release's plants keep the group they need.
    """
    for group in bpy.data.node_groups:
        if role_of(group) == name and not group.library:
            return group
    tree: Any = mark(bpy.data.node_groups.new(name, "GeometryNodeTree"), name)
    tree.is_modifier = True
    for label, kind in {"Geometry": "Geometry", **inputs}.items():
        tree.interface.new_socket(label, in_out="INPUT", socket_type=f"NodeSocket{kind}")
    tree.interface.new_socket("Result", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    for label in inputs.keys() - {AGE, REAL_LEAVES}:
        tree.interface.items_tree[label].hide_in_modifier = True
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
