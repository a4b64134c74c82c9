"""Everything that differs between Blender 4.2 and 5.3. The stubs know one version, hence `Any`."""

import sys
from typing import Any

import bpy

_VERSION = bpy.app.version


def _identifier(modifier: Any, name: str) -> str:
    return str(modifier.node_group.interface.items_tree[name].identifier)


def set_input(modifier: Any, name: str, value: object) -> None:
    """Set an input of a Geometry Nodes modifier."""
    if _VERSION >= (5, 2, 0):
        getattr(modifier.properties.inputs, _identifier(modifier, name)).value = value
    else:
        modifier[_identifier(modifier, name)] = value


def get_input(modifier: Any, name: str) -> Any:
    """Read such an input."""
    if _VERSION >= (5, 2, 0):
        return getattr(modifier.properties.inputs, _identifier(modifier, name)).value
    return modifier[_identifier(modifier, name)]


def pointer_inputs(modifier: Any) -> list[str]:
    """The names of the inputs that take an object or a collection."""
    kinds = ("NodeSocketObject", "NodeSocketCollection")
    sockets = modifier.node_group.interface.items_tree
    return [socket.name for socket in sockets if socket.socket_type in kinds]


def input_path(modifier: Any, name: str) -> str:
    """The path from an object to such an input, for keyframes and drivers."""
    path, identifier = modifier.path_from_id(), _identifier(modifier, name)
    if _VERSION >= (5, 2, 0):
        return f"{path}.properties.inputs.{identifier}.value"
    return f'{path}["{identifier}"]'


def input_property(modifier: Any, name: str) -> tuple[Any, str]:
    """The owner and the name by which a panel shows such an input."""
    if _VERSION >= (5, 2, 0):
        return getattr(modifier.properties.inputs, _identifier(modifier, name)), "value"
    return modifier, f'["{_identifier(modifier, name)}"]'


def transform_geometry(builder: Any, geometry: Any, matrix: Any) -> Any:
    """Add a Transform Geometry node that takes a matrix, and return its output."""
    inputs = {"Geometry": geometry, "Transform": matrix}
    if _VERSION >= (5, 0, 0):
        return builder("GeometryNodeTransform", {"Mode": "Matrix", **inputs})
    return builder("GeometryNodeTransform", inputs, mode="MATRIX")


def fcurves(owner: Any) -> list[Any]:
    """The F-curves that animate a data-block."""
    animation = owner.animation_data
    if not (animation and animation.action):
        return []
    if _VERSION < (4, 4, 0):
        return list(animation.action.fcurves)
    strips = (strip for layer in animation.action.layers for strip in layer.strips)
    bags = (strip.channelbag(animation.action_slot) for strip in strips if animation.action_slot)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def new_action(owner: Any, name: str) -> Any:
    """Give a data-block a new action, and return the collection of its F-curves."""
    animation, action = owner.animation_data_create(), bpy.data.actions.new(name)
    animation.action = action
    if _VERSION < (4, 4, 0):
        return animation.action.fcurves
    animation.action_slot = animation.action.slots.new(owner.id_type, owner.name)
    strip = animation.action.layers.new("Layer").strips.new(type="KEYFRAME")
    return strip.channelbag(animation.action_slot, ensure=True).fcurves


def node_tree(owner: Any) -> Any:
    """The node tree of a material or a world, emptied."""
    if _VERSION < (5, 0, 0):
        owner.use_nodes = True
    owner.node_tree.nodes.clear()
    return owner.node_tree


def set_file_format(settings: Any, file_format: str) -> None:
    """Choose an output format in a scene's image settings."""
    if _VERSION >= (5, 0, 0):
        kinds = {"FFMPEG": "VIDEO", "OPEN_EXR_MULTILAYER": "MULTI_LAYER_IMAGE"}
        settings.media_type = kinds.get(file_format, "IMAGE")
    settings.file_format = file_format


def has_denoiser() -> bool:
    """Whether Cycles was built with its denoiser. Debian's, for one, is not."""
    return bool(getattr(sys.modules.get("_cycles"), "with_openimagedenoise", False))


def cycles_devices(backend: str) -> list[tuple[str, str, str]]:
    """The name, type and id of a backend's devices. Cycles' own way would change preferences."""
    return [device[:3] for device in sys.modules["_cycles"].available_devices(backend)]


def layer_collection(view_layer: Any) -> Any:
    """The root of a view layer's collections. In 5.3 a new scene has none until this asks."""
    _ = view_layer.active_layer_collection
    return view_layer.layer_collection


def strips(scene: Any) -> Any:
    """The strips of a scene's sequencer, which is made if need be."""
    editor = scene.sequence_editor_create()
    return editor.strips if _VERSION >= (4, 4, 0) else editor.sequences


def new_colour_strip(strips: Any, length: int) -> Any:
    """Add a strip of one colour to the first channel, from frame 1."""
    extent = {"length": length} if _VERSION >= (5, 0, 0) else {"frame_end": length + 1}
    return strips.new_effect("colour", "COLOR", channel=1, frame_start=1, **extent)


def workbench_shows_object_colour() -> bool:
    """Whether it is known to, for a mesh with no colour attribute. In 5.3 it shows the material."""
    return _VERSION < (5, 0, 0)


def usd_materials_read_colours() -> bool:
    """Whether an exported material can read vertex colours. If not, it would hide them."""
    return _VERSION >= (4, 5, 0)
