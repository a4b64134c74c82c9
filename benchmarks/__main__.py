"""The peers, scaling, commands, bakes and playback in one run: python -m benchmarks [PART ...]

Each part has a process of its own. Exits with 1 if any figure misses its target.
"""

import subprocess
import sys

BAKED = ("medicago", "maize", "canola", "arabidopsis", "soybean-bragg", "soybean-nts1116-aon")
PARTS = {
    "peers": [()],
    "scaling": [()],
    "commands": [()],
    "bake": [*zip(BAKED), ("apple-fuji", "0"), ("apple-fuji", "2")],
    "plot": [()],
    "edit": [()],
    "sweep": [()],
}


def main(*parts: str) -> int:
    if unknown := set(parts) - set(PARTS):
        sys.exit(f"there is no part {unknown.pop()}. Choose from: {', '.join(PARTS)}.")
    failed = [
        " ".join((part, *arguments))
        for part in parts or PARTS
        for arguments in PARTS[part]
        if subprocess.run([sys.executable, "-m", f"benchmarks.{part}", *arguments]).returncode
    ]
    print(f"Missed or failed: {', '.join(failed)}" if failed else "Every target was met.")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
