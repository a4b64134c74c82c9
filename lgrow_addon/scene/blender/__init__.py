"""Helpers for Blender's own API, which know nothing of plants."""
