"""The figure of a user's scene, in a scene of its own.

It holds copies of the plants, since a figure moves, repaints and retimes what it shows.
"""

import json
from typing import Any

import bpy
from bpy.types import Material, Object, Scene
from mathutils import Matrix

from ...engine.animation.frame_rate import frames_per_day_for
from ...engine.base.argument_types import check_types
from ..appearance.organ_materials import slots_by_kind
from ..blender import compat
from ..blender import datablocks as db
from ..blender.node_builder import modifier_of
from ..plant import state, timeline
from ..plant.figure_links import add_link, figure_of, links_in, mark_figure, remove_link
from ..plant.placement import applied_matrix
from ..plant.state import GUEST, baked_mesh, plants_in, record_of
from ..plant.timeline import Timing
from ..plant.wind import set_wind_values, wind_values
from ..views.ownership import claim_timeline
from .attachments import attachments_of
from .removal import remove_plant

_COPIED = "lgrow_copied"  # marks what each update of the figure replaces


def _local_copy(block: Any) -> Any:
    copy = block.copy()
    if copy.override_library:
        copy = copy.make_local(clear_liboverride=True)
    copy.use_fake_user = False
    return copy


def _retarget(obj: Any, old: Object, new: Object) -> None:
    for curve in obj.animation_data.drivers if obj.animation_data else ():
        for target in (each for variable in curve.driver.variables for each in variable.targets):
            if target.id == old:
                target.id = new


def _copy_data(source: Any, materials: dict[Material, Material]) -> Any:
    """A copy of an object that shares nothing of LGrow's with it but node groups."""

    def own(material: Material | None) -> Material | None:
        if material and db.role_of(material) and material not in materials:
            materials[material] = _local_copy(material)
        return materials.get(material, material) if material else None

    obj = _local_copy(source)
    obj.data = _local_copy(baked_mesh(source))
    for index, material in enumerate(obj.data.materials):
        obj.data.materials[index] = own(material)
    for slot in (each for each in obj.material_slots if each.link == "OBJECT"):
        slot.material = own(slot.material)
    modifier = modifier_of(obj)
    for name in compat.pointer_inputs(modifier) if modifier else ():
        if isinstance(value := compat.get_input(modifier, name), Object):
            compat.set_input(modifier, name, _copy_data(value, materials))
        elif value:
            members = [_copy_data(each, materials) for each in value.objects]
            collection = db.hidden_collection(value.name)
            for member in members:
                _retarget(member, source, obj)
                collection.objects.link(member)
            compat.set_input(modifier, name, collection)
    return obj


def _copy_plant(original: Object, figure: Scene) -> Object:
    """The plant at its true size, upright, with no animation and only LGrow's modifier."""
    copy = _copy_data(original, {})
    copy.name, copy.parent = f"{original.name} in figure", None
    copy.delta_location = copy.delta_rotation_euler = (0, 0, 0)
    copy.delta_scale, copy.matrix_basis = (1, 1, 1), Matrix()
    copy.data.transform(applied_matrix(copy).inverted_safe())
    copy.animation_data_clear()
    copy.constraints.clear()
    ours: Any = modifier_of(copy)
    for modifier in [each for each in copy.modifiers if each != ours]:
        copy.modifiers.remove(modifier)
    ours.show_viewport = ours.show_render = True
    copy.hide_viewport = copy.hide_render = copy.hide_select = copy.is_holdout = False
    record_of(copy).pop(GUEST, None)
    figure.collection.objects.link(copy)
    return copy


def _copy_children(source: Object, parent: Object, plants: tuple[Object, Object]) -> None:
    for child in attachments_of(source) if source == plants[0] else source.children:
        copy = _local_copy(child)
        copy.parent, copy.parent_type, copy[_COPIED] = parent, child.parent_type, True
        copy.matrix_parent_inverse = child.matrix_parent_inverse
        if child.active_material and child.color[:] == (1, 1, 1, 1):
            copy.color = child.active_material.diffuse_color  # which the flat look shows
        if db.role_of(copy) == state.PLANT:
            db.mark(copy)
        if source == plants[0]:
            copy.matrix_parent_inverse = copy.matrix_basis = Matrix()
        _retarget(copy, *plants)
        parent.users_collection[0].objects.link(copy)
        _copy_children(child, copy, plants)


def _timing(original: Object, clock: Object) -> Timing:
    """A figure states one day, so all its plants start together, at the pace of the longest run."""
    pace = timeline.frames_per_day_of(clock) if timeline.timing_of(clock) else None
    duration = state.last_day_of(original) * frames_per_day_for(state.display_preset(clock), pace)
    return Timing(0, duration, own.hold if (own := timeline.timing_of(original)) else 0)


def _update(link: Any, clock: Object) -> None:
    """Bring over what has changed in the user's scene, and leave what was changed in the figure."""
    original, copy = link["original"], link["copy"]
    timing, wind = _timing(original, clock), wind_values(original)
    if link.get("timing") != (text := json.dumps(timing)):
        link["timing"] = text
        timeline.key_age(copy, timing)
    if link.get("wind") != (text := json.dumps(wind)) and wind_values(copy):
        link["wind"] = text
        set_wind_values(copy, wind)
    theirs = slots_by_kind(original)
    for kind, slots in slots_by_kind(copy).items():
        for owner, index in theirs.get(kind, [])[:1]:
            material = owner.material_slots[index].material
            if material and material not in baked_mesh(owner).materials[:]:
                for individual, own_index in slots:
                    individual.material_slots[own_index].material = material
    db.remove([each for each in copy.children_recursive if _COPIED in each])
    _copy_children(original, copy, (original, copy))


def drop_stale_copies(scene: Scene) -> None:
    """Remove from a scene's figure the copies of plants that are gone, or have been replaced."""
    if not (figure := figure_of(scene)):
        return
    for key, link in list(links_in(figure).items()):
        original, copy = link.get("original"), link.get("copy")
        there = original in scene.objects[:] and copy in figure.objects[:]
        if not (there and record_of(original)["preset"] == record_of(copy)["preset"]):
            remove_link(figure, key)
            if copy:
                db.remove([each for each in copy.children_recursive if _COPIED in each])
                remove_plant(copy)
            if original and not original.users:
                db.remove([original])


@check_types
def figure_scene(scene: Scene) -> Scene:
    """The scene that holds the figure of this one's plants, made or brought up to date.

    `set_up_views` may dress it, and this scene stays as it is.
    """
    clock, plants = timeline.clock_of(scene), plants_in(scene)
    for obj in plants:
        state.check_plant(obj)
        timeline.age_path(obj)
    drop_stale_copies(scene)
    if not (figure := figure_of(scene)):
        figure = mark_figure(bpy.data.scenes.new(f"{scene.name} figure"), scene)
        figure.render.fps, figure.render.fps_base = scene.render.fps, scene.render.fps_base
        claim_timeline(figure)
    with timeline.keeping_range_fitted(figure):
        copied = [link["original"] for link in links_in(figure).values()]
        for original in (obj for obj in plants if obj not in copied):
            add_link(figure, original, _copy_plant(original, figure))
        for link in links_in(figure).values():
            _update(link, clock)
    return figure
