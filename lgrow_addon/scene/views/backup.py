"""What a scene was like before its views were set up. It is kept in the file, to be put back."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from operator import attrgetter
from typing import Any

import numpy as np
from bpy.types import Scene
from mathutils import Matrix

from ..blender import datablocks as db
from ..plant.state import plants_in

FORMAT = 1
_KEY, _PLACE, _HIDDEN = "lgrow_backup", "lgrow_place", "lgrow_hidden"
_GROUPS = (
    "render", "display_settings", "view_settings", "display", "display.shading", "cycles",
    "unit_settings",
)  # fmt: skip
_OF_SCENE = ("frame_start", "frame_end")
# LGrow never sets these, and in some builds Blender prints a warning when they are read.
_UNREADABLE = ("wireframe_color_type", "denoiser", "preview_denoiser")
_PLAIN = ("BOOLEAN", "INT", "FLOAT", "ENUM")


def settings_in(owner: Any, names: Iterable[str] | None = None) -> dict[str, Any]:
    """Some or all of the plain settings of a struct, as JSON can hold them."""
    if names is None:
        plain = (each for each in owner.bl_rna.properties if each.type in _PLAIN)
        names = (each.identifier for each in plain if not each.is_readonly)
        names = (name for name in names if name not in _UNREADABLE)
    values = ((name, getattr(owner, name)) for name in names)
    return {
        name: value if isinstance(value, int | float | str) else list(value)
        for name, value in values
        if not isinstance(value, set)
    }


def put_back(owner: Any, settings: dict[str, Any]) -> None:
    """Set some settings by their paths. One may limit another's choices, so it goes round twice."""
    for path, value in [*settings.items()] * 2:
        group, _, name = path.rpartition(".")
        with suppress(TypeError, ValueError, AttributeError):  # as for an engine that is gone
            holder = attrgetter(group)(owner) if group else owner
            if settings_in(holder, [name]) != {name: value}:
                setattr(holder, name, value)


def _settings(scene: Scene) -> dict[str, Any]:
    settings = {name: getattr(scene, name) for name in _OF_SCENE}
    for group in (each for each in _GROUPS if hasattr(scene, each.partition(".")[0])):
        own = settings_in(scene.path_resolve(group))
        settings |= {f"{group}.{name}": value for name, value in own.items()}
    return settings


@contextmanager
def backing_up(scene: Any) -> Iterator[None]:
    """Keep the first value of all that the `with` block changes in a scene."""
    if _KEY not in scene:
        scene[_KEY] = {"format": FORMAT, "settings": "{}"}
    backup, before = scene[_KEY], _settings(scene)
    for name in ("world", "camera"):
        if (block := getattr(scene, name)) and not db.role_of(block):
            backup[name] = block  # which also keeps it in the file
    places = {obj: obj.matrix_basis.copy() for obj in plants_in(scene)}
    lights = [obj for obj in scene.objects if obj.type == "LIGHT" and not db.role_of(obj)]
    lights = [obj for obj in lights if not obj.hide_render]
    yield
    after = _settings(scene)
    changed = {path: value for path, value in before.items() if after[path] != value}
    backup["settings"] = json.dumps(changed | json.loads(backup["settings"]))
    for obj, matrix in places.items():
        if matrix != obj.matrix_basis and not obj.get(_PLACE):
            obj[_PLACE] = np.ravel(np.array(matrix)).tolist()
    for obj in (each for each in lights if each.hide_render):
        obj[_HIDDEN] = True


def has_backup(scene: Scene) -> bool:
    """Whether there is anything to put back."""
    return bool(scene.get(_KEY))


def restore_backup(scene: Any) -> None:
    """Put back the settings, the world, the camera, the lights and the plants' places."""
    backup = scene.get(_KEY, {})
    put_back(scene, json.loads(backup.get("settings", "{}")))
    for name in ("world", "camera"):
        if not (block := getattr(scene, name)) or db.role_of(block):
            setattr(scene, name, backup.get(name))
    for obj in scene.objects:
        if cells := list(obj.pop(_PLACE, ())):
            obj.matrix_basis = Matrix(np.reshape(cells, (4, 4)).tolist())
        if obj.pop(_HIDDEN, False):
            obj.hide_render = False
    scene.pop(_KEY, None)
