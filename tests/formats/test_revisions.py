"""Edits to a preset, as the sidebar's fields and tables make them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon import LGrowError, load_preset
from lgrow_addon.engine.model.table_view import TableView
from lgrow_addon.engine.parameters.declarations import Number, Row
from lgrow_addon.formats.presets.edits import differing_keys
from lgrow_addon.formats.presets.revisions import restore_values, revise_preset

NAMES = ("medicago", "arabidopsis", "maize", "canola", "soybean-bragg", "apple-fuji")
PRESETS = [load_preset(name) for name in NAMES]
MEDICAGO = PRESETS[0]
NUMBERS = [
    (p, each) for p in PRESETS for each in p.species.declared.values() if type(each) is Number
]
TABLES = [
    (p, each) for p in PRESETS for each in p.species.declared.values() if isinstance(each, Row)
]


def view_of(preset, key):
    return TableView(preset, preset.species.declared[key])


@given(st.sampled_from(NUMBERS), st.floats(0, 1))
def test_a_reset_undoes_any_edit_with_its_title_and_source(chosen, share):
    preset, number = chosen
    value = min(number.low + share * (number.high - number.low), number.high)
    edited = revise_preset(preset, preset, {number.key: round(value) if number.whole else value})
    assert set(differing_keys(edited, preset)) <= {number.key}
    assert restore_values(edited, preset, [number.key]) == preset


def test_an_edited_plant_never_bears_the_references_name_or_source():
    edited = revise_preset(MEDICAGO, MEDICAGO, {"branch.angle": 20})
    assert edited.title == f"{MEDICAGO.title}, modified"
    assert edited.provenance["branch"].basis == "estimated"
    assert edited.provenance["leaf"] == MEDICAGO.provenance["leaf"]
    assert revise_preset(edited, MEDICAGO, {"branch.angle": 60}) == MEDICAGO


def test_a_plant_that_only_varies_more_is_called_modified_as_on_the_command_line():
    changes = {"branch.angle.cv": 0.2}
    assert (
        revise_preset(MEDICAGO, MEDICAGO, changes).title == load_preset("medicago", changes).title
    )


def test_a_title_of_the_users_own_outlasts_edits_and_resets():
    edited = revise_preset(
        revise_preset(MEDICAGO, MEDICAGO, {"title": "Mine"}), MEDICAGO, {"pod.length": 3}
    )
    assert edited.title == restore_values(edited, MEDICAGO, ["pod.length"]).title == "Mine"


@pytest.mark.parametrize("preset", PRESETS, ids=NAMES)
def test_writing_back_any_tables_cells_changes_none_of_them(preset):
    for parameter in (each for owner, each in TABLES if owner is preset):
        view = TableView(preset, parameter)
        before = {name: view.filled(name) for name in view.rows}
        changes = view.with_cells({(name, 0): row[0] for name, row in before.items()})
        after = TableView(revise_preset(preset, preset, changes), parameter)
        assert {name: after.filled(name) for name in after.rows} == before


def test_a_new_line_and_a_new_column_begin_as_what_served_in_their_place():
    view = view_of(MEDICAGO, "internode.length")
    longer = view_of(revise_preset(MEDICAGO, MEDICAGO, view.with_lines(1)), "internode.length")
    assert longer.lines[-2:] == ["8", "9+"]
    assert longer.filled("main")[-2:] == [20, 20]
    wider = revise_preset(MEDICAGO, MEDICAGO, view.with_row(view.next_name())).values[
        "internode.length"
    ]
    assert wider["m6"] == wider["m5"]


@pytest.mark.parametrize("name", ["main", "branch 7"])
def test_a_column_that_exists_or_is_no_axis_is_refused(name):
    with pytest.raises(LGrowError, match=name):
        view_of(MEDICAGO, "internode.length").with_row(name)
