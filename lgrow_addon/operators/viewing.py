"""Set up the views, look through them, and go between the user's scene and its figure."""

import bpy
from bpy.props import EnumProperty
from bpy.types import Context, Scene

from ..scene import figure_scene, look_through
from ..scene.plant.figure_links import counterpart_of, source_of
from ..scene.plant.state import plants_in, select_only
from ..scene.plant.timeline import best_frame, clock_of
from ..scene.views.backup import put_back, settings_in
from ..scene.views.cameras import has_views
from ..scene.views.ownership import is_users_scene
from ..scene.views.viewports import restore_viewports, save_viewports, show_camera
from ..scene.views.views import dressed_scene
from .base import Action, PlantAction, find_active_plant, scene_of, window_manager
from .editing.baking import bake_pending
from .properties.film_settings import TEXTS
from .properties.settings import FIGURE_SETTINGS, SHOW_SETTINGS, apply_view_settings, settings_of

VIEW_ITEMS = (("side", "Side", "From the side"), ("top", "Overhead", "From straight above"))
_WATCH_SECONDS = 0.2


def needs_figure_scene(scene: Scene) -> bool:
    """Whether dressing a scene would change something of the user's."""
    return is_users_scene(scene) or (scene.unit_settings.scale_length != 1 and not has_views(scene))


def _copy_settings(source: Scene, target: Scene, names: tuple[str, ...]) -> None:
    theirs, ours = settings_of(source), settings_of(target)
    put_back(ours, settings_in(theirs, names))
    put_back(ours.film, settings_in(theirs.film) | settings_in(theirs.film, TEXTS))


def prepare_figure(scene: Scene) -> Scene:
    """Bake any edits, and return the scene or its figure, with views as the sidebar asks."""
    bake_pending(scene)
    if not needs_figure_scene(scene):
        if not has_views(scene):
            apply_view_settings(scene)
        return scene
    figure, known = figure_scene(scene), has_views(dressed_scene(scene))
    _copy_settings(scene, figure, (*FIGURE_SETTINGS, *SHOW_SETTINGS))
    apply_view_settings(figure, refresh=known)
    if not known:
        figure.frame_set(best_frame(clock_of(figure)))
    settings_of(scene).title_notice = settings_of(figure).title_notice
    return figure


def _switch_to(context: Context, scene: Scene) -> None:
    chosen = find_active_plant(context)
    for window in [context.window] if context.window else window_manager().windows[:1]:
        window.scene = scene
    if chosen and (other := counterpart_of(chosen)) in plants_in(scene_of(bpy.context)):
        select_only(other)


def _show_figure(context: Context, figure: Scene) -> None:
    if source_of(figure):
        save_viewports(context.screen)
        start_watching_windows()
    if figure != context.scene:
        _switch_to(context, figure)
    show_camera(context.screen, figure)


def watch_windows() -> float | None:
    """A window has the flat look only while it shows a figure, however it came or left.

    No handler is told of a choice in the list of scenes, so this is a timer.
    """
    for window in window_manager().windows:
        if not (source_of(window.scene) and has_views(window.scene)):
            restore_viewports(window.screen)
        elif save_viewports(window.screen):
            show_camera(window.screen, window.scene)
    return _WATCH_SECONDS if any(map(source_of, bpy.data.scenes)) else None


def start_watching_windows() -> None:
    """Start that timer. It ends when the file has no figure."""
    if not (bpy.app.background or bpy.app.timers.is_registered(watch_windows)):
        bpy.app.timers.register(watch_windows)


class LGROW_OT_set_up_views(PlantAction):
    """Make side and overhead cameras that frame the whole growth, with labels and a scale bar.
    If this scene has things of yours, the figure gets a scene of its own"""

    bl_idname = "lgrow.set_up_views"
    bl_label = "Set Up Views"

    def act(self, context: Context) -> None:
        scene = scene_of(context)
        again, figure = has_views(scene), prepare_figure(scene)
        if again:
            apply_view_settings(figure)
        _show_figure(context, figure)


class LGROW_OT_look_through(PlantAction):
    """See the plants as this view's film will show them"""

    bl_idname = "lgrow.look_through"
    bl_label = "Look Through View"

    view: EnumProperty(name="View", items=VIEW_ITEMS)

    def act(self, context: Context) -> None:
        look_through(scene_of(context), self.view)
        _show_figure(context, dressed_scene(scene_of(context)))


class LGROW_OT_leave_figure(Action):
    """Go back to your own scene. The figure stays in the list of scenes"""

    bl_idname = "lgrow.leave_figure"
    bl_label = "Back to My Scene"

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("This scene is not the figure of another")
        return bool(source_of(scene_of(context)))

    def act(self, context: Context) -> None:
        if source := source_of(figure := scene_of(context)):
            _copy_settings(figure, source, FIGURE_SETTINGS)
            _switch_to(context, source)
            watch_windows()
