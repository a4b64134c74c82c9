"""After an edit: the preview at once, and the bake as soon as the user pauses.

The edited fields belong to the window manager, so Blender records no undo step for them. The bake
records one for the whole edit.
"""

import time
from contextlib import suppress
from typing import Any, ClassVar

import bpy
from bpy.types import Context, Event, Object, Operator, Scene

from ...engine.base.errors import LGrowError
from ...engine.base.progress import Progress
from ...engine.model.preset import Preset
from ...formats.presets.revisions import revise_preset
from ...scene.build import editing
from ...scene.build.bake import growth_steps
from ...scene.plant.state import seed_of
from .. import base
from ..base import Outcome, SinglePlantAction, active_plant, redraw, scene_of
from ..properties.settings import highlight_of, post_warnings, refresh_views, settings_of

# A plant without a preview grows in one long step, which would make a slider stick.
_PAUSE_SECONDS, _LONG_PAUSE_SECONDS = 0.4, 1.2


def sync_sidebar(scene: Scene, obj: Object) -> None:
    """After a plant's bake, show its warnings and bring the views up to date."""
    post_warnings(scene, obj)
    refresh_views(scene)


def bake_pending(scene: Scene) -> None:
    """Bake all edits now."""
    editing.bake_drafts(scene, sync_sidebar)


def preview(context: Context, obj: Object, preset: Preset) -> None:
    """Make a preset a plant's draft."""
    scene = scene_of(context)
    editing.set_draft(obj, preset, scene, highlight_of(scene, signal=False))
    if settings_of(scene).problem:
        settings_of(scene).problem = ""
    redraw()


def queue_edit(context: Context, obj: Object, preset: Preset) -> None:
    """Show an edit, and have it baked. A script has no window to keep responsive, so it waits."""
    preview(context, obj, preset)
    if bpy.app.background:
        bake_pending(scene_of(context))
        return
    pause = _PAUSE_SECONDS if editing.can_preview(obj) else _LONG_PAUSE_SECONDS
    LGROW_OT_bake.due = time.monotonic() + pause
    LGROW_OT_bake.unrecorded = True
    if not (LGROW_OT_bake.running or bpy.app.timers.is_registered(start_bake)):
        bpy.app.timers.register(start_bake)


def change(context: Context, changes: dict[str, object]) -> None:
    """Edit the chosen plant, by the keys of `--set`."""
    obj = active_plant(context)
    preset = revise_preset(editing.draft_of(obj), editing.reference_of(obj), changes)
    queue_edit(context, obj, preset)


def start_bake() -> None:
    """Start the bake. A property's setter cannot call an operator, so a timer runs this."""
    operators: Any = bpy.ops
    if not LGROW_OT_bake.running:
        with bpy.context.temp_override(window=base.window_manager().windows[0]):
            operators.lgrow.bake("INVOKE_DEFAULT", True)


def push_undo_step() -> None:
    """Give edits that are not baked yet an undo step, or undo would leave dangling pointers."""
    if LGROW_OT_bake.unrecorded and bpy.context.mode == "OBJECT":
        LGROW_OT_bake.unrecorded = False
        # Baked first, so that redo brings back every day.
        editing.bake_drafts(scene_of(bpy.context), sync_sidebar, slow=False)
        with suppress(RuntimeError):
            bpy.ops.ed.undo_push(message=LGROW_OT_bake.bl_label)


class LGROW_OT_is_dragging(Operator):
    """Finishes if the mouse is held down. Blender tells that only to an operator that it invokes"""

    bl_idname = "lgrow.is_dragging"
    bl_label = "Is Dragging"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    def invoke(self, context: Context, event: Event) -> Outcome:
        pressed = event.type == "LEFTMOUSE" and event.value != "RELEASE"
        return {"FINISHED" if pressed or event.shift or event.ctrl else "CANCELLED"}


def _is_busy(context: Context) -> bool:
    """Whether the user is still editing. A bake that ended during a drag would jolt the slider."""
    operators: Any = bpy.ops
    if time.monotonic() < LGROW_OT_bake.due or context.mode != "OBJECT":
        return True
    return "FINISHED" in operators.lgrow.is_dragging("INVOKE_DEFAULT")


class LGROW_OT_bake(Operator):
    """Bake the whole growth of the plants that have been edited"""

    bl_idname = "lgrow.bake"
    bl_label = "Edit Plant"
    bl_options = {"UNDO"}  # noqa: RUF012

    running: ClassVar[bool] = False
    stopping: ClassVar[bool] = False
    unrecorded: ClassVar[bool] = False  # whether there are edits that no undo step holds
    due: ClassVar[float] = 0.0
    progress: ClassVar[Progress | None] = None

    def execute(self, context: Context) -> Outcome:
        bake_pending(scene_of(context))
        return {"FINISHED"}

    def invoke(self, context: Context, event: Event) -> Outcome:
        if LGROW_OT_bake.running:
            return {"CANCELLED"}
        self._job: object = None
        self._timer = base.start_modal(self, context)
        LGROW_OT_bake.running, LGROW_OT_bake.stopping = True, False
        return {"RUNNING_MODAL"}

    def _step(self, scene: Scene, obj: Object) -> None:
        """The steps hold no Blender data, so the user is free to edit or undo between them."""
        draft = editing.draft_of(obj)
        if self._job != (job := (obj.session_uid, draft)):
            self._job, self._steps = job, growth_steps(draft, seed_of(obj))
        try:
            try:
                LGROW_OT_bake.progress = base.run_time_slice(self._steps, first=not self.progress)
            except StopIteration as end:
                self._job, LGROW_OT_bake.unrecorded = None, True
                editing.rebake(obj, draft, *end.value)
                sync_sidebar(scene, obj)
        except LGrowError as error:
            self._job = None
            editing.set_draft_error(obj, error)
        redraw("UI")

    def modal(self, context: Context, event: Event) -> Outcome:
        scene, cls = scene_of(context), LGROW_OT_bake
        stopped = cls.stopping or (event.type == "ESC" and cls.progress)
        if not stopped:
            if event.type != "TIMER" or _is_busy(context):
                return {"PASS_THROUGH"}
            if waiting := editing.pending_drafts(scene):
                self._step(scene, waiting[0])
            if editing.pending_drafts(scene):
                return {"PASS_THROUGH"}
        edited = cls.unrecorded
        self.cancel(context)
        return {"FINISHED" if edited else "CANCELLED"}

    def cancel(self, context: Context) -> None:
        base.window_manager().event_timer_remove(self._timer)
        LGROW_OT_bake.running = LGROW_OT_bake.unrecorded = False
        LGROW_OT_bake.progress = None
        redraw()


class LGROW_OT_stop_bake(Operator):
    """Stop baking. The edits are kept, to be baked or discarded later"""

    bl_idname = "lgrow.stop_bake"
    bl_label = "Stop"
    bl_options = {"INTERNAL"}  # noqa: RUF012

    def execute(self, context: Context) -> Outcome:
        LGROW_OT_bake.stopping = True
        return {"FINISHED"}


class LGROW_OT_discard(SinglePlantAction):
    """Drop the edits that are not baked yet"""

    bl_idname = "lgrow.discard"
    bl_label = "Discard Edits"

    def act(self, context: Context) -> None:
        editing.drop_draft(active_plant(context))
        LGROW_OT_bake.unrecorded = False
