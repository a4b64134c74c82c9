"""Rebuild the pictures of the docs, from a checkout with `pip install ".[blender,test]"`:

    python examples/pictures.py [NAME ...] [-o DIR] [--list]

A name such as sidebar.png may lack its ending, or be a pattern such as 'tutorial-*'.
Screenshots also need Xvfb, LibreOffice, and a Blender that is on the PATH or named by $BLENDER.
"""

import argparse
import os
import sys
import time
import traceback
from fnmatch import fnmatch
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(ROOT), str(ROOT / "examples")]

from recipes import charts, labelled, rendered, screenshots  # noqa: E402
from recipes.tools import MissingError  # noqa: E402

RECIPES = rendered.RECIPES | charts.RECIPES | labelled.RECIPES | screenshots.RECIPES


def make(name: str, folder: Path) -> bool:
    """Make one picture, say how it went, and return whether it did."""
    started = time.monotonic()
    try:
        RECIPES[name](folder / name)
    except MissingError as error:
        print(f"{name}: not made. It needs {error}.", file=sys.stderr)
    except ModuleNotFoundError as error:
        print(f"{name}: not made. It needs the Python package {error.name}.", file=sys.stderr)
    except Exception:
        print(f"{name}: not made.\n{traceback.format_exc()}", file=sys.stderr)
    else:
        print(f"{folder / name} ({time.monotonic() - started:.0f} s)", flush=True)
        return True
    return False


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__, allow_abbrev=False)
    parser.add_argument("names", nargs="*", metavar="NAME", help="(default: all)")
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "docs" / "images")
    parser.add_argument("--list", action="store_true", help="only print the names")
    arguments = parser.parse_args()
    names: list[str] = []
    for word in arguments.names or ["*"]:
        found = [name for name in RECIPES if fnmatch(name, word) or fnmatch(name, f"{word}.*")]
        if not found:
            parser.error(f"there is no picture named {word}. --list prints the names.")
        names += [name for name in found if name not in names]
    if arguments.list:
        print(*names, sep="\n")
        return 0
    arguments.output.mkdir(parents=True, exist_ok=True)
    failed = [name for name in names if not make(name, arguments.output.resolve())]
    if failed:
        print(f"Not made: {', '.join(failed)}", file=sys.stderr)
    return int(bool(failed))


if __name__ == "__main__":
    status = main()
    sys.stdout.flush()
    os._exit(status)  # bpy can hang as it closes
