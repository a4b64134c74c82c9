"""Repeat the 2 x 27 experiment of Han, Hanan and Gresshoff (2010). It needs no Blender:

    python examples/autoregulation.py [OPTIONS OF lgrow sweep, such as --chart runs.svg]

Signals are added to nts1116, which lacks them. Does Bragg's nodulation return?
"""

import csv
import subprocess
import sys
from collections import Counter

from lgrow_addon import grow, load_preset, measure

DAYS = (10, 16)
GOOD = (80, 120)  # per cent
FACTORS = {
    "signal.cotyledons": "false,true",
    "signal.q_speed": "60,160,360",
    "signal.sdi_speed": "60,160,360",
    "signal.ratio": "0.5,1,2",
}


def nodules(preset: str) -> dict[float, int]:
    rows = measure(grow(load_preset(preset)), DAYS, by="plant")
    return {row["day"]: row["nodules"] for row in rows}


command = [sys.executable, "-m", "lgrow_addon", "sweep", "soybean-nts1116-aon", *sys.argv[1:]]
command += [f"--vary={key}={values}" for key, values in FACTORS.items()]
command += [f"--day={day}" for day in DAYS]
sweep = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False)
if sweep.returncode:
    sys.exit(sweep.returncode)

mutant, wild_type = nodules("soybean-nts1116"), nodules("soybean-bragg")
runs, good, tried = {}, Counter(), Counter()
for row in csv.DictReader(sweep.stdout.splitlines()):
    day, count = float(row["day"]), int(row["nodules"])
    similarity = 100 * (mutant[day] - count) / (mutant[day] - wild_type[day])
    run = tuple(row[key] for key in (*FACTORS, "seed"))
    runs[run] = runs.get(run, "") + f"{count:9}{similarity:9.0f} %"
    good[row["signal.cotyledons"], day] += GOOD[0] <= similarity <= GOOD[1]
    tried[row["signal.cotyledons"], day] += 1

print(f"{'':38}" + "".join(f"{f'day {day}':^20}" for day in DAYS))
print("cotyledons   Q speed SDI speed   ratio" + "  nodules similarity" * len(DAYS))
for (cotyledons, q_speed, sdi_speed, ratio, _), results in runs.items():
    print(f"{cotyledons:10}{q_speed:>10}{sdi_speed:>10}{ratio:>8}{results}")
print(f"\nGood runs, with a similarity of {GOOD[0]} to {GOOD[1]} %:")
for (cotyledons, day), count in sorted(good.items()):
    making = "make SDI" if cotyledons == "true" else "make no SDI"
    print(f"  cotyledons {making}, day {day:g}: {count} of {tried[cotyledons, day]}")
