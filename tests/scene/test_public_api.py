"""What has been released stays. tests/public-api.txt has a line for each thing a script may use.

Run this file to add the lines of what is new. None may be taken out.
"""

import argparse
import inspect
import json
import re
from pathlib import Path

import bpy
import pytest

import lgrow_addon
from lgrow_addon import rules, scene
from lgrow_addon.cli.arguments import _parser
from lgrow_addon.engine.analysis.measure import TABLES, columns_of
from lgrow_addon.formats.stored_presets import from_json, to_json
from lgrow_addon.species_registry import SPECIES

FROZEN = Path(__file__).parents[1] / "public-api.txt"
DOCS = Path(__file__).parents[2] / "docs"
PAGES = {lgrow_addon: "python.md", scene: "python.md", rules: "own-species.md"}


def call_of(module, name):
    """A name with the arguments that its page gives, or None if it is not for calling."""
    page = (DOCS / PAGES[module]).read_text(encoding="utf-8")
    assert re.search(rf"`@?{name}\b|^{name}\(", page, re.M), f"{name} is not in the docs"
    found = re.search(rf"(?:^\| `|`, `|^){name}\((.*?)\)(?:`|$)", page, re.M)
    return found and re.findall(r"(?:^|, )\*?(\w+)(?==|,|$)", re.sub(r"\(.*?\)", "", found[1]))


def python_facts():
    for module in PAGES:
        for name in module.__all__:
            yield f"{module.__name__}.{name}"
            if not (documented := call_of(module, name)):
                continue
            given = inspect.signature(getattr(module, name)).parameters.values()
            needed = [each.name for each in given if each.default is each.empty]
            yield f"{module.__name__}.{name} needs {' '.join(needed)}".rstrip()
            for place, each in enumerate(given):
                if each.name in documented:
                    at = "by name" if each.kind is each.KEYWORD_ONLY else f"at {place}"
                    yield f"{module.__name__}.{name} takes {each.name} {at}"
            assert set(documented) <= {each.name for each in given}, name


def command_facts():
    (commands,) = (a for a in _parser()._actions if isinstance(a, argparse._SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            yield from (f"lgrow {name} {flag}" for flag in action.option_strings if flag != "-h")
    for by in TABLES:
        for place, column in enumerate(columns_of(by, tree=True)):
            yield f"table {by} has {column} at {place}"


def operator_facts():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    for name, row in re.findall(r"^\| `lgrow\.(\w+)` \|(.*)", page, re.M):
        yield f"operator {name}"
        for each in getattr(bpy.ops.lgrow, name).get_rna_type().properties:
            if f"`{each.identifier}`" in row:
                yield f"operator {name} takes {each.identifier}"


def preset_facts():
    yield from (f"preset {name}" for name in lgrow_addon.preset_names())
    for name, species in SPECIES.items():
        yield from (f"species {name} has {key}" for key in species.declared)


def facts():
    return [*python_facts(), *command_facts(), *operator_facts(), *preset_facts()]


def test_all_that_was_released_is_still_there(addon):
    assert set(FROZEN.read_text(encoding="utf-8").splitlines()) - set(facts()) == set()


@pytest.mark.parametrize("name", lgrow_addon.preset_names())
def test_a_preset_that_was_stored_before_a_parameter_existed_still_opens(name):
    preset = lgrow_addon.load_preset(name)
    species, stored = preset.species, json.loads(to_json(preset))
    first = set(re.findall(rf"species {species.name} has (.*)", FROZEN.read_text(encoding="utf-8")))
    for key in (species.declared.keys() - first) | species.legacy_defaults.keys():
        group, value = key.split(".")
        del stored[group][value]
    assert from_json(json.dumps(stored), name).values == preset.values


if __name__ == "__main__":
    lgrow_addon.register()
    known = FROZEN.read_text(encoding="utf-8").splitlines() if FROZEN.exists() else []
    FROZEN.write_text("".join(f"{line}\n" for line in sorted({*known, *facts()})), "utf-8")
