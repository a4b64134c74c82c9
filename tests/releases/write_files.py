"""Write the files that pin a release: python tests/releases/write_files.py FOLDER

Run it once, with that release installed, and commit the folder. Its files are never rewritten.
Beside each is a CSV file of what the release measured in it.
"""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import bpy

import lgrow_addon as lgrow
from lgrow_addon import scene as lgrow_scene

TESTS = Path(__file__).parents[1]
MUTANT = {
    "title": "Mutant ü",
    "plant.days": 24,
    "leaf.length": [5, 4.4, 12],
    "petiole.length.cv": 0.1,
    "internode.length.main[3]": 9,
    "colour.leaf": "#336622",
}
IMAGE_SET = [
    *("maize", "apple-fuji", "herb", "--set", "plant.days=120", "--ages", "115-120"),
    *("--size", "48x32", "--look", "flat", "--view", "side", "--count", "6"),
]
SHOOT = """CODE:\tFORM-A
CLASSES:
SYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION
P\t1
A\t2
E\t3
FEATURES:
MTG:
TOPO\t\t\tXX\tYY\tZZ\tTopDia
/P1/A1\t\t\t0\t0\t0
^/E1\t\t\t0\t0\t100\t8
\t+A1/E1\t\t60\t0\t180\t4
\t^<E2\t\t90\t20\t260\t3
^<E2\t\t\t0\t0\t220\t6
^<E3\t\t\t-10\t0\t330\t4
"""


def write_rows(path: Path, rows: list[dict]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        for row in rows:
            writer.writerow({k: round(v, 6) if isinstance(v, float) else v for k, v in row.items()})


def write_measured(path: Path, preset: lgrow.Preset, seed: int | None) -> None:
    write_rows(path.with_name(f"{path.name}.measured.csv"), lgrow.measure(lgrow.grow(preset, seed)))


def write_blend(path: Path, preset: lgrow.Preset, seed: int | None, plot=None, **views) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    scene = bpy.context.scene
    if plot:
        lgrow_scene.add_plot(scene, preset, plot, seed=seed)
    else:
        lgrow_scene.add_plant(scene, preset, seed=seed)
    lgrow_scene.set_up_views(scene, size=(160, 120), **views)
    bpy.ops.wm.save_as_mainfile(filepath=str(path), compress=True)
    write_measured(path, preset, seed)


def write_presets(folder: Path) -> None:
    mutant = lgrow.load_preset("medicago", MUTANT)
    for ending in ("toml", "csv", "xlsx"):
        lgrow.save_preset(mutant, folder / f"mutant.{ending}")
    write_measured(folder / "mutant", mutant, 3)
    rows = []
    for name in lgrow.preset_names():
        for seed in (None, 3):
            plant = lgrow.grow(lgrow.load_preset(name), seed)
            days = [plant.last_day * share for share in (0.3, 0.65, 1)]
            rows += [
                {"preset": name, "seed": seed, **dict(list(row.items())[:11])}
                for row in lgrow.measure(plant, days, by="plant")
            ]
    write_rows(folder / "shipped.measured.csv", rows)


def write_species(folder: Path) -> None:
    sys.path.append(str(TESTS))
    from own_species import HERB

    (source := folder / "herb.py").write_text(HERB, encoding="utf-8")
    (kept := folder / "kept").mkdir()
    record = {"format": 1, "path": source.name, "source": HERB}
    (kept / "herb.json").write_text(json.dumps(record, indent=1), encoding="utf-8")
    preset = lgrow.load_preset(lgrow.add_species(source), {"plant.days": 24})
    write_blend(folder / "own-species.blend", preset, None)


def write_image_set(folder: Path) -> None:
    """The first of two shards, and the annotations that the whole set had."""
    species = ["--species", folder / "herb.py"]
    command = [sys.executable, "-m", "lgrow_addon", "dataset", *IMAGE_SET, *species, "-o"]
    subprocess.run([*command, folder / "image-set", "--shard", "0/2"], check=True)
    subprocess.run([*command, whole := folder / "whole"], check=True)
    shutil.copy(whole / "annotations.json", folder / "image-set.annotations.json")
    shutil.rmtree(whole)


def main(folder: Path) -> None:
    folder.mkdir(parents=True)
    write_presets(folder)
    herb = lgrow.load_preset("medicago", {"plant.days": 16, "leaf.length": [5, 4.4, 12]})
    write_blend(folder / "herb.blend", herb, None, labels="leaves", colour_by="kind")
    plot = lgrow.Plot(rows=2, plants_per_row=2, individuals=2)
    write_blend(folder / "plot.blend", lgrow.load_preset("maize", {"plant.days": 10}), 4, plot)
    write_blend(folder / "tree.blend", lgrow.load_preset("apple-fuji", {"plant.days": 200}), 1)
    (mtg := folder / "shoot.mtg").write_text(SHOOT, encoding="utf-8")
    write_blend(folder / "traced.blend", lgrow.load_preset(mtg, {"file.unit": "mm"}), None)
    mtg.unlink()  # the .blend must open without it
    write_species(folder)
    write_image_set(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
