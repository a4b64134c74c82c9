"""Mesh formats that LGrow writes without Blender."""
