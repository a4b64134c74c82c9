"""Films beside those of the first release: python -m benchmarks.films [FILM ...]

Needs git, and Linux or macOS. Exits with 1 if a figure misses its target.
"""

import io
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

from .timing import Figure, report

ROOT, RELEASE = Path(__file__).parents[1], "4883fa5"
NEWER_OPTIONS = r" --camera \S+"  # which the release is run without


def readme_film() -> str:
    found = re.search(r"lgrow render (.+?) -o ", (ROOT / "README.md").read_text(encoding="utf-8"))
    if not found:
        sys.exit("README.md has no command like `lgrow render ... -o out`.")
    return found[1]


def films() -> dict[str, tuple[str, float | None]]:
    """What follows `lgrow render`, and how many times as fast it must be."""
    return {
        "readme": (readme_film(), 5),
        "canola": ("canola --view side", None),
        "tree": ("apple-fuji --seed 3 --view side --size 640x640 --frames-per-day 0.1", None),
        "photo": ("maize --look photo --size 1280x720 --frames-per-day 0.3", 2),
    }


def unpack_release(folder: Path) -> None:
    try:
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            f"git cannot find the release, commit {RELEASE}. Run this in a clone with its whole "
            "history, which `git fetch --unshallow` gives."
        )
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)
        files.extractall(folder)


def seconds(checkout: Path, words: str) -> tuple[float, float]:
    """The wall-clock and processor time of a whole command, from start-up to exit."""
    with tempfile.TemporaryDirectory() as out:
        command = [sys.executable, "-m", "lgrow_addon", "render", *words.split(), "-o", out]
        start, before = time.perf_counter(), os.times()
        run = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
        wall, after = time.perf_counter() - start, os.times()
    if run.returncode:
        sys.exit(f"lgrow render {words} failed in {checkout}:\n{run.stderr}")
    used = after.children_user + after.children_system
    return wall, used - before.children_user - before.children_system


def compare(release: Path, words: str, least: float | None) -> int:
    then, now = seconds(release, re.sub(NEWER_OPTIONS, "", words)), seconds(ROOT, words)
    return report(
        f"lgrow render {words}",
        Figure(RELEASE, then[0], "s"),
        Figure("now", now[0], "s"),
        Figure("ratio", then[0] / now[0], "times", least=least),
        Figure("ratio of processor time", then[1] / now[1], "times"),
    )


def main(*names: str) -> int:
    known = films()
    if unknown := set(names) - set(known):
        sys.exit(f"there is no film {unknown.pop()}. Choose from: {', '.join(known)}.")
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(release := Path(folder))
        for checkout in (release, ROOT):  # fills the caches of bytecode and shaders
            seconds(checkout, "maize --size 64x64 --frames-per-day 0.1")
        return max([compare(release, *known[name]) for name in names or known])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
