# Sourced by the checks of an installed LGrow. It leaves them in a temporary folder that has the
# tests and no LGrow, with $checkout naming the checkout.
set -euo pipefail
checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
# Compiling every installed module takes longer than compiling those that are imported.
export PIP_QUIET=1 PIP_COMPILE=0
unset PYTHONPATH

# All that the short set and the main job's tests import, beside LGrow's own dependencies.
readers=(hypothesis mutagen pillow pypdfium2 pytest scipy)
short_set=(--short tests/install/test_main_job.py)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r "$checkout"/{examples,pyproject.toml,tests} "$work"
cd "$work"
