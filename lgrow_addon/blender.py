"""Whether there is a Blender, which can be asked without the seconds that loading it takes."""

import importlib.util
import sys


def has_blender() -> bool:
    """The stub package also answers to the name bpy, but has no code to load."""
    return "bpy" in sys.modules or bool(getattr(importlib.util.find_spec("bpy"), "origin", None))
