"""A frame of a film, decoded by Blender's sequencer."""

import bpy
from pictures import film_facts, pixels

from lgrow_addon.scene.blender import compat


def film_frame(film, frame, picture):
    scene = bpy.data.scenes.new("player")
    compat.strips(scene).new_movie("film", str(film), channel=1, frame_start=0)
    scene.render.resolution_x, scene.render.resolution_y, _ = film_facts(film)
    scene.view_settings.view_transform, scene.render.filepath = "Standard", str(picture)
    scene.frame_set(frame)
    with bpy.context.temp_override(scene=scene):
        bpy.ops.render.render(write_still=True)
    return pixels(picture)
