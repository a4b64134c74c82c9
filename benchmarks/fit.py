"""How well a fit does: python -m benchmarks.fit [--trials N] [--points FILE] [PRESET ...]

It changes three values of each preset, measures that plant, and fits the unchanged preset to the
measurements. With --points, it fits maize to the odd days of that table's view 0, and predicts the
even ones. Exits with 1 if a figure that has a target misses it.
"""

import argparse
import re
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from lgrow_addon import load_preset
from lgrow_addon.workflows.fitting.calibration import fit
from tests.perturbed import (
    POOLS,
    WRONG_START,
    held_out_errors,
    measured,
    perturbed,
    recovery_errors,
)

TARGET_PERCENT, TARGET_SECONDS = 5, 60
NOISE = 0.03
# Whether the fit is told which parameters changed, and the measurements' noise.
CASES = {"named": (True, 0), "named, noisy": (True, NOISE)}
CASES |= {"unnamed": (False, 0), "unnamed, noisy": (False, NOISE)}


def recovery(name: str, case: str, trials: range, folder: Path) -> bool:
    """Print one row, and under it each miss. Return whether there was one."""
    (named, noise), start = CASES[case], load_preset(name)
    errors, seconds, misses, others = [], [], [], 0
    for trial in trials:
        truth, keys = perturbed(name, trial)
        data = measured(truth, folder / "measured.csv", noise=noise, seed=trial)
        began = time.process_time()
        result = fit(start, data, keys=keys if named else None)
        seconds.append(time.process_time() - began)
        own = recovery_errors(result.preset, truth, keys)
        errors += own.values()
        others += len(set(result.changed) - set(keys))
        for key, error in own.items():
            if error > TARGET_PERCENT:
                warned = key in re.findall(r"\w+\.\w+", " ".join(result.warnings))
                misses.append(f"    trial {trial}: {key}, {error:.1f} %{', warned of' * warned}")
    within = f"{len(errors) - len(misses)}/{len(errors)}"
    figures = f"{np.median(errors):9.2f}{max(errors):9.2f}{others:8}{np.median(seconds):9.1f}"
    print(f"{name:15}{case:16}{within:>10}{figures}", *misses, sep="\n", flush=True)
    return bool(misses)


def prediction(points: Path) -> bool:
    """Print the errors on the days held out. Return whether they miss the target."""
    print(f"\n{'Even days, % of height':24}{'median':>14}{'90th percentile':>18}{'seconds':>9}")
    missed = False
    for start, changes in (("as shipped", {}), ("wrong", WRONG_START)):
        began = time.perf_counter()
        result = fit(load_preset("maize", changes), points, views=[0], hold_out="even")
        seconds, errors = time.perf_counter() - began, held_out_errors(result)
        figures = np.percentile(errors, [50, 90], axis=1)
        median, p90 = (f"{before:.1f} -> {after:.1f}" for before, after in figures)
        print(f"{'Start ' + start:24}{median:>14}{p90:>18}{seconds:9.1f}", flush=True)
        missed |= figures[0, 1] >= TARGET_PERCENT or seconds >= TARGET_SECONDS
    return missed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("presets", nargs="*", metavar="PRESET", help=", ".join(POOLS))
    parser.add_argument("--trials", type=int, default=3, help="for each preset and case")
    parser.add_argument("--first", type=int, default=10, help="the first trial's seed")
    parser.add_argument("--case", choices=CASES, action="append")
    parser.add_argument("--points", type=Path, help="the table of UNL-CPPD's plant 063-32")
    given, missed = parser.parse_args(), False
    if given.trials:
        trials = range(given.first, given.first + given.trials)
        print(f"{'':31}{'within 5 %':>10}{'median %':>9}{'worst %':>9}{'others':>8}{'CPU s':>9}")
        with tempfile.TemporaryDirectory() as folder:
            for case in given.case or CASES:
                for name in given.presets or POOLS:
                    missed |= recovery(name, case, trials, Path(folder)) and case == "named"
    if given.points:
        missed |= prediction(given.points)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
