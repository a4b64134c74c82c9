"""What has been released stays. tests/public-api.txt has a line for each thing a script may use.

Run this file to add the lines of what is new. None may be taken out.
"""

import argparse
import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import bpy
import pytest

import lgrow_addon
from lgrow_addon import rules, scene
from lgrow_addon.cli.arguments import _parser
from lgrow_addon.engine.analysis.measure import TABLES, columns_of
from lgrow_addon.engine.lsystem.derivation import Module
from lgrow_addon.engine.lsystem.markov import ZoneChain
from lgrow_addon.engine.parameters.declarations import RowValues, TableValues
from lgrow_addon.engine.plant.tables import Organs
from lgrow_addon.formats.stored_presets import from_json, to_json
from lgrow_addon.species_registry import SPECIES

FROZEN = Path(__file__).parents[1] / "public-api.txt"
FIRST = FROZEN.with_name("releases") / "4883fa5" / "parameters.txt"
DOCS = Path(__file__).parents[2] / "docs" / "reference"
TOPICS = (rules.measured, rules.roots, rules.signals, rules.trees)
PAGES = dict.fromkeys((lgrow_addon, scene), "python.md") | dict.fromkeys(
    (rules, *TOPICS), "rules.md"
)
# What the page of rules calls an object of each class, as in `here.day`.
OBJECTS = {
    "here": rules.Here,
    "module": Module,
    "rule": rules.rule(lambda here: (yield)),
    "species": rules.Species,
    "curve": rules.Curve,
    "boltzmann": rules.Boltzmann,
    "spline": rules.Spline,
    "shape": rules.Shape,
    "row": RowValues,
    "table": TableValues,
    "tables": rules.measured.Tables,
    "series": rules.measured.TimeSeries,
    "paths": rules.roots.RootPaths,
    "simulation": rules.signals.Simulation(lgrow_addon.grow(lgrow_addon.load_preset("maize"))),
    "organs": Organs,
    "chain": ZoneChain,
    "skeleton": rules.trees.Skeleton,
    "wood": rules.trees.Wood,
    "nodes": rules.trees.Nodes,
}


def page_of(module):
    return (DOCS / PAGES[module]).read_text(encoding="utf-8")


def argument_names(text):
    return re.findall(r"(?:^|, )\**(\w+)(?==|,|$)", re.sub(r"\(.*?\)", "", text))


def call_of(module, name):
    """A name with the arguments that its page gives, or None if it is not for calling."""
    page = page_of(module)
    assert re.search(rf"(?:`@?|import ){name}\b", page), f"{name} is not in the docs"
    found = re.search(rf"(?:^\| `|`, `){name}\((.*?)\)`", page, re.M)
    return found and argument_names(found[1])


def call_facts(title, function, documented):
    given = [
        each for each in inspect.signature(function).parameters.values() if each.name != "self"
    ]
    needed = [each.name for each in given if each.default is each.empty]
    yield f"{title} needs {' '.join(needed)}".rstrip()
    for place, each in enumerate(given):
        if each.name in documented:
            at = "by name" if each.kind is each.KEYWORD_ONLY else f"at {place}"
            yield f"{title} takes {each.name} {at}"
    assert set(documented) <= {each.name for each in given}, title


def member_facts():
    pattern = rf"`({'|'.join(OBJECTS)})\.(\w+)(?:\((.*?)\))?`"
    for word, name, arguments in re.findall(pattern, page_of(rules)):
        owner = OBJECTS[word]
        assert hasattr(owner, name) or name in owner.__annotations__, f"{word}.{name}"
        yield f"rules' {word} has {name}"
        if arguments and not re.search(r"\.", arguments):  # and not an example of a call
            yield from call_facts(
                f"rules' {word}.{name}", getattr(owner, name), argument_names(arguments)
            )


def extension_facts():
    for name in SPECIES:
        module = import_module(f"lgrow_addon.species.{name}")
        (row,) = re.findall(rf"^\| `{name}` \|(.*?)\|", page_of(rules), re.M)
        documented = dict(re.findall(r"`(\w+)\((.*?)\)`", row))
        assert {"SPECIES", *documented} == set(module.__all__)
        for rule, arguments in documented.items():
            taken = list(inspect.signature(getattr(module, rule).successor).parameters)[1:]
            assert taken == argument_names(arguments)
            yield f"{module.__name__}.{rule} fires with {' '.join(taken)}".rstrip()


def python_facts():
    for module in PAGES:
        for name in module.__all__:
            yield (title := f"{module.__name__}.{name}")
            if documented := call_of(module, name):
                yield from call_facts(title, getattr(module, name), documented)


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
    return [
        *python_facts(),
        *command_facts(),
        *operator_facts(),
        *member_facts(),
        *extension_facts(),
        *preset_facts(),
    ]


def test_all_that_was_released_is_still_there_and_all_that_is_public_is_listed(addon):
    assert set(FROZEN.read_text(encoding="utf-8").splitlines()) == set(facts())


@pytest.mark.parametrize("name", lgrow_addon.preset_names())
def test_a_preset_that_was_stored_before_a_parameter_existed_still_opens(name):
    preset = lgrow_addon.load_preset(name)
    species, stored = preset.species, json.loads(to_json(preset))
    first = set(re.findall(rf"species {species.name} has (.*)", FIRST.read_text(encoding="utf-8")))
    for key in (species.declared.keys() - first) | species.legacy_defaults.keys():
        group, value = key.split(".")
        del stored[group][value]
    assert from_json(json.dumps(stored), name).values == preset.values


if __name__ == "__main__":
    lgrow_addon.register()
    known = FROZEN.read_text(encoding="utf-8").splitlines() if FROZEN.exists() else []
    FROZEN.write_text("".join(f"{line}\n" for line in sorted({*known, *facts()})), "utf-8")
