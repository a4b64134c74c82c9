"""Edit a plant that is already in a scene.

An edit is at first a draft, kept on the object beside the preset that is baked, and shown by a
preview if that is quick. Baking makes it the plant's own, and dropping it loses nothing else.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace

import bpy
from bpy.types import Mesh, Object, Scene

from ...engine.animation.frame_rate import check_frames_per_day
from ...engine.animation.tracks import Tracks
from ...engine.base.argument_types import check_types
from ...engine.base.errors import LGrowError
from ...engine.base.gc_pause import gc_paused
from ...engine.base.progress import Steps, finish
from ...engine.model.growing import grow
from ...engine.model.preset import Preset
from ...engine.plant.tables import Plant
from ...formats.presets.revisions import revise_preset
from ..appearance.ground import lay_ground
from ..appearance.highlighting import Highlight, signals_in
from ..blender import datablocks as db
from ..blender.materials import flat_material
from ..blender.node_builder import modifier_of
from ..plant import state
from ..plant.state import BAKED, STAGE, baked_mesh, preset_of, record_of, seed_of
from ..plant.timeline import age_of, age_path, fit_frame_range, frames_per_day_of, key_age
from .bake import bake, copy_bake, growth_steps, plant_steps
from .preview import draw_preview

OnBaked = Callable[[Scene, Object], None]  # is told of each plant whose draft has been baked
_DRAFT, _REFERENCE, _ERROR = "draft", "reference", "fault"  # keys of a plant's record
_PREVIEW = "preview"
_MAX_PREVIEW_VERTICES = 60_000  # vertices; a larger plant would make a slider stick


def check_editable(obj: Object) -> None:
    """Refuse what cannot be baked anew."""
    state.check_plant(obj)
    age_path(obj)
    if state.is_digitised(obj):
        preset_of(obj).require_model("edited")
    if state.is_plot(obj):
        raise LGrowError(
            f"{obj.name} is a plot. Edit one plant, save it as a preset, and grow a plot of that."
        )


def has_draft(obj: Object) -> bool:
    """Whether a plant has edits that are not baked."""
    return _DRAFT in record_of(obj)


def draft_of(obj: Object) -> Preset:
    """A plant's preset with all its edits, baked or not."""
    return state.stored_preset(obj, _DRAFT) if has_draft(obj) else preset_of(obj)


def reference_of(obj: Object) -> Preset:
    """The preset from which a plant began, to which its edits can be reset."""
    return state.stored_preset(obj, _REFERENCE) if _REFERENCE in record_of(obj) else preset_of(obj)


def draft_error(obj: Object) -> str:
    """Why the draft will not grow, if it will not. Further edits may fix it."""
    return str(record_of(obj).get(_ERROR, ""))


def set_draft_error(obj: Object, error: LGrowError) -> None:
    """Record that the draft will not grow."""
    record_of(obj)[_ERROR] = str(error)
    _end_preview(obj)


def can_preview(obj: Object) -> bool:
    """Whether a plant can be previewed as fast as a slider moves."""
    small = len(baked_mesh(obj).vertices) <= _MAX_PREVIEW_VERTICES
    return small and not (state.is_tree(obj) or signals_in([obj]))


def _use_nodes(obj: Object, *, on: bool) -> None:
    if modifier := modifier_of(obj):
        modifier.show_viewport = modifier.show_render = on


def _preview_mesh(obj: Object) -> Mesh:
    """It is made once and then refilled, which changes no pointer behind undo's back."""
    if BAKED not in record_of(obj):
        record_of(obj)[BAKED] = obj.data
        mesh = db.mark(bpy.data.meshes.new("Preview"), _PREVIEW)
        obj.data = db.assign_materials(mesh, flat_material(_PREVIEW, (0.1, 0.3, 0.05)))
        _use_nodes(obj, on=False)
    assert isinstance(obj.data, Mesh)
    return obj.data


def _end_preview(obj: Object) -> None:
    obj.data = baked_mesh(obj)
    record_of(obj).pop(BAKED, None)
    _use_nodes(obj, on=True)
    db.remove([])


@gc_paused()
def _preview(obj: Object, preset: Preset, day: float, highlight: Highlight) -> None:
    plant = grow(preset, seed_of(obj))
    draw_preview(_preview_mesh(obj), plant, day, highlight)


def set_draft(obj: Object, preset: Preset, scene: Scene, highlight: Highlight) -> None:
    """Keep an edited preset on a plant, and show it on the scene's day if that is quick."""
    check_editable(obj)
    state.store_preset(obj, _DRAFT, preset)
    record_of(obj).pop(_ERROR, None)
    if can_preview(obj):
        day = min(age_of(obj, scene), preset.values["plant.days"])
        try:
            _preview(obj, preset, day, highlight)
        except LGrowError as error:
            set_draft_error(obj, error)


def drop_draft(obj: Object) -> None:
    """Go back to the plant as it is baked."""
    for key in (_DRAFT, _ERROR):
        record_of(obj).pop(key, None)
    _end_preview(obj)


def rebake(obj: Object, preset: Preset, plant: Plant, tracks: Tracks) -> None:
    """Make a plant object show another plant. Its name, place, materials and timing stay."""
    check_editable(obj)
    before = preset_of(obj)
    rate = frames_per_day_of(obj) if plant.last_day != state.last_day_of(obj) else None
    if rate:
        check_frames_per_day(plant.last_day, rate)
    with db.all_or_nothing():
        baked = bake(preset.name, plant, tracks, baked_mesh(obj).materials)
    record_of(obj).pop(BAKED, None)
    for each in (obj, *state.parts_of(obj, STAGE)):
        copy_bake(each, baked)
    db.remove([baked])
    state.store_preset(obj, _REFERENCE, reference_of(obj))
    state.store_plant(obj, preset, seed_of(obj), plant)
    drop_draft(obj)
    if obj.name == before.title != preset.title:
        obj.name = preset.title
    if rate:
        key_age(obj, plant.last_day, rate)
    for scene in obj.users_scene:
        lay_ground(scene)
        if rate:
            fit_frame_range(scene)


def pending_drafts(scene: Scene) -> list[Object]:
    """The plants whose edits wait to be baked."""
    return [obj for obj in state.plants_in(scene) if has_draft(obj) and not draft_error(obj)]


def bake_drafts(scene: Scene, on_baked: OnBaked | None = None, *, slow: bool = True) -> None:
    """Bake all edits now, or all but those of `slow` plants, which have no preview."""
    for obj in (each for each in pending_drafts(scene) if slow or can_preview(each)):
        try:
            rebake(obj, draft_of(obj), *finish(growth_steps(draft_of(obj), seed_of(obj))))
            if on_baked:
                on_baked(scene, obj)
        except LGrowError as error:
            set_draft_error(obj, error)


@check_types
def edit_plant(obj: Object, changes: Mapping[str, object]) -> None:
    """Change a plant's parameters, by the keys of `--set`, and bake it again where it stands."""
    check_editable(obj)
    preset = revise_preset(draft_of(obj), reference_of(obj), changes)
    rebake(obj, preset, *finish(growth_steps(preset, seed_of(obj))))


def variant_steps(scene: Scene, original: Object, preset: Preset) -> Steps[Object]:
    """Grow a preset beside the others, with a plant as its reference, and with that one's seed."""
    check_editable(original)
    reference, preset = draft_of(original), replace(preset, name=original.name)
    obj = yield from plant_steps(scene, preset, seed_of(original), frames_per_day_of(original))
    state.store_preset(obj, _REFERENCE, reference)
    obj.name = preset.title
    return obj
