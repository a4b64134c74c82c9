"""What LGrow's operators have in common."""

from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

import bpy
from bpy.props import StringProperty
from bpy.types import Context, Event, Object, Operator, Scene

from ..engine.base.errors import LGrowError, legible
from ..engine.base.progress import Progress, Steps, advance, finish
from ..scene import plants_in
from ..scene.plant.state import is_plot, owner_of
from ..scene.views.viewports import sidebar_of

# Blender's sets of flags, such as {"FINISHED"}.
Outcome: TypeAlias = set[Any]
TAB = "LGrow Plant"
HOW_TO_CHOOSE = "Click a plant in the list, the viewport or the Outliner"
_TICK_SECONDS = 0.01
_SLICE_SECONDS = 0.15  # of work between two redraws, which are slow without a GPU


def scene_of(context: Context) -> Scene:
    """The current scene. Operators and panels always have one."""
    assert context.scene
    return context.scene


def find_active_plant(context: Context) -> Object | None:
    """The chosen plant: the one that the active object is, or belongs to.

    A scene's only plant needs no choosing. With nothing active, as after a script's `add_plant`,
    it is the last. The start-up cube stays active when it is hidden, and counts as nothing.
    """
    active = context.view_layer.objects.active if context.view_layer else None
    plants = plants_in(scene_of(context))
    if owner := owner_of(active):
        return owner
    unambiguous = len(plants) == 1 or not active or active.hide_viewport
    return plants[-1] if plants and unambiguous else None


def active_plant(context: Context) -> Object:
    """That plant, where one is needed."""
    if obj := find_active_plant(context):
        return obj
    if plants_in(scene_of(context)):
        raise LGrowError(f"no plant is chosen. {HOW_TO_CHOOSE}.")
    raise LGrowError("there is no plant. Grow one first.")


def tab_is_open(context: Any) -> bool:
    """Whether a viewport's sidebar shows the tab in which plants are edited."""
    sidebar = sidebar_of(context.area)
    return bool(context.space_data.show_region_ui and sidebar.active_panel_category == TAB)


def redraw(*regions: str) -> None:
    """Tag the viewports, or some of their regions, for a redraw."""
    for area in (area for window in window_manager().windows for area in window.screen.areas):
        for region in area.regions if area.type == "VIEW_3D" else ():
            if region.type in (regions or ("UI", "WINDOW")):
                region.tag_redraw()


def start_modal(operator: Operator, context: Context) -> Any:
    """Have an operator's `modal` called on events, and on the ticks of the timer returned."""
    timer = window_manager().event_timer_add(_TICK_SECONDS, window=context.window)
    window_manager().modal_handler_add(operator)
    return timer


def run_time_slice(steps: Steps[Any], *, first: bool) -> Progress:
    """Work until a redraw is due. The first is due at once, so that the progress bar appears."""
    return advance(steps, 0 if first else _SLICE_SECONDS)


def browse(operator: Operator) -> Outcome:
    """Open the file browser, which then runs the operator."""
    window_manager().fileselect_add(operator)
    return {"RUNNING_MODAL"}


def path_of(text: str) -> Path:
    """The file that the browser chose."""
    if not text or text.endswith(("/", "\\")):
        raise LGrowError("no file was chosen. Choose one, or type its name.")
    return Path(bpy.path.abspath(text))


def match_ending(operator: Any, endings: Collection[str]) -> bool:
    """Keep the end of a `filepath` in step with a `format`, and say whether the name has changed.

    A format that was just chosen in the browser changes the name, and otherwise the name wins.
    """
    old = operator.filepath
    chosen = getattr(operator, "_format", operator.format) != operator.format
    ending = next((each for each in endings if old.lower().endswith(each)), "")
    if ending and not chosen:
        operator.format = ending
    elif old and not old.endswith(("/", "\\")):
        operator.filepath = old[: len(old) - len(ending)] + operator.format
    operator._format = operator.format
    return bool(operator.filepath != old)


def setting(make: Any, name: str, description: str = "", **more: Any) -> Any:
    """A property of the type `make`, such as `IntProperty`, that cannot be animated."""
    return make(name=name, description=description, options=set(), **more)


def window_manager() -> Any:
    """The window manager, which there always is."""
    return bpy.context.window_manager


def as_typed(value: float, digits: int = 7) -> float:
    """A field's number without the digits that single precision adds."""
    return float(f"{value:.{digits}g}")


class Action(Operator):
    """An operator that does its work in `act`, and shows bad input as a message."""

    bl_options = {"UNDO"}  # noqa: RUF012

    def report_outcome(self, context: Any, error: LGrowError | None = None) -> Outcome:
        """Tell the user how it went."""
        if error:
            self.report({"ERROR"}, str(error))
        return {"CANCELLED" if error else "FINISHED"}

    def inform(self, text: str) -> None:
        """Report what was done. The text may hold any path."""
        self.report({"INFO"}, legible(text))

    def warn(self, warnings: Iterable[str]) -> None:
        """Report what the user should check."""
        for warning in warnings:
            self.report({"WARNING"}, warning)

    def act(self, context: Context) -> None:
        """Do the work, or raise `LGrowError` having changed nothing."""
        raise NotImplementedError

    def execute(self, context: Context) -> Outcome:
        try:
            self.act(context)
        except LGrowError as error:
            return self.report_outcome(context, error)
        return self.report_outcome(context)

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Switch to Object Mode first")
        return context.mode == "OBJECT"


class ReadsFile(Action):
    """An action on a file that the user browses to."""

    filepath: StringProperty(subtype="FILE_PATH")

    def invoke(self, context: Context, event: Event) -> Outcome:
        return browse(self)

    def report_outcome(self, context: Any, error: LGrowError | None = None) -> Outcome:
        """An error also stays in the sidebar, to be read while the user fixes the file."""
        context.scene.lgrow.problem = str(error or "")
        return super().report_outcome(context, error)


class PlantAction(Action):
    """An action that needs a plant in the scene."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not plants_in(scene_of(context)):
            cls.poll_message_set("Grow a plant first")
            return False
        return super().poll(context)


class SinglePlantAction(PlantAction):
    """An action on the chosen plant, which must not be a plot."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        obj = find_active_plant(context)
        if not obj and plants_in(scene_of(context)):
            cls.poll_message_set(f"No plant is chosen. {HOW_TO_CHOOSE}")
            return False
        if obj and is_plot(obj):
            cls.poll_message_set("Choose a single plant, not a plot")
            return False
        return super().poll(context)


class ModalAction(Action):
    """A long action. In a window it is a modal operator, which a timer steps and Esc stops."""

    # Of the one that is running, for the panels: its id, and how far it has got.
    running: ClassVar[tuple[str, Progress] | None] = None
    stopped = "Stopped. Nothing was changed or written"

    def steps(self, context: Context) -> Steps[None]:
        """The work. Closed early, it must leave the scene and any files as they were."""
        raise NotImplementedError

    def act(self, context: Context) -> None:
        finish(self.steps(context))

    def invoke(self, context: Context, event: Event) -> Outcome:
        return self.execute(context)

    def execute(self, context: Context) -> Outcome:
        if bpy.app.background or not self.options.is_invoke or self.options.is_repeat:
            return super().execute(context)
        self._steps = self.steps(bpy.context)  # this call's own context will not outlive it
        self._timer = start_modal(self, context)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> Outcome:
        # Other events are swallowed, since an edit or an undo would invalidate the steps' data.
        if event.type not in ("TIMER", "ESC"):
            return {"RUNNING_MODAL"}
        progress = None
        try:
            if event.type == "ESC":
                self.inform(self.stopped)
                return {"CANCELLED"}
            progress = run_time_slice(self._steps, first=not ModalAction.running)
            return {"RUNNING_MODAL"}
        except StopIteration:
            return self.report_outcome(context)
        except LGrowError as error:
            return self.report_outcome(context, error)
        finally:
            if progress:
                self._show(context, progress)
            else:
                self.cancel(context)

    def cancel(self, context: Context) -> None:
        if not hasattr(self, "_timer"):  # its dialog or file browser was closed
            return
        window_manager().event_timer_remove(self._timer)
        self._steps.close()
        self._show(context, None)

    def _show(self, context: Context, progress: Progress | None) -> None:
        ModalAction.running = progress and (type(self).bl_idname, progress)
        if context.workspace:  # the panel that shows the bar may be closed
            text = progress and f"LGrow: {progress.name}, {progress.percent} %. Press Esc to stop"
            context.workspace.status_text_set(text)
        redraw("UI")
