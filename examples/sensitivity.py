"""Repeat the sensitivity analysis of Costes et al. (2008), Table 2 and Figure 11, without Blender:

    python examples/sensitivity.py [--figure FILE] [OPTIONS OF lgrow sweep, such as --seeds 5]

Each of seven parameters goes through its range while the others keep their values. How much does
the mean chord inclination of the branches change?
"""

import argparse
import csv
import subprocess
import sys
from collections import defaultdict
from statistics import fmean

import numpy as np

# The least and greatest values, and the steps between them.
RANGES = {
    "pipe.exponent": (2, 3, 4),
    "pipe.petiole": (0.5, 1.5, 3),
    "wood.young_modulus": (1, 7, 6),
    "wood.tropism": (0.1, 1, 5),
    "wood.reaction": (0.01, 2, 5),
    "fruit.absolute_rate": (1, 2, 5),
    "fruit.set": (0.1, 0.3, 2),
}
# The paper's trees have no ground to lie on.
USUAL = ["--seeds=3", "--set=ground.stops_wood=false"]

parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
parser.add_argument("--figure", help="draw the result too, with Matplotlib")
arguments, options = parser.parse_known_args()


def inclinations(key: str, values: str) -> dict[float, float]:
    """For each value, the mean over the trees, which differ in nothing else."""
    command = [sys.executable, "-m", "lgrow_addon", "sweep", "apple-fuji", *USUAL, *options]
    command.append(f"--vary={key}={values}")
    sweep = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    if sweep.returncode:
        sys.exit(sweep.returncode)
    trees = defaultdict(list)
    for row in csv.DictReader(sweep.stdout.splitlines()):
        if row["long_branches"] == "0":
            sys.exit(f"A tree has no branch over 20 cm on day {row['day']}. Choose a later day.")
        trees[float(row[key])].append(float(row["branch_inclination_deg"]))
    return {value: fmean(degrees) for value, degrees in trees.items()}


if arguments.figure:
    from matplotlib.figure import Figure

(usual,) = inclinations("fruit.set", "0.3").values()
changes = {}
for key, (least, most, steps) in RANGES.items():
    values = ",".join(f"{value:.4g}" for value in np.linspace(least, most, steps + 1))
    changes[key] = 100 * (np.array(list(inclinations(key, values).values())) / usual - 1)
ranking = sorted(changes, key=lambda key: -np.ptp(changes[key]))

print(f"With the preset's values, a branch's chord is {usual:.1f} degrees from upright.\n")
print(f"{'parameter':22}{'range':>10}{'variation':>12}   change at each step, in %")
for key in ranking:
    steps = " ".join(f"{change:+6.1f}" for change in changes[key])
    print(
        f"{key:22}{'{:g} to {:g}'.format(*RANGES[key]):>10}{np.ptp(changes[key]):10.1f} %  {steps}"
    )

if arguments.figure:
    figure = Figure((6, 3), dpi=150, layout="constrained")
    axes = figure.subplots()
    for place, key in enumerate(ranking):
        line = np.full(len(changes[key]), place)
        axes.plot(changes[key], line, "o-", color="#0072b2", markerfacecolor="white")
        axes.plot(changes[key][-1], place, "o", color="#0072b2")
    names = ["{}, {:g} to {:g}".format(key, *RANGES[key]) for key in ranking]
    axes.set_yticks(range(len(names)), names)
    axes.set_xlabel("Change in chord inclination (%)\nFilled: the greatest value")
    axes.axvline(0, color="0.6", linewidth=0.8, zorder=0)
    axes.invert_yaxis()
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(arguments.figure)
