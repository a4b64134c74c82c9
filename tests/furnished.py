"""A scene with a user's own things, and a record of all that it holds."""

import bpy
from bpy.types import ID

from lgrow_addon.scene.blender import compat
from lgrow_addon.scene.blender.datablocks import role_of

_DEPTH = 5
# What Blender works out, LGrow's own settings, and lists that a guest is bound to join.
_SKIPPED = {
    *("rna_type", "users", "session_uid", "original", "id_data", "is_evaluated", "tag", "preview"),
    *(
        "lgrow",
        "objects",
        "all_objects",
        "children",
        "collection_children",
        "collection_objects",
        "depsgraph",
        "select",
        "is_runtime_data",
    ),
    *("users_collection", "users_scene", "execution_time", "persistent_uid", "dimensions"),
    *("tool_settings", "transform_orientation_slots", "name_full", "location_absolute"),
}
_KINDS = (
    *("scenes", "worlds", "objects", "collections", "meshes", "cameras", "lights", "materials"),
    *("actions", "images", "node_groups", "texts"),
)


def add_object(scene, name, data=None, location=(0, 0, 0)):
    obj = bpy.data.objects.new(name, data)
    obj.location = location
    scene.collection.objects.link(obj)
    return obj


def own_material(name="My leaf"):
    material = bpy.data.materials.new(name)
    material.diffuse_color = (1, 0, 1, 1)
    return material


def furnish(scene):
    """A shot of frames 1001 to 1240, with a camera, a light, a world and a table."""
    scene.frame_start, scene.frame_end, scene.render.fps = 1001, 1240, 25
    scene.render.engine, scene.cycles.samples = "CYCLES", 123
    scene.render.resolution_x, scene.render.resolution_y = 640, 360
    scene.render.resolution_percentage, scene.render.film_transparent = 50, True
    scene.view_settings.view_transform, scene.view_settings.exposure = "Filmic", 0.5
    scene.view_settings.look = "High Contrast"
    scene.world = bpy.data.worlds.new("Sunset")
    compat.node_tree(scene.world).nodes.new("ShaderNodeTexSky")
    scene.camera = add_object(scene, "Shot", bpy.data.cameras.new("Shot"), (0, -1, 0.3))
    scene.camera.keyframe_insert("location", frame=1001)
    add_object(scene, "Key", bpy.data.lights.new("Key", "AREA"), (1, -1, 2))
    table = bpy.data.meshes.new("Table")
    table.from_pydata([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [], [(0, 1, 2, 3)])
    table.materials.append(own_material("Oak"))
    add_object(scene, "Table", table)
    scene.collection.children.link(bpy.data.collections.new("Props"))
    bpy.context.view_layer.active_layer_collection = (
        bpy.context.view_layer.layer_collection.children["Props"]
    )
    scene.timeline_markers.new("cut", frame=1001).camera = scene.camera
    scene.cursor.location = (0.3, 0.2, 0.1)
    scene.frame_set(1100)
    return scene


def _walk(struct, path, found, depth):
    for each in struct.bl_rna.properties:
        name = each.identifier
        if name in _SKIPPED or name.startswith("active_layer"):
            continue
        value, place = getattr(struct, name), f"{path}.{name}"
        if each.type == "POINTER":
            if isinstance(value, ID) and not value.is_embedded_data:
                found[place] = value.name
            elif value is not None and depth:
                _walk(value, place, found, depth - 1)
        elif each.type == "COLLECTION":
            found[place] = len(value)
            for index, item in enumerate(value if depth else ()):
                if isinstance(item, ID):
                    found[f"{place}[{index}]"] = item.name
                elif item is not None:
                    _walk(item, f"{place}[{index}]", found, min(depth - 1, 2))
        elif not each.is_readonly:
            plain = isinstance(value, int | float | str | set | bytes)
            found[place] = value if plain else repr([*value])


def record():
    """Every setting of every data-block that is not LGrow's, and of every viewport, by its path."""
    found = {}
    bpy.context.view_layer.update()
    for kind in _KINDS:
        for block in getattr(bpy.data, kind):
            if not role_of(block):
                _walk(block, f"{kind}[{block.name}]", found, _DEPTH)
    for screen in bpy.data.screens:
        for index, area in enumerate(screen.areas):
            if area.type == "VIEW_3D":
                _walk(area.spaces.active, f"screens[{screen.name}][{index}]", found, 1)
    return found


def changes(before, after):
    """What is gone or different. The matrices of a view follow from its other settings."""
    changed = {key for key, value in before.items() if after.get(key, "gone") != value}
    return {k: (before[k], after.get(k, "gone")) for k in changed if not k.endswith("view_matrix")}
