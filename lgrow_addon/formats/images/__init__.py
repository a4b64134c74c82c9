"""The bytes of pictures and films, since Blender's Python has no library for them."""
