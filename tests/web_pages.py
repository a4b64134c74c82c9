"""Read an exported page as its player sees it."""

import base64
import io
import json
import re
from contextlib import contextmanager

import numpy as np
from PIL import Image

from lgrow_addon.cli import main

# The player's own vertex shader and buffers, with what the shader gives captured.
_CAPTURE = """{
  const gl = player.renderer.gl, plant = player.panels[%d].plants[%d];
  const program = linkProgram(gl, COLOUR_SHADER), count = plant.vertices.track.length;
  gl.transformFeedbackVaryings(program, ["world", "colour"], gl.INTERLEAVED_ATTRIBS);
  gl.linkProgram(program);
  gl.useProgram(program);
  gl.uniformMatrix4fv(gl.getUniformLocation(program, "place"), false, plant.stored.places[%d]);
  gl.uniform1f(gl.getUniformLocation(program, "chosen"), -1);
  const buffers = player.renderer.buffers.get(plant), values = new Float32Array(6 * count);
  buffers.bind();
  gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, gl.createBuffer());
  gl.bufferData(gl.TRANSFORM_FEEDBACK_BUFFER, values.byteLength, gl.STREAM_READ);
  gl.enable(gl.RASTERIZER_DISCARD);
  gl.beginTransformFeedback(gl.POINTS);
  gl.drawArrays(gl.POINTS, 0, count);
  gl.endTransformFeedback();
  gl.disable(gl.RASTERIZER_DISCARD);
  gl.getBufferSubData(gl.TRANSFORM_FEEDBACK_BUFFER, 0, values);
  gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);
  const corners = new Uint32Array(buffers.corners);
  gl.getBufferSubData(gl.ELEMENT_ARRAY_BUFFER, 0, corners);
  const used = new Uint8Array(count);
  corners.forEach((vertex) => (used[vertex] = 1));
  const encoded = (array) => new Promise((done) => {
    const reader = Object.assign(new FileReader(), { onload: () => done(reader.result) });
    reader.readAsDataURL(new Blob([array]));
  });
  await Promise.all([values.filter((_, i) => used[Math.floor(i / 6)]), corners].map(encoded));
}"""


def export(path, *words):
    assert main(["export", *map(str, words), "-o", str(path)]) == 0
    return path


def stamp_in(path):
    (line,) = re.findall(r'id="lgrow_stamp">(.*?)</script>', path.read_text(encoding="utf-8"))
    return json.loads(line)


@contextmanager
def playing(browser, path, *size, **options):
    """A tab whose `player` has drawn. It must log no error, and ask for nothing but its file."""
    with browser.open(path, *size, **options) as tab:
        tab.run("window.player = await started; null")
        tab.paint()
        yield tab
        assert tab.errors() == []
        assert tab.requests() == [path.as_uri()]


def seek(tab, frame):
    tab.run(f"player.seek({frame})")
    tab.paint()


def drawn(tab, panel=0, plant=0, copy=0):
    """The points in millimetres, the linear colours and the triangles that the player draws."""
    urls = tab.run(_CAPTURE % (panel, plant, copy))
    values, corners = (base64.b64decode(url.partition(",")[2]) for url in urls)
    points, colours = np.hsplit(np.frombuffer(values, "<f4").reshape(-1, 6), 2)
    _, triangles = np.unique(np.frombuffer(corners, "<u4"), return_inverse=True)
    return points, colours, triangles.reshape(-1, 3)


def green_in(tab):
    """Which of the window's pixels are a leaf's green: (rows, columns)."""
    picture = Image.open(io.BytesIO(tab.screenshot())).convert("RGB")
    red, green, blue = np.asarray(picture, np.int64).transpose(2, 0, 1)
    return (green > red + 12) & (green > blue + 12)


def card(tab):
    """The chosen organ's values, by their names."""
    cells = tab.run("[...element('organ-values').children].map(cell => cell.textContent)")
    return dict(zip(cells[::2], cells[1::2], strict=True))
