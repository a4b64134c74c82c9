"""Read pictures and films back, with readers that are not ours."""

import struct

import numpy as np
from PIL import Image


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB"), int)


def green(rgb):
    return (rgb[..., 1] > rgb[..., 0] + 15) & (rgb[..., 1] > rgb[..., 2] + 15)


def yellow(rgb):
    return (rgb[..., 0] > 190) & (rgb[..., 0] > rgb[..., 1]) & (rgb[..., 2] < 110)


def ink(rgb):
    return (rgb.max(axis=-1) < 170) & (np.ptp(rgb, axis=-1) < 12)


def film_facts(path):
    """The width, height and frame count of an H.264 MP4, from its ISO 14496-12 boxes."""
    data = path.read_bytes()
    assert data[4:8] == b"ftyp"
    movie = data[data.rindex(b"moov") :]
    size = struct.unpack_from(">HH", movie, movie.index(b"avc1") + 28)
    return *size, *struct.unpack_from(">I", movie, movie.index(b"stsz") + 12)
