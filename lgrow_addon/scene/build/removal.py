"""Remove a plant with all that LGrow made for it, and with nothing of the user's."""

import bpy
from bpy.types import Object, Scene

from ...engine.base.argument_types import check_types
from ..appearance.ground import refit_ground
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import modifier_of
from ..plant import state
from ..plant.placement import unparent
from ..plant.state import COLLECTION, PARTS, parts_of, plants_in
from ..plant.timeline import fit_frame_range
from ..views.ownership import is_users_scene
from ..views.views import remove_views


def unlink_tables(scene: Scene) -> None:
    """File > Append puts all that a plant's nodes read into the scene, hidden. Take it out."""
    for modifier in filter(None, map(modifier_of, scene.objects)):
        for value in filter(
            None, (compat.get_input(modifier, n) for n in compat.pointer_inputs(modifier))
        ):
            members = [value] if isinstance(value, Object) else list(value.objects)
            for holder in (scene.collection, *scene.collection.children_recursive):
                if holder.library or holder.override_library or holder == value:
                    continue
                for member in (each for each in members if each in holder.objects[:]):
                    holder.objects.unlink(member)
                if value in holder.children[:]:
                    holder.children.unlink(value)


def _remove(objects: list[Object]) -> None:
    for child in (each for obj in objects for each in obj.children if each not in objects):
        unparent(child)
    db.remove(objects)


@check_types
def remove_plant(obj: Object) -> None:
    """Remove a plant with its labels and its data. The ground shrinks to those left."""
    state.check_plant(obj)
    scenes = [(scene, is_users_scene(scene)) for scene in obj.users_scene]
    for scene, _ in scenes:
        unlink_tables(scene)
    _remove([obj, *parts_of(obj)])
    for scene, users in scenes:
        remove_orphans(scene, users=users)


def _orphans(scene: Scene) -> list[Object]:
    return [obj for obj in scene.objects if db.role_of(obj) in PARTS and not obj.parent]


def has_orphans(scene: Scene) -> bool:
    """Whether a deleted plant has left anything behind."""
    return bool(_orphans(scene) or db.unused())


def remove_orphans(scene: Scene, *, users: bool = False) -> bool:
    """Clear away what a deleted plant has left behind. Return whether that was any object."""
    plants, orphans = plants_in(scene), _orphans(scene)
    own = (each for each in scene.collection.children_recursive if db.role_of(each) == COLLECTION)
    _remove([*orphans, *(part for obj in orphans for part in parts_of(obj))])
    bpy.data.batch_remove([each for each in own if not (each.objects or each.children)])
    if not plants:
        remove_views(scene)
    else:
        refit_ground(scene)
        if not (users or is_users_scene(scene)):
            fit_frame_range(scene)
    return bool(orphans)
