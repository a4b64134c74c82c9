"""The extension's entry point, which Blender wants beside the manifest."""

from .lgrow_addon import register, unregister

__all__ = ["register", "unregister"]
