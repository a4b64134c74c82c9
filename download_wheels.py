"""Download the wheels that blender_manifest.toml lists, which the extension's build needs."""

import re
import subprocess
import sys
from pathlib import Path

root = Path(__file__).resolve().parent
manifest = (root / "blender_manifest.toml").read_text(encoding="utf-8")
pins = [f"{name}=={version}" for name, version in re.findall(r"/wheels/(\w+)-([\d.]+)-", manifest)]
# They are for the oldest supported Blender's Python, whichever Python runs this. fontTools also
# has compiled wheels, which pip would prefer.
target = ["--python-version=3.11", "--platform=any"]
options = ["--no-deps", "--only-binary=:all:", *target, f"--dest={root / 'wheels'}"]
sys.exit(subprocess.call([sys.executable, "-m", "pip", "download", *options, *pins]))
