"""The Khronos Group's glTF validator, from the npm package gltf-validator."""

import json
import os
import shutil
import struct
import subprocess
from functools import cache

import pytest

_SCRIPT = """
const bytes = new Uint8Array(require("fs").readFileSync(process.argv[1]));
require("gltf-validator").validateBytes(bytes).then(report => console.log(JSON.stringify(report)));
"""


@cache
def _installed():
    probe = ["node", "-e", "require.resolve('gltf-validator')"]
    return shutil.which("node") and subprocess.run(probe, capture_output=True).returncode == 0


def complaints(path):
    """Its errors and warnings. Node finds the package in node_modules, or by $NODE_PATH."""
    if not _installed():
        stop = pytest.fail if os.environ.get("LGROW_REQUIRE_VALIDATOR") else pytest.skip
        stop("needs Node.js, and `npm install --no-save gltf-validator`")
    run = subprocess.run(["node", "-e", _SCRIPT, path], capture_output=True, check=True)
    return [each for each in json.loads(run.stdout)["issues"]["messages"] if each["severity"] < 2]


def document(path):
    """The JSON of a .glb file."""
    data = path.read_bytes()
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
