"""What converting to shape keys and to an armature share: the checks, and the copy's place."""

from collections.abc import Collection, Sequence
from typing import Any, NoReturn

from bpy.types import Object, Scene

from ...engine.animation.export_scene import ExportedPlant
from ...engine.base.errors import LGrowError
from ...engine.base.progress import Steps
from ...formats.metadata import stamp
from ..plant.placement import world_matrix
from ..plant.state import check_plant, is_plot, preset_of, seed_of
from ..plant.timeline import ages_on, frames_of
from .plants import exported_steps


def single_plant_steps(scene: Scene, obj: Object, hide: Collection[str]) -> Steps[ExportedPlant]:
    """A plant over the scene's frames. A plot is refused."""
    check_plant(obj)
    if is_plot(obj):
        raise LGrowError(f"{obj.name} is a plot. Choose a single plant, or export the plot.")
    frames = frames_of(scene)
    (exported,) = yield from exported_steps(scene, obj, frames, ages_on(obj, scene, frames), hide)
    return exported


def refuse_empty(obj: Object) -> NoReturn:
    """Refuse a plant of which nothing would be seen."""
    raise LGrowError(
        f"{obj.name} has no organ that shows. Hide fewer kinds, or check the scene's frame range."
    )


def put_in_place(scene: Scene, obj: Object, root: Object, parts: Sequence[Object]) -> None:
    """Stand a copy where its plant stands, in those of its collections that can be changed."""
    in_scene: list[Any] = [scene.collection, *scene.collection.children_recursive]
    collections = [
        each
        for each in in_scene
        if each in obj.users_collection and not (each.library or each.override_library)
    ]
    for collection in collections or [scene.collection]:
        for each in dict.fromkeys([root, *parts]):
            collection.objects.link(each)
    root.matrix_world = world_matrix(obj).T.tolist()
    root["lgrow_stamp"] = stamp([(preset_of(obj), seed_of(obj))])
