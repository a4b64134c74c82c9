"""Detect Blender without importing bpy, which is slow."""

import importlib.util
import sys


def has_blender() -> bool:
    """Whether bpy can be imported. The type stubs are also named bpy, but have no origin."""
    return "bpy" in sys.modules or bool(getattr(importlib.util.find_spec("bpy"), "origin", None))
