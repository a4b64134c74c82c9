"""The tutorial's stand-ins for photographs, and the pixels that its reader would click on them."""

import json
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
from PIL import Image

from lgrow_addon import grow, load_preset, measure
from lgrow_addon.scene import add_plant, look_through, render, set_up_views
from lgrow_addon.scene.export.blend_file import empty_scene
from lgrow_addon.workflows.silence import silence_blender

_CHANGES = {"leaf.angle": 62, "leaf.length": 520, "title": "Line 12"}
_SEED, _PIXELS = 5, 720
_DAYS, _MARKED = [11, 15, 19, 23, 27], [11, 19, 27]
_SEEN_MM = 20  # of a blade, before one would mark it


def _ruler(path: Path) -> list[list[float]]:
    """The ends of the scale bar, which is the longest dark line near the top."""
    dark = np.array(Image.open(path).convert("L"))[: _PIXELS // 8] < 110
    edges = np.diff(dark.astype(int), axis=1, prepend=0, append=0)
    starts, ends = np.argwhere(edges > 0), np.argwhere(edges < 0)
    longest = (ends - starts)[:, 1].argmax()
    return [[float(x), y + 1.0] for y, x in (starts[longest].tolist(), ends[longest].tolist())]


def take_photographs(folder: Path) -> None:
    """Write the pictures, and clicks.json."""
    empty_scene()
    scene: Any = bpy.context.scene
    add_plant(scene, preset := load_preset("maize", _CHANGES), seed=_SEED)
    set_up_views(scene, days=_DAYS, size=(_PIXELS,) * 2, look="photo", ground="pot", labels="none")
    with silence_blender():
        paths = render(scene, folder, views=["side"], days=_DAYS)
    look_through(scene, "side")

    def pixel(*mm: float) -> list[float]:
        x, y, _ = world_to_camera_view(scene, scene.camera, Vector(mm) / 1000)
        return [x * _PIXELS, (1 - y) * _PIXELS]

    marks: dict[int, dict[int, list[float]]] = {day: {} for day in _MARKED}
    for row in measure(grow(preset, _SEED), _MARKED):
        if row["kind"] == "blade" and row["length_mm"] > _SEEN_MM:
            ends = (pixel(*(row[f"{end}{axis}_mm"] for axis in "xyz")) for end in ("", "tip_"))
            marks[int(row["day"])][row["rank"]] = [each for end in ends for each in end]
    ruler = _ruler(paths[-1])
    mm = (ruler[1][0] - ruler[0][0]) * scene.camera.data.ortho_scale * 1000 / _PIXELS
    clicks = {"base": pixel(0, 0, 0), "ruler": ruler, "mm": round(mm, -1), "marks": marks}
    clicks["files"] = [path.name for path in paths]
    (folder / "clicks.json").write_text(json.dumps(clicks), encoding="utf-8")
