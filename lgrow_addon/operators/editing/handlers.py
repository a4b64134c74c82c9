"""Application handlers that keep a file consistent when Blender saves, undoes and deletes."""

from typing import Any

import bpy
from bpy.app.handlers import persistent

from ...scene import plants_in
from ...scene.build.figure_scene import drop_stale_copies
from ...scene.build.removal import has_orphans, remove_orphans, unlink_tables
from ..properties.settings import refresh_views
from ..viewing import start_watching_windows, watch_windows
from . import baking, shapes

_seen: dict[int, set[int]] = {}  # each scene's plants, all by their session ids


def _plants(scene: Any) -> set[int]:
    return {obj.session_uid for obj in plants_in(scene)}


def _bake_edits(*_: object) -> None:
    """A preview shows only one day, so it must not be what a file is left with."""
    for scene in bpy.data.scenes:
        baking.bake_pending(scene)


def _push_undo_step(*_: object) -> None:
    baking.push_undo_step()


def _rescan(*_: object) -> None:
    _seen.clear()
    _seen.update({scene.session_uid: _plants(scene) for scene in bpy.data.scenes})
    shapes.start_watching()
    start_watching_windows()


def _tidy_after_delete(scene: Any, *_: object) -> None:
    before = _seen.get(scene.session_uid, set())
    _seen[scene.session_uid] = now = _plants(scene)
    if now - before:
        unlink_tables(scene)
    if before - now:
        drop_stale_copies(scene)
    # The plants stay where they are, as undo would not know that they had been moved.
    if before - now and remove_orphans(scene):
        refresh_views(scene, line_up=False)


def _tidy_after_redo(scene: Any, *_: object) -> None:
    """Blender records a Delete before its orphans are removed, and so redoes it with them."""
    if has_orphans(scene):
        _tidy_after_delete(scene)
    _rescan()


_HANDLERS = [
    (name, persistent(handler))
    for name, handler in (
        ("save_pre", _bake_edits),
        ("undo_pre", _push_undo_step),
        ("redo_pre", _push_undo_step),
        ("undo_post", _rescan),
        ("redo_post", _tidy_after_redo),
        ("load_post", _rescan),
        ("depsgraph_update_post", _tidy_after_delete),
    )
]


def register() -> None:
    """Add the handlers."""
    for name, handler in _HANDLERS:
        getattr(bpy.app.handlers, name).append(handler)


def unregister() -> None:
    """Bake what is waiting, and take the handlers away."""
    for timer in filter(
        bpy.app.timers.is_registered, (baking.start_bake, shapes.watch, watch_windows)
    ):
        bpy.app.timers.unregister(timer)
    if hasattr(bpy.data, "scenes"):  # which it has not while Blender reloads its add-ons
        _bake_edits()
    for name, handler in reversed(_HANDLERS):
        if handler in (listed := getattr(bpy.app.handlers, name)):
            listed.remove(handler)
    _seen.clear()
