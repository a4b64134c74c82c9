"""How far a bake strays from the engine: python -m benchmarks.accuracy [PRESET ...]"""

import sys

import numpy as np

from lgrow_addon import grow, load_preset, preset_names
from lgrow_addon.scene import add_plant, go_to_day
from lgrow_addon.scene.export.blend_file import empty_scene
from lgrow_addon.species_registry import SPECIES
from tests.evaluated import distance_from_engine, make_real

DAYS = 200


def main(*names: str) -> None:
    for name in names or (next(n for n in preset_names() if n.startswith(s)) for s in SPECIES):
        preset, scene = load_preset(name), empty_scene()
        plant, obj = grow(preset), add_plant(scene, preset)
        if plant.source.perennial:
            make_real(obj)
        worst = 0.0
        for day in np.random.default_rng(0).uniform(0, plant.last_day, DAYS):
            go_to_day(scene, day)
            worst = max(worst, distance_from_engine(obj, plant, day))
        print(f"{name:16}{worst:.3f} mm at worst, over {DAYS} random moments")


if __name__ == "__main__":
    main(*sys.argv[1:])
