"""Edit a plant that is already in a scene.

An edit is at first a draft, kept on the object beside the preset that is baked, and shown by a
preview if that is quick. Baking makes it the plant's own, and dropping it loses nothing else.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace

import bpy
from bpy.types import Mesh, Object, Scene

from ...engine.animation.frame_rate import check_frames_per_day
from ...engine.animation.tracks import Tracks, sample
from ...engine.base.argument_types import check_types
from ...engine.base.errors import LGrowError
from ...engine.base.gc_pause import gc_paused
from ...engine.base.progress import Steps, finish
from ...engine.model.growing import grow
from ...engine.model.preset import Preset
from ...engine.plant.tables import Plant
from ...formats.presets.revisions import revise_preset
from ..appearance.ground import refit_ground
from ..appearance.highlighting import Highlight, signals_in
from ..appearance.looks import look_of, set_plant_shaders
from ..appearance.organ_materials import fill_slots, slots_to_keep
from ..blender import datablocks as db
from ..blender.materials import flat_material
from ..blender.node_builder import modifier_of
from ..plant import state
from ..plant.figure_links import counterpart_of
from ..plant.placement import applied_matrix
from ..plant.state import BAKED, LABELS, STAGE, baked_mesh, preset_of, record_of, seed_of
from ..plant.timeline import (
    age_of,
    age_path,
    frames_per_day_of,
    keeping_range_fitted,
    key_age,
    timing_of,
)
from ..plant.wind import has_wind_inputs, sway_with
from ..views.ownership import is_users_scene
from .attachments import reattach
from .bake import bake, copy_bake, growth_steps, plant_steps
from .preview import draw_preview

OnBaked = Callable[[Scene, Object], None]  # is told of each plant whose draft has been baked
_DRAFT, _REFERENCE, _ERROR = "draft", "reference", "fault"  # keys of a plant's record
_PREVIEW = "preview"
_MAX_PREVIEW_VERTICES = 60_000  # vertices; a larger plant would make a slider stick


def check_editable(obj: Object) -> None:
    """Refuse what cannot be baked anew, or would not be saved if it were."""
    check_growable(obj)
    for each in filter(None, (obj, counterpart_of(obj))):
        state.check_writable_plant(each)


def check_growable(obj: Object) -> None:
    """Refuse what is not one plant with parameters."""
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
        # With fewer slots, the object would lose the user's materials.
        materials = (*baked_mesh(obj).materials, flat_material(_PREVIEW, (0.1, 0.3, 0.05)))
        obj.data = db.assign_materials(mesh, *materials)
        _use_nodes(obj, on=False)
    assert isinstance(obj.data, Mesh)
    return obj.data


def _end_preview(obj: Object) -> None:
    if BAKED in record_of(obj):
        obj.data = baked_mesh(obj)
        del record_of(obj)[BAKED]
        _use_nodes(obj, on=True)
    db.remove([])


@gc_paused()
def _preview(obj: Object, preset: Preset, day: float, highlight: Highlight) -> None:
    plant = grow(preset, seed_of(obj))
    applied, mesh = applied_matrix(obj), _preview_mesh(obj)
    draw_preview(mesh, plant, day, highlight)
    if not applied.is_identity:
        mesh.transform(applied)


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


@contextmanager
def fitted_ranges(obj: Object) -> Iterator[None]:
    """While a plant is retimed, keep those frame ranges fitted that are LGrow's to set."""
    with ExitStack() as stack:
        for scene in (each for each in obj.users_scene if not is_users_scene(each)):
            stack.enter_context(keeping_range_fitted(scene))
        yield


def _replace_bake(obj: Object, preset: Preset, plant: Plant, tracks: Tracks) -> None:
    before, timing, look = preset_of(obj), timing_of(obj), look_of(obj)
    stretch = plant.last_day / state.last_day_of(obj)
    with db.all_or_nothing():
        listed, shown = slots_to_keep(obj)
        baked = bake(preset.name, plant, tracks, listed)
    if not (applied := applied_matrix(obj)).is_identity:
        baked_mesh(baked).transform(applied)
    if record_of(obj).pop(BAKED, None):
        _use_nodes(obj, on=True)
    for each in (obj, *state.parts_of(obj, STAGE)):
        copy_bake(each, baked)
    fill_slots(obj, shown)
    db.remove([baked])
    with fitted_ranges(obj):
        state.store_preset(obj, _REFERENCE, reference_of(obj))
        state.store_plant(obj, preset, seed_of(obj), plant)
        if timing and stretch != 1:
            key_age(obj, timing._replace(duration=timing.duration * stretch))
    set_plant_shaders(obj, look)
    reattach(obj)
    for labels in state.parts_of(obj, LABELS):
        sway_with(labels, obj)
    drop_draft(obj)
    if obj.name == before.title != preset.title:
        obj.name = preset.title
    for scene in obj.users_scene:
        refit_ground(scene)


def rebake(obj: Object, preset: Preset, plant: Plant, tracks: Tracks) -> None:
    """Make a plant object, and its counterpart in a figure, show another plant.

    All that the user has given it stays. If its Age runs evenly, so does its pace.
    """
    check_editable(obj)
    both = [obj, *filter(None, [counterpart_of(obj)])]
    for each in both:
        if timing_of(each) and plant.last_day != state.last_day_of(each):
            check_frames_per_day(plant.last_day, frames_per_day_of(each) or 0)
    for each in both:
        _replace_bake(each, preset, plant, tracks)


def update_plant(obj: Object) -> None:
    """Bake a plant of an earlier release again, so that it has all that a new one has."""
    age_path(obj)
    if not has_wind_inputs(obj):
        state.check_writable_plant(obj)
        if state.is_plot(obj):
            raise LGrowError(f"{obj.name} was grown by an earlier LGrow. Grow the plot again.")
        _replace_bake(obj, preset_of(obj), state.plant_of(obj), sample(state.plant_of(obj)))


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
    check_growable(original)
    reference, preset = draft_of(original), replace(preset, name=original.name)
    obj = yield from plant_steps(scene, preset, seed_of(original), frames_per_day_of(original))
    if timing := timing_of(original):
        with fitted_ranges(obj):
            key_age(
                obj,
                timing._replace(
                    duration=timing.duration * state.last_day_of(obj) / state.last_day_of(original)
                ),
            )
    state.store_preset(obj, _REFERENCE, reference)
    obj.name = preset.title
    return obj
