"""An MP4's index comes before its frames, and still points at them (ISO/IEC 14496-12)."""

import shutil
import struct
import subprocess

import pytest
from pictures import stamp_in

from lgrow_addon.formats.images.mp4 import stamp_mp4

CHUNKS = (b"first chunk", b"second chunk")


def box(kind, body):
    return struct.pack(">I", 8 + len(body)) + kind + body


def film(table, offsets):
    """The boxes of a film whose index is last."""
    entry = {b"stco": "I", b"co64": "Q"}[table]
    index = box(table, struct.pack(f">II{len(offsets)}{entry}", 0, len(offsets), *offsets))
    for kind in (b"stbl", b"minf", b"mdia", b"trak", b"moov"):
        index = box(kind, index)
    return box(b"ftyp", b"isom") + box(b"mdat", b"".join(CHUNKS)) + index


@pytest.mark.parametrize(("table", "entries"), [(b"stco", ">2I"), (b"co64", ">2Q")])
def test_the_offsets_follow_the_frames_however_often_a_film_is_stamped(tmp_path, table, entries):
    (path := tmp_path / "a.mp4").write_bytes(film(table, [20, 31]))
    for stamp in ("a long first stamp", "short"):
        stamp_mp4(path, stamp)
        data = path.read_bytes()
        assert (data[16:20], data.count(b"moov"), data.count(b"udta")) == (b"moov", 1, 1)
        offsets = struct.unpack_from(entries, data, data.index(table) + 12)
        assert offsets == tuple(map(data.index, CHUNKS))
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs FFmpeg")
def test_ffmpeg_decodes_the_same_frames_from_a_stream_that_cannot_seek(tmp_path):
    def ffmpeg(*words, data=None):
        command = ["ffmpeg", "-v", "error", *words]
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    path, raw = tmp_path / "a.mp4", ("-f", "rawvideo", "-")
    ffmpeg("-f", "lavfi", "-i", "testsrc=duration=2:size=320x240", "-c:v", "mpeg4", "-g", "1", path)
    frames = ffmpeg("-i", path, *raw)
    stamp_mp4(path, '{"title": "a"}')
    assert ffmpeg("-i", "pipe:", *raw, data=path.read_bytes()) == frames
    assert stamp_in(path) == {"title": "a"}
