"""Write a looping GIF89a. Blender cannot, and its Python has no library that does."""

import struct
from collections.abc import Iterable, Iterator

import numpy as np

from ...engine.base.arrays import Bytes, Ints

COLOURS = 255
_SAME = COLOURS  # the transparent index: a pixel is as in the frame before
_CLEAR, _END, _CODES = 256, 257, 4096
_DROPPED_BITS = 2  # of each channel, to look a colour up in a table
_SIDE = 256 >> _DROPPED_BITS
_PINNED_SHARE = 0.02  # a colour that covers this much, such as the background, is kept exactly
_LEAST_DELAY, _LAST_DELAY = 2, 150  # hundredths of a second; browsers slow down anything quicker


def _cells(rgb: Bytes) -> Ints:
    red, green, blue = np.moveaxis(rgb[..., :3] >> _DROPPED_BITS, -1, 0).astype(np.int32)
    return (red * _SIDE + green) * _SIDE + blue


def palette_of(samples: Bytes) -> Bytes:
    """Up to 255 colours for (n, 3) pixels, by halving the most varied group again and again."""
    codes, counts = np.unique(samples.astype(np.int32) @ [1 << 16, 1 << 8, 1], return_counts=True)
    colours = (codes[:, None] >> [16, 8, 0] & 255).astype(float)
    pinned = counts >= _PINNED_SHARE * len(samples)
    weights = np.sqrt(counts)  # so that a few flowers among many leaves get colours too

    def group(rows: Ints) -> tuple[float, int, Ints, np.ndarray]:
        mean = np.average(colours[rows], 0, weights[rows])
        spread = weights[rows] @ (colours[rows] - mean) ** 2
        return spread.sum() * (len(rows) > 1), int(spread.argmax()), rows, mean

    groups = [] if pinned.all() else [group(np.flatnonzero(~pinned))]
    while groups and len(groups) + pinned.sum() < COLOURS:
        groups.sort(key=lambda each: each[0])
        if not groups[-1][0]:
            break
        _, channel, rows, mean = groups.pop()
        low = colours[rows, channel] <= mean[channel]
        groups += [group(rows[low]), group(rows[~low])]
    return np.array([*colours[pinned], *(each[3] for each in groups)]).round().astype(np.uint8)


def _nearest(palette: Bytes) -> Bytes:
    """For each cell of the colour cube, its index in the palette."""
    known = palette.astype(np.float32)
    cube = np.indices((_SIDE,) * 3, np.float32).reshape(3, _SIDE, -1).transpose(1, 2, 0)
    middles = (cube + 0.5) * (1 << _DROPPED_BITS) - 0.5
    table = np.concatenate([((known**2).sum(1) - 2 * slab @ known.T).argmin(1) for slab in middles])
    table[_cells(palette)[::-1]] = np.arange(len(palette))[::-1]  # the pinned ones are first
    return table.astype(np.uint8)


def _codes(pixels: Bytes) -> list[int]:
    """Lempel-Ziv-Welch. Most pixels are `_SAME`, and a run of them is skipped in a few steps."""
    starts = np.flatnonzero(np.append(True, (pixels[1:] != _SAME) | (pixels[:-1] != _SAME)))
    counts = np.diff(np.append(starts, len(pixels)))
    counts[0] -= 1
    codes, table, prefix = [_CLEAR], dict[int, int](), int(pixels[0])
    # The codes of 1, 2, 3 ... such pixels, and how many of them the prefix is, if it is only them.
    runs, run = [_SAME], int(prefix == _SAME)
    for pixel, count in zip(pixels[starts].tolist(), counts.tolist(), strict=True):
        while count:
            if pixel == _SAME and 0 < run < len(runs):
                step = min(count, len(runs) - run)
                count, run = count - step, run + step
                prefix = runs[run - 1]
                continue
            count -= 1
            if longer := table.get(prefix << 8 | pixel):
                prefix, run = longer, 0
                continue
            codes.append(prefix)
            if (code := _END + 1 + len(table)) == _CODES:
                codes.append(_CLEAR)
                table, runs = {}, [_SAME]
            else:
                table[prefix << 8 | pixel] = code
                if run and pixel == _SAME:
                    runs.append(code)
            prefix, run = pixel, int(pixel == _SAME)
    return [*codes, prefix, _END]


def _compressed(pixels: Bytes) -> bytes:
    codes = np.array(_codes(pixels))
    # A code is as wide as the highest that the table holds, which grows by one with each.
    place = np.arange(len(codes))
    cleared = np.append(0, np.maximum.accumulate(np.where(codes == _CLEAR, place, 0))[:-1])
    highest = (_CLEAR + place - cleared).clip(max=_CODES - 1)
    widths = np.floor(np.log2(highest)).astype(int) + 1
    bit = np.arange(12)
    bits = (codes[:, None] >> bit & 1).astype(np.uint8)[bit < widths[:, None]]
    return np.packbits(bits, bitorder="little").tobytes()


def _blocks(data: bytes) -> bytes:
    pieces = (data[start : start + 255] for start in range(0, len(data), 255))
    return b"".join(bytes([len(piece)]) + piece for piece in pieces) + b"\0"


def _frame(indices: Bytes, before: Bytes | None, delay: int) -> bytes:
    changed = np.ones(indices.shape, bool) if before is None else indices != before
    rows, columns = (np.flatnonzero(changed.any(axis=axis)) for axis in (1, 0))
    top, bottom, left, right = (*rows[[0, -1]], *columns[[0, -1]]) if len(rows) else (0, 0, 0, 0)
    part = np.where(changed, indices, _SAME)[top : bottom + 1, left : right + 1].astype(np.uint8)
    timing = struct.pack("<3sBHBB", b"\x21\xf9\x04", 0b101, delay, _SAME, 0)
    place = struct.pack("<B4HBB", 0x2C, left, top, *part.shape[::-1], 0, 8)
    return timing + place + _blocks(_compressed(part.ravel()))


def delays(count: int, fps: float, *, pause: bool) -> list[int]:
    """Each frame's hundredths of a second. With a `pause`, the last lingers before the loop."""
    each = np.diff(np.round(np.arange(count + 1) * 100 / fps)).clip(_LEAST_DELAY, 65_000)
    return [*each[:-1].astype(int).tolist(), max(int(each[-1]), _LAST_DELAY * pause)]


def gif_parts(
    frames: Iterable[Bytes], palette: Bytes, hundredths: Iterable[int], stamp: str
) -> Iterator[bytes]:
    """The file, a (height, width, 3) frame at a time. The stamp is its comment."""
    nearest, before = _nearest(palette), None
    for rgb, delay in zip(frames, hundredths, strict=True):
        indices, head = nearest[_cells(rgb)], b""
        if before is None:
            head = struct.pack("<6sHH3B", b"GIF89a", *indices.shape[::-1], 0xF7, 0, 0)
            head += palette.tobytes().ljust(3 * 256, b"\0")
            head += b"\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0\x21\xfe" + _blocks(stamp.encode())
        yield head + _frame(indices, before, delay)
        before = indices
    yield b"\x3b"
