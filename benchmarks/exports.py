"""Export plants, import them again and compare: python -m benchmarks.exports glb [PRESET ...]

In place of glb, give another ending, or skinned.glb.
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from lgrow_addon import grow, load_preset
from lgrow_addon.cli import main
from lgrow_addon.engine.animation.frame_rate import frames_per_day_for
from lgrow_addon.formats.exports import FORMATS
from tests.reimported import engine_points, reimport, seen, share_off

PRESETS = ("medicago", "maize", "canola", "arabidopsis", "soybean-bragg", "apple-fuji")
TIMES = 40
YOUNG_TREE_DAYS = 1094  # three years; the fourth is over an armature's limits


def compare(name: str, path: Path) -> str:
    skinned = path.name.endswith((".skinned.glb", ".fbx"))
    changes = {"plant.days": YOUNG_TREE_DAYS} if skinned and load_preset(name).species.tree else {}
    preset = load_preset(name, changes)
    # A tree's every frame would be over the limit of the formats that keep them all.
    slow = preset.species.tree and FORMATS[path.suffix].cached
    pace = 0.05 if slow else frames_per_day_for(preset, None)
    words = ["--frames-per-day", str(pace), "--set", f"plant.days={preset.values['plant.days']}"]
    started = time.perf_counter()
    assert main(["export", name, *words, *["--skinned"] * skinned, "-o", str(path)]) == 0
    written = time.perf_counter()
    scene = reimport(path)
    read, plant = time.perf_counter(), grow(preset)
    frames = np.random.default_rng(0).uniform(0.1, 1, TIMES) * plant.last_day * pace
    errors = [
        [share_off(seen(scene, frame), engine_points(plant, frame / pace)) for frame in each]
        for each in (np.floor(frames), frames)
    ]
    on, between = (f"{np.median(each):.3%}, at worst {max(each):.3%}" for each in errors)
    return (
        f"{name}{path.suffix}: {path.stat().st_size / 1e6:.0f} MB in {written - started:.1f} s, "
        f"imported in {read - written:.1f} s; off by {on} on frames, and {between} between them"
    )


if __name__ == "__main__":
    for name in sys.argv[2:] or PRESETS:
        with tempfile.TemporaryDirectory() as folder:
            print(compare(name, Path(folder, f"plant.{sys.argv[1]}")), flush=True)
    os._exit(0)  # bpy can hang as it closes
