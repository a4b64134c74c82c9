"""Encode an MP4 with PyAV, which takes a third of the time that Blender's own encoder does."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from ...engine.base.arrays import Bytes

# But for the preset, these are Blender's settings for a perceptually lossless film.
_OPTIONS = {"preset": "veryfast", "crf": "17", "g": "18", "bf": "0"}
_BT709, _LIMITED_RANGE = 1, 1  # as FFmpeg numbers them


def encode_h264(
    frames: Iterable[Bytes], film: Path, size: tuple[int, int], fps: float
) -> Iterator[None]:
    """Write opaque (height, width, 4) frames, and yield after each. A full disk is an `OSError`."""
    import av

    with av.open(str(film), "w", format="mp4") as container:
        rate = Fraction(fps).limit_denominator(1001)
        stream: Any = container.add_stream("libx264", rate, options=_OPTIONS)
        codec = stream.codec_context
        codec.width, codec.height, codec.pix_fmt, codec.thread_type = *size, "yuv420p", "FRAME"
        codec.colorspace = codec.color_primaries = codec.color_trc = _BT709
        codec.color_range = _LIMITED_RANGE
        converter = av.video.reformatter.VideoReformatter()
        for pixels in frames:
            frame = av.VideoFrame.from_numpy_buffer(pixels, format="rgba")
            frame = converter.reformat(
                frame, format="yuv420p", dst_colorspace=_BT709, dst_color_range=_LIMITED_RANGE
            )
            container.mux(stream.encode(frame))
            yield
        container.mux(stream.encode())
