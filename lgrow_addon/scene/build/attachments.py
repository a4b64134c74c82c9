"""Attach the user's objects and labels to organs. They follow the growth without the add-on."""

from typing import Any

import numpy as np
from bpy.types import Object, Scene
from mathutils import Matrix, Quaternion, Vector

from ...engine.base.argument_types import check_types
from ...engine.base.checks import number
from ...engine.base.errors import LGrowError
from ...engine.display.follow_target import find_target
from ...engine.display.sites import Site, describe_site, find_site, site_in, site_on, site_path
from ...engine.plant.tables import Plant
from ..blender import compat, glyphs
from ..blender import datablocks as db
from ..blender.node_builder import add_modifier, modifier_of
from ..plant import state
from ..plant.anchor_nodes import PATH, anchor_group
from ..plant.placement import evaluated_matrix, set_parent, unparent, world_matrix
from ..plant.state import ANCHOR, NOTE, parts_of, plant_of
from ..plant.timeline import age_path, follow_age
from ..plant.wind import joint_rows, pose_now, sway_with
from ..views.label_nodes import IN_SCENE, SCALE_IN_DAYS
from ..views.overlay import Overlay, Pen
from .bake import copy_bake

MAX_LABEL_LETTERS = 80
_SITE, _TEXT, _SIZE = "site", "text", "size"  # properties of an anchor or a label
# Blender turns a vertex-parented child's X along the first edge, and its Z along the normal.
_TRIANGLE = 0.001 * np.array([[-1, -0.5, 0], [1, -0.5, 0], [0, 1, 0]])
_STEPS_PER_DAY, _MAX_STEPS = 16, 4000
_LABELS_ACROSS = 22  # how many times the type's size a plant is
_LABEL_OFFSET, _PILL_PADDING, _PILL_HEIGHT = (1.2, 2.6), 0.7, 1.25  # ems


def _even_days(plant: Plant) -> Any:
    return np.linspace(0, plant.last_day, min(plant.last_day * _STEPS_PER_DAY, _MAX_STEPS) + 1)


def _lay_path(anchor: Any, obj: Object, site: Site) -> None:
    plant, baked = plant_of(obj), compat.get_input(modifier_of(obj), "Days").data
    days = np.unique(np.append(_even_days(plant), db.values_of(baked, "day")).astype(np.float32))
    position, rotation = site_path(plant, site, days.astype(float))
    columns = {"day": days, "turn": rotation}
    path = db.new_mesh(f"{anchor.name} path", position * db.METRES_PER_MM, (), columns)
    compat.set_input(modifier_of(anchor), PATH, db.table_object(path))
    db.set_attribute(anchor.data, "joint", np.full(len(_TRIANGLE), joint_rows(plant)[site.frame]))


def _link_beside(part: Object, obj: Object) -> None:
    for collection in part.users_collection:
        collection.objects.unlink(part)
    for collection in obj.users_collection:
        collection.objects.link(part)


def organ_name(attachment: Object) -> str:
    """The kind and the code of the organ that an anchor or a label is on."""
    return f"{attachment[_SITE]['kind']} {attachment[_SITE]['code']}"


def check_attachable(obj: Object) -> None:
    """Refuse a plant to which nothing can be attached."""
    state.check_writable_plant(obj)
    age_path(obj)
    if state.is_plot(obj):
        raise LGrowError(f"{obj.name} is a plot, and has no one organ. Grow a single plant.")


def check_child(obj: Object, child: Object) -> None:
    """Refuse an object that cannot be attached to this plant."""
    ancestor: Object | None = obj
    while ancestor and ancestor != child:
        ancestor = ancestor.parent
    if ancestor or db.role_of(child) in state.PARTS:
        raise LGrowError(f"{child.name} is part of a plant, or carries it. Attach another object.")
    if child.library:
        raise LGrowError(f"{child.name} is linked from another file. Make it local first.")


def site_of(obj: Object, organ: str | int) -> Site:
    """The middle of an organ that is named as for `--follow`."""
    return site_on(find_target(plant_of(obj), str(organ), obj.name))


def attach_at(obj: Object, site: Site, child: Any, scene: Scene, *, snap: bool) -> Object:
    """Do as `attach` does, at a site."""
    check_attachable(obj)
    check_child(obj, child)
    described = describe_site(plant_of(obj), site)
    name = f"{obj.name} {described['kind']} {described['code']}"
    with db.all_or_nothing():
        anchor = db.new_object(scene, name, db.new_mesh(name, _TRIANGLE), ANCHOR)
        anchor[_SITE], anchor.hide_select = described, True
        _link_beside(anchor, obj)
        set_parent(anchor, obj)
        add_modifier(anchor, anchor_group(), {})
        _lay_path(anchor, obj, site)
        follow_age(anchor, obj)
        sway_with(anchor, obj)
    (position,), (rotation,) = site_in(pose_now(obj, scene), site)
    placed = Matrix.LocRotScale(Vector(position * db.METRES_PER_MM), Quaternion(rotation), None)
    carrier, before = Matrix(world_matrix(obj).tolist()) @ placed, child.parent
    world = evaluated_matrix(child)
    if snap:
        world.translation = carrier.translation
    # The child's own location, rotation and scale stay as they are, with any keyframes.
    child.parent, child.parent_type, child.parent_vertices = anchor, "VERTEX_3", (0, 1, 2)
    child.matrix_parent_inverse = (
        carrier.inverted_safe() @ world @ child.matrix_basis.inverted_safe()
    )
    if before and db.role_of(before) == ANCHOR and not before.children:
        db.remove([before])
    return anchor


@check_types
def attach(obj: Object, organ: str | int, child: Object, *, snap: bool = True) -> Object:
    """Have an object follow an organ, named as for `--follow`. Return the anchor, its new parent.

    It is moved onto the organ, unless `snap` is off. Then it stays where it is on this frame.
    """
    check_attachable(obj)
    return attach_at(obj, site_of(obj, organ), child, state.scene_with(obj), snap=snap)


def label_at(obj: Object, site: Site, text: str, size: float | None) -> Object:
    """Do as `attach_label` does, at a site."""
    check_attachable(obj)
    plant, text = plant_of(obj), " ".join(text.split())
    if not 0 < len(text) <= MAX_LABEL_LETTERS:
        raise LGrowError(
            f"a label of {len(text)} letters is not allowed. Give 1 to {MAX_LABEL_LETTERS}."
        )
    if size is None:
        out, height, depth = plant.extent(np.linspace(0, plant.last_day, 5)).max(axis=1)
        size = float(max(2 * out, height + depth, 1)) / _LABELS_ACROSS
    em = number("the label's size in mm", size, 0.01, 10_000) * db.METRES_PER_MM
    row, width = plant.frames.organ[site.frame], glyphs.width(text) + _PILL_PADDING
    appears, vanishes = (float(days[row]) for days in plant.organs.shown)
    x, y = _LABEL_OFFSET[0] + width / 2, _LABEL_OFFSET[1]
    pen = Pen(False, 0, 1, appears + SCALE_IN_DAYS, (0, 0), appears, vanishes)
    overlay = Overlay(em)
    overlay.leader(pen, _LABEL_OFFSET[0] + _PILL_HEIGHT / 2, y)
    overlay.pill(pen, x, y, width, _PILL_HEIGHT)
    overlay.text(pen, text, x, y)
    paths = site_path(plant, site, _even_days(plant))[0][None] * db.METRES_PER_MM
    with db.all_or_nothing():
        label = overlay.build(
            state.scene_with(obj), text, NOTE, obj, plant.last_day, paths, [site.frame]
        )
        compat.set_input(modifier_of(label), IN_SCENE, True)
        label[_SITE], label[_TEXT], label[_SIZE] = describe_site(plant, site), text, size
        _link_beside(label, obj)
    return label


@check_types
def attach_label(obj: Object, organ: str | int, text: str, *, size: float | None = None) -> Object:
    """Add a label that points at an organ while it lives, and faces the scene's camera.

    `size` is that of the type, in millimetres of the plant.
    """
    check_attachable(obj)
    return label_at(obj, site_of(obj, organ), text, size)


def attachments_of(obj: Object) -> list[Object]:
    """A plant's anchors, and the user's labels on it."""
    return parts_of(obj, ANCHOR, NOTE)


def is_lost(attachment: Object) -> bool:
    """Whether an edit has taken its organ away. It then keeps to the path that the organ had."""
    return bool(attachment[_SITE].get("lost"))


def detach(attachment: Object) -> None:
    """Remove an anchor or a label. The user's objects stay where they are."""
    for child in attachment.children:
        unparent(child)
    db.remove([attachment])


def reattach(obj: Object) -> None:
    """After a new bake, bring each attachment to where its organ now is."""
    for each in attachments_of(obj):
        site = find_site(plant_of(obj), each[_SITE])
        each[_SITE]["lost"] = site is None
        if site is None or not modifier_of(each):
            continue
        if db.role_of(each) == ANCHOR:
            _lay_path(each, obj, site)
        else:
            fresh = label_at(obj, site, each[_TEXT], each[_SIZE])
            copy_bake(each, fresh)
            compat.set_input(
                modifier_of(each), "Steps", compat.get_input(modifier_of(fresh), "Steps")
            )
            compat.set_input(modifier_of(each), "Last Day", float(state.last_day_of(obj)))
            db.remove([fresh])
        sway_with(each, obj)
