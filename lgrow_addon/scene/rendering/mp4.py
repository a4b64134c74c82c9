"""Encode pictures as an MP4 with PyAV where there is one, or else with Blender's own encoder."""

import importlib.util
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import bpy
from bpy.types import Scene

from ...engine.base.errors import LGrowError
from ...formats.figures.raster import over_white
from ...formats.images.h264 import encode_h264
from ..blender import compat
from .jobs import kept_pixels
from .single_frame import run_render
from .temporary_scene import temporary_scene


def _has_pyav() -> bool:
    """Only beside the bpy module, since PyAV starts threads, and an add-on may not."""
    return not bpy.app.binary_path and importlib.util.find_spec("av") is not None


def check_encodable(size: tuple[int, int]) -> None:
    """Refuse a film that the encoder would fail on, before its frames are rendered."""
    if not (bpy.app.build_options.codec_ffmpeg or _has_pyav()):
        advice = "Render stills, or use another Blender."
        raise LGrowError(f"this Blender was built without FFmpeg. {advice}")
    width, height = size
    if width % 2 or height % 2:
        raise LGrowError(
            f"size {width}x{height} has an odd side, which MP4 cannot hold. "
            f"Use {width + width % 2}x{height + height % 2}."
        )


def encode(pictures: Sequence[Path], film: Path, size: tuple[int, int], like: Scene) -> None:
    """Write pictures from one folder as an H.264 film of this size, at the frame rate of `like`."""
    with temporary_scene("LGrow encoder") as scene:
        scene.frame_start, scene.frame_end = 1, len(pictures)
        render = scene.render
        render.engine = "BLENDER_WORKBENCH"
        render.resolution_x, render.resolution_y = size
        # A new strip is fitted to its picture, and unlike `directory` takes only a path in UTF-8.
        first = str(shutil.copy(pictures[0], film.with_name(f"first{pictures[0].suffix}")))
        strips = compat.strips(scene)
        compat.new_colour_strip(strips, len(pictures)).color = (1, 1, 1)
        strip = strips.new_image("frames", first, channel=2, frame_start=1, fit_method="FIT")
        strip.directory, strip.elements[0].filename = str(pictures[0].parent), pictures[0].name
        strip.transform.filter, strip.blend_type = "BILINEAR", "ALPHA_OVER"
        for picture in pictures[1:]:
            strip.elements.append(picture.name)
        render.fps, render.fps_base = like.render.fps, like.render.fps_base
        compat.set_file_format(render.image_settings, "FFMPEG")
        render.ffmpeg.format, render.ffmpeg.codec = "MPEG4", "H264"
        render.ffmpeg.constant_rate_factor = "PERC_LOSSLESS"
        render.use_file_extension = False
        run_render(scene, film, animation=True)


def encode_steps(
    pictures: Sequence[Path], film: Path, size: tuple[int, int], like: Scene
) -> Iterator[None]:
    """Do as `encode` does, with the quickest encoder, and yield whenever that can pause."""
    if _has_pyav():
        frames = (over_white(kept_pixels(picture)) for picture in pictures)
        yield from encode_h264(frames, film, size, like.render.fps / like.render.fps_base)
    else:
        encode(pictures, film, size, like)
