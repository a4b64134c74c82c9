"""Imports run one way, and no folder is crowded."""

import ast
from collections import Counter, defaultdict
from graphlib import TopologicalSorter

import pytest
from import_graph import MODULES, PACKAGE, imports

from lgrow_addon import rules
from lgrow_addon.species_registry import SPECIES

# In each package, a part imports only from the parts that are listed before it.
ORDERS = {
    "lgrow_addon": (
        "version blender engine rules species species_registry formats workflows scene charting "
        "cli operators panels registration __main__"
    ),
    "lgrow_addon.engine": (
        "base growth shapes parameters plant lsystem trees signals digitised model analysis "
        "display animation fitting datasets"
    ),
    "lgrow_addon.formats": (
        "constants disk detection text spreadsheets images presets metadata templates vlab mtg "
        "rsml digitised stored_presets user_species observations meshes datasets figures "
        "structures web exports saving loading film_file"
    ),
    "lgrow_addon.scene": "blender plant appearance photos views build export rendering datasets",
}
ABOVE_BLENDER = {"scene", "cli", "operators", "panels", "registration"}


def part_of(module, package):
    inside = module.startswith(f"{package}.")
    return module.removeprefix(f"{package}.").partition(".")[0] if inside else None


@pytest.mark.parametrize("package", ORDERS)
def test_imports_run_one_way(package):
    order = ORDERS[package].split()
    assert {part_of(module, package) for module in MODULES} - {None} == set(order)
    upward = [
        (module, target)
        for module, targets in imports().items()
        for target in targets
        if (part := part_of(module, package)) and (other := part_of(target, package))
        if order.index(other) > order.index(part)
    ]
    assert upward == []


def test_no_import_leads_back_to_its_module_even_from_inside_a_function():
    ours = {module: targets & MODULES.keys() for module, targets in imports().items()}
    assert set(TopologicalSorter(ours).static_order()) == set(MODULES)  # or it raises CycleError


def test_only_scene_and_what_stands_above_it_import_blender():
    importers = {
        part_of(module, "lgrow_addon")
        for module, targets in imports().items()
        if {target.partition(".")[0] for target in targets} & {"bpy", "mathutils"}
    }
    assert "scene" in importers
    assert importers <= ABOVE_BLENDER


def test_the_extension_imports_itself_relatively():
    for module, path in MODULES.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom) and not getattr(node, "level", 0):
                assert "lgrow_addon" not in ast.unparse(node), module


@pytest.mark.parametrize("name", SPECIES)
def test_a_shipped_species_uses_nothing_of_lgrow_but_the_public_rules(name):
    own = f"lgrow_addon.species.{name}"
    topics = {topic: getattr(rules, topic) for topic in ("measured", "roots", "signals", "trees")}
    public = {"lg": rules, "rules": rules, **topics}
    used = defaultdict(set)
    for module in (each for each in MODULES if each.startswith(own)):
        ours = {target for target in imports()[module] if target.startswith("lgrow_addon")}
        outside = {target for target in ours if not target.startswith(own)}
        assert outside <= {"lgrow_addon.rules", *(f"lgrow_addon.rules.{t}" for t in topics)}
        tree = ast.parse(MODULES[module].read_text(encoding="utf-8"))
        imported = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
        modules = {alias.asname or alias.name for node in imported for alias in node.names}
        for node in imported:
            if (node.module or "").startswith("rules"):
                used[node.module.rpartition(".")[2]] |= {alias.name for alias in node.names}
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute):
                assert not node.attr.startswith("_"), (module, node.attr)
                if getattr(node.value, "id", "") in modules & public.keys():
                    used[node.value.id].add(node.attr)
    assert used["lg"]
    for source, names in used.items():
        assert names <= set(public[source].__all__)


def test_no_folder_has_more_than_20_source_files():
    counts = Counter(path.parent.relative_to(PACKAGE) for path in MODULES.values())
    assert max(counts.values()) <= 20, counts.most_common(1)
