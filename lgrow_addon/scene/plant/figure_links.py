"""Which scene a figure is of, and which of its plants are copies of that scene's.

All this is stored on the figure, so that the user's scene knows nothing of it.
"""

from itertools import count
from typing import Any

import bpy
from bpy.types import Object, Scene

FORMAT = 1
_KEY = "lgrow_figure"


def mark_figure(figure: Scene, source: Scene) -> Scene:
    """Make a scene the figure of another."""
    figure[_KEY] = {"format": FORMAT, "source": source, "links": {}}
    return figure


def source_of(figure: Scene) -> Scene | None:
    """The user's scene that a figure is of, if it is one and that is still there."""
    return figure.get(_KEY, {}).get("source")


def figure_of(scene: Scene) -> Scene | None:
    """A scene's figure, if it has one."""
    return next((each for each in bpy.data.scenes if source_of(each) == scene), None)


def links_in(figure: Scene) -> Any:
    """By a key, each `original` with its `copy`. One that has been deleted is missing."""
    return figure.get(_KEY, {}).get("links", {})


def add_link(figure: Scene, original: Object, copy: Object) -> None:
    """Record that a plant of the figure is a copy."""
    links = links_in(figure)
    key = next(key for key in map(str, count()) if key not in links)
    links[key] = {"original": original, "copy": copy}


def remove_link(figure: Scene, key: str) -> None:
    """Forget that."""
    del links_in(figure)[key]


def counterpart_of(obj: Object) -> Object | None:
    """A plant's copy in a figure, or the plant that it is a copy of."""
    for link in (each for scene in bpy.data.scenes for each in links_in(scene).values()):
        original, copy = link.get("original"), link.get("copy")
        if obj in (original, copy):
            other: Object | None = copy if obj == original else original
            return other if other and other.users_scene else None
    return None
