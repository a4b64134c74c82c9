"""The growth engine: millimetres, days and degrees, Z up, and no Blender."""
