"""Targa files of runs alone, which numpy writes and reads much faster than zlib would a PNG."""

import struct

import numpy as np

from ...engine.base.arrays import Bytes

_HEADER = struct.Struct("<3B9xHHBB")
_RUN_LENGTH_TRUE_COLOUR, _FROM_TOP, _ALPHA_BITS = 10, 0x20, 8
_RUN, _LONGEST_RUN = 0x80, 128
_BGRA = [2, 1, 0, 3]


def to_targa(pixels: Bytes) -> bytes:
    """Encode (height, width, 4) pixels, dropping alpha if they are all opaque."""
    packed = np.ascontiguousarray(pixels).view(np.uint32)[..., 0]
    begins = np.empty(packed.shape, bool)
    np.not_equal(packed[:, 1:], packed[:, :-1], out=begins[:, 1:])
    begins[:, ::_LONGEST_RUN] = True
    starts = np.flatnonzero(begins)
    colours = packed.take(starts).view(np.uint8).reshape(-1, 4)
    channels = 3 if colours[:, 3].min() == 255 else 4
    packets = np.empty((len(starts), 1 + channels), np.uint8)
    packets[:, 0] = np.diff(starts, append=packed.size) + (_RUN - 1)
    for place, channel in enumerate(_BGRA[:channels], 1):
        packets[:, place] = colours[:, channel]
    layout = _FROM_TOP | (_ALPHA_BITS if channels == 4 else 0)
    header = _HEADER.pack(0, 0, _RUN_LENGTH_TRUE_COLOUR, *packed.shape[::-1], 8 * channels, layout)
    return header + packets.tobytes()


def from_targa(data: bytes) -> Bytes:
    """Decode what `to_targa` wrote. Raise `ValueError` if it is damaged."""
    if len(data) < _HEADER.size:
        raise ValueError("it has no header")
    *_, width, height, bits, _ = _HEADER.unpack_from(data)
    packets = np.frombuffer(data, np.uint8, offset=_HEADER.size).reshape(-1, 1 + bits // 8)
    colours = np.full((len(packets), 4), 255, np.uint8)
    for channel, values in zip(_BGRA, packets.T[1:], strict=False):
        colours[:, channel] = values
    packed = colours.view(np.uint32)[:, 0].repeat(packets[:, 0].astype(np.int64) - (_RUN - 1))
    return packed.view(np.uint8).reshape(height, width, 4)
