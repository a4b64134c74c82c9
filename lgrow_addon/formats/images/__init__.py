"""Encode image and film files, and read their headers, without Blender or Pillow."""
