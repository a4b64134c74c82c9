"""Write a looping GIF89a. Blender cannot, and its Python has no library that does."""

import struct
from collections.abc import Iterable, Iterator

import numpy as np

from ...engine.base.arrays import Bytes, Ints

COLOURS = 255
_UNCHANGED = COLOURS  # the transparent index: a pixel is as in the frame before
_CLEAR, _END = 256, 257  # LZW's control codes
_MAX_CODE_BITS = 12
_MAX_CODES = 1 << _MAX_CODE_BITS
_DROPPED_BITS = 2  # of each channel, to look a colour up in a table
_CUBE_SIDE = 256 >> _DROPPED_BITS
_PINNED_SHARE = 0.02  # a colour that covers this much, such as the background, is kept exactly
# In hundredths of a second. Browsers slow down anything below the minimum.
_MIN_DELAY, _MAX_DELAY, _PAUSE = 2, 65_000, 150
_GLOBAL_PALETTE = 0xF7  # the screen's flags: one palette of 256 colours
_OVERLAY = 0b101  # a frame's flags: it has a transparent index, and stays under the next
_GRAPHIC_CONTROL, _COMMENT, _IMAGE, _TRAILER = b"\x21\xf9\x04", b"\x21\xfe", b"\x2c", b"\x3b"
_LOOP_FOREVER = b"\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"


def _cube_cells(rgb: Bytes) -> Ints:
    red, green, blue = np.moveaxis(rgb[..., :3] >> _DROPPED_BITS, -1, 0).astype(np.int32)
    return (red * _CUBE_SIDE + green) * _CUBE_SIDE + blue


def palette_of(samples: Bytes) -> Bytes:
    """Up to 255 colours for (n, 3) pixels, by splitting the group of most variance at its mean."""
    codes, counts = np.unique(samples.astype(np.int32) @ [1 << 16, 1 << 8, 1], return_counts=True)
    colours = (codes[:, None] >> [16, 8, 0] & 255).astype(float)
    pinned = counts >= _PINNED_SHARE * len(samples)
    weights = np.sqrt(counts)  # so that a few flowers among many leaves get colours too

    def group(rows: Ints) -> tuple[float, int, Ints, np.ndarray]:
        """Its variance, its most varied channel, its rows and its mean colour."""
        mean = np.average(colours[rows], 0, weights[rows])
        spread = weights[rows] @ (colours[rows] - mean) ** 2
        return spread.sum() if len(rows) > 1 else 0, int(spread.argmax()), rows, mean

    groups = [] if pinned.all() else [group(np.flatnonzero(~pinned))]
    while groups and len(groups) + pinned.sum() < COLOURS:
        groups.sort(key=lambda each: each[0])
        if not groups[-1][0]:
            break
        _, channel, rows, mean = groups.pop()
        low = colours[rows, channel] <= mean[channel]
        groups += [group(rows[low]), group(rows[~low])]
    return np.array([*colours[pinned], *(each[3] for each in groups)]).round().astype(np.uint8)


def _lookup_table(palette: Bytes) -> Bytes:
    """For each cell of the colour cube, its index in the palette."""
    known = palette.astype(np.float32)
    cube = np.indices((_CUBE_SIDE,) * 3, np.float32).reshape(3, _CUBE_SIDE, -1).transpose(1, 2, 0)
    middles = (cube + 0.5) * (1 << _DROPPED_BITS) - 0.5
    table = np.concatenate([((known**2).sum(1) - 2 * slab @ known.T).argmin(1) for slab in middles])
    table[_cube_cells(palette)[::-1]] = np.arange(len(palette))[::-1]  # the pinned ones are first
    return table.astype(np.uint8)


def _lzw_codes(pixels: Bytes) -> list[int]:
    """Lempel-Ziv-Welch codes. Most pixels are unchanged, so runs of those take a shortcut."""
    starts = np.flatnonzero(
        np.append(True, (pixels[1:] != _UNCHANGED) | (pixels[:-1] != _UNCHANGED))
    )
    counts = np.diff(np.append(starts, len(pixels)))
    counts[0] -= 1
    codes, prefix = [_CLEAR], int(pixels[0])
    table: dict[int, int] = {}  # a string's code, by its prefix's code and its last pixel
    runs = [_UNCHANGED]  # the codes of 1, 2, 3 ... unchanged pixels
    run = int(prefix == _UNCHANGED)  # the prefix's length if it is all unchanged, or else 0
    for pixel, count in zip(pixels[starts].tolist(), counts.tolist(), strict=True):
        while count:
            if pixel == _UNCHANGED and 0 < run < len(runs):
                step = min(count, len(runs) - run)
                count, run = count - step, run + step
                prefix = runs[run - 1]
                continue
            count -= 1
            if longer := table.get(prefix << 8 | pixel):
                prefix, run = longer, 0
                continue
            codes.append(prefix)
            if (code := _END + 1 + len(table)) == _MAX_CODES:
                codes.append(_CLEAR)
                table, runs = {}, [_UNCHANGED]
            else:
                table[prefix << 8 | pixel] = code
                if run and pixel == _UNCHANGED:
                    runs.append(code)
            prefix, run = pixel, int(pixel == _UNCHANGED)
    return [*codes, prefix, _END]


def _lzw_compress(pixels: Bytes) -> bytes:
    codes = np.array(_lzw_codes(pixels))
    # A code is as wide as the highest that the table holds, which grows by one with each.
    place = np.arange(len(codes))
    cleared = np.append(0, np.maximum.accumulate(np.where(codes == _CLEAR, place, 0))[:-1])
    highest = (_CLEAR + place - cleared).clip(max=_MAX_CODES - 1)
    widths = np.floor(np.log2(highest)).astype(np.int64) + 1
    bit = np.arange(_MAX_CODE_BITS)
    bits = (codes[:, None] >> bit & 1).astype(np.uint8)[bit < widths[:, None]]
    return np.packbits(bits, bitorder="little").tobytes()


def _sub_blocks(data: bytes) -> bytes:
    pieces = (data[start : start + 255] for start in range(0, len(data), 255))
    return b"".join(bytes([len(piece)]) + piece for piece in pieces) + b"\0"


def _encode_frame(indices: Bytes, before: Bytes | None, delay: int) -> bytes:
    changed = np.ones(indices.shape, bool) if before is None else indices != before
    rows, columns = np.flatnonzero(changed.any(axis=1)), np.flatnonzero(changed.any(axis=0))
    top, bottom = rows[[0, -1]] if len(rows) else (0, 0)
    left, right = columns[[0, -1]] if len(columns) else (0, 0)
    part = np.where(changed, indices, _UNCHANGED)[top : bottom + 1, left : right + 1].astype(
        np.uint8
    )
    control = struct.pack("<3sBHBB", _GRAPHIC_CONTROL, _OVERLAY, delay, _UNCHANGED, 0)
    descriptor = struct.pack("<c4HBB", _IMAGE, left, top, *part.shape[::-1], 0, 8)
    return control + descriptor + _sub_blocks(_lzw_compress(part.ravel()))


def delays(count: int, fps: float, *, pause: bool) -> list[int]:
    """Each frame's delay in hundredths of a second. `pause` holds the last frame longer."""
    each = np.diff(np.round(np.arange(count + 1) * 100 / fps)).clip(_MIN_DELAY, _MAX_DELAY)
    return [*each[:-1].astype(np.int64).tolist(), max(int(each[-1]), _PAUSE if pause else 0)]


def gif_parts(
    frames: Iterable[Bytes], palette: Bytes, hundredths: Iterable[int], stamp: str
) -> Iterator[bytes]:
    """Yield the file's bytes, a (height, width, 3) frame at a time. The stamp is its comment."""
    nearest, before = _lookup_table(palette), None
    for rgb, delay in zip(frames, hundredths, strict=True):
        indices, head = nearest[_cube_cells(rgb)], b""
        if before is None:
            head = struct.pack("<6sHH3B", b"GIF89a", *indices.shape[::-1], _GLOBAL_PALETTE, 0, 0)
            head += palette.tobytes().ljust(3 * 256, b"\0")
            head += _LOOP_FOREVER + _COMMENT + _sub_blocks(stamp.encode())
        yield head + _encode_frame(indices, before, delay)
        before = indices
    yield _TRAILER
