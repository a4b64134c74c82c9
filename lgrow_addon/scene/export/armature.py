"""Copy a plant into a skinned mesh with keyframed bones, for game engines and FBX."""

from collections.abc import Collection

from bpy.types import Object, Scene

from ...engine.animation.skinning import skin_steps
from ...engine.base.argument_types import check_types
from ...engine.base.progress import Progress, Steps, finish
from ..blender import datablocks as db
from .copies import put_in_place, refuse_empty, single_plant_steps
from .plain_meshes import new_objects
from .rigging import new_armature


def armature_steps(scene: Scene, obj: Object, hide: Collection[str] = ()) -> Steps[Object]:
    """Do as `add_armature` does, a little at a time. Closed early, it leaves nothing."""
    exported = yield from single_plant_steps(scene, obj, hide)
    skins = yield from skin_steps([exported])
    if not skins:
        refuse_empty(obj)
    mesh, bones = skins[exported]
    yield Progress("Making bones", 0, 1)
    with db.all_or_nothing():
        (skinned,) = new_objects(
            f"{obj.name} skinned", [mesh], exported.plant_mesh.plant.organs.kind
        )
        armature = new_armature(f"{obj.name} armature", skinned, bones, scene.frame_start)
        put_in_place(scene, obj, armature, [skinned])
    return armature


@check_types
def add_armature(scene: Scene, obj: Object) -> Object:
    """Add a copy of a plant that bones move, where the plant stands and over the scene's frames.

    Return the armature's object, whose child is the mesh.
    """
    return finish(armature_steps(scene, obj))
