"""What the benchmarks share."""

import gc
import sys
import time
from collections.abc import Callable
from typing import NamedTuple


class Figure(NamedTuple):
    what: str
    value: float
    unit: str
    most: float | None = None
    least: float | None = None


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def forget() -> None:
    """Empty the engine's caches, so that no run gains from the one before.

    Those without a bound stay. They hold constants, such as the unit circle.
    """
    for name, module in sys.modules.items():
        if name.startswith(("lgrow_addon.engine", "lgrow_addon.rules", "lgrow_addon.species")):
            for each in vars(module).values():
                if hasattr(each, "cache_clear") and each.cache_info().maxsize:
                    each.cache_clear()
    gc.collect()


def report(title: str, *figures: Figure) -> int:
    """Print the figures, and return 1 if any misses its target."""
    print(
        title + (f", Blender {bpy.app.version_string}" if (bpy := sys.modules.get("bpy")) else "")
    )
    missed = False
    for what, value, unit, most, least in figures:
        miss = (most is not None and value > most) or (least is not None and value < least)
        target = f"at most {most:,g}" if most else f"at least {least:,g}" if least else ""
        number = f"{value:,}" if isinstance(value, int) else f"{value:,.1f}"
        print(f"  {what:38}{number:>10} {unit:14}{target}{'   MISSED' * miss}".rstrip(), flush=True)
        missed |= miss
    return int(missed)
