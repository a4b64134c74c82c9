"""Print a species' parameters for its page: python -m docs.parameter_table SPECIES"""

import sys

from lgrow_addon import load_preset, preset_names

preset = load_preset(next(name for name in preset_names() if name.startswith(sys.argv[1])))
print("| Key | Meaning | Allowed | Basis |\n|---|---|---|---|")
for key, parameter in preset.species.declared.items():
    basis = preset.provenance[key.split(".")[0]].basis
    print(f"| `{key}` | {parameter.meaning} | {parameter.allowed()} | {basis} |")
