"""A species' own kinds of organ keep their names, and are treated by their roles."""

import numpy as np
import pytest
from own_species import GRASS, no_species_left  # noqa: F401
from plyfile import PlyData

from lgrow_addon import LGrowError, add_species, export_plant, fit, grow, load_preset, measure
from lgrow_addon import rules as lg
from lgrow_addon.engine.base.organ_kinds import ROLES, kind_numbers
from lgrow_addon.engine.datasets.instances import instances_of
from lgrow_addon.engine.display.follow_target import find_target
from lgrow_addon.engine.display.labels import plant_labels

COUNTS = ("leaves", "flowers", "fruits", "nodules", "metamers", "root_length_mm")
COUNTED = {
    "blade": "leaves",
    "flower": "flowers",
    "pod": "fruits",
    "fruit": "fruits",
    "nodule": "nodules",
    "internode": "metamers",
    "root": "root_length_mm",
}


@pytest.fixture
def grass():
    return load_preset(add_species(GRASS), {"plant.days": 70, "tiller.count": 0})


@pytest.mark.parametrize("role", ROLES)
def test_a_role_decides_which_total_an_organ_adds_to(role):
    @lg.rule
    def one(here):
        yield lg.Organ("pedicel", "m1", "#508030"), lg.tube(5, 1)
        yield lg.Organ("mine", "m1", "#508030", rank=1), lg.tube(1, 1)

    plant = grow(load_preset(add_species(lg.Species("one", one(), kinds=[lg.Kind("mine", role)]))))
    (row,) = measure(plant, by="plant")
    assert {name: row[name] for name in COUNTS} == {n: int(n == COUNTED.get(role)) for n in COUNTS}
    assert [each["kind"] for each in measure(plant)] == ["pedicel", "mine"]


def test_spikelets_are_labelled_as_flowers_are_and_a_sheath_can_be_followed(grass):
    plant = grow(grass)
    counts = [len(plant_labels(plant, which, stages=False)) for which in ("leaves", "all")]
    assert counts == [8, 8 + 18]
    assert set(plant.organs.kind[find_target(plant, "m3:sheath", "grass").organs]) == {"sheath"}


def test_a_ply_numbers_own_kinds_after_the_standard_ones_and_leaves_out_hidden_ones(
    grass, tmp_path
):
    export_plant(grass, path := tmp_path / "grass.ply", hide=["awn"])
    ply = PlyData.read(path)
    (key,) = (line for line in ply.comments if line.startswith("kind "))
    assert key.endswith("15=nodule 16=apex 18=sheath 19=rachis 20=spikelet 21=awn")
    assert set(np.unique(ply["vertex"]["kind"])) == {1, 5, 16, 18, 19, 20}
    with pytest.raises(LGrowError, match="no kind of organ named 'awn'"):
        export_plant(load_preset("maize"), path, hide=["awn"])


def test_an_mtg_has_the_same_totals_and_labels_each_organ_with_its_own_kind(grass, tmp_path):
    export_plant(grass, path := tmp_path / "grass.mtg")
    read = grow(load_preset(path))
    (ours,), (theirs,) = measure(grow(grass), by="plant"), measure(read, by="plant")
    assert [theirs[name] for name in COUNTS] == [ours[name] for name in COUNTS]
    labelled = {(row["kind"], row["label"]) for row in measure(read) if row["kind"] == "petiole"}
    assert labelled == {("petiole", "sheath")}


@pytest.mark.parametrize(
    "layout", ["day,kind,code,length_mm\n{},sheaths,{},{}", "day,code,sheath_length_mm\n{},{},{}"]
)
def test_a_fit_reads_an_own_kind_from_a_lab_sheet(grass, tmp_path, layout):
    header, row = layout.split("\n")
    rows = [
        row.format(day, f"m{n}", mm) for day in (40, 50) for n, mm in ((1, 39), (2, 58.5), (3, 78))
    ]
    (data := tmp_path / "data.csv").write_text("\n".join([header, *rows]))
    found = fit(grass, data, keys=["leaf.sheath"]).preset.values["leaf.sheath"]
    assert found[1:4] == pytest.approx((39, 58.5, 78), rel=0.02)


def test_a_whole_flower_takes_in_its_awns_and_a_whole_leaf_its_sheath(grass):
    organs = grow(grass).organs
    categories = kind_numbers(grass.species.kinds) | {"leaf": 17}
    heads = organs.kind[instances_of(organs, ("leaf", "flower"), categories).head]
    joined = set(zip(organs.kind, heads, strict=True))
    assert {pair for pair in joined if pair[0] != pair[1]} == {
        ("awn", "spikelet"),
        ("blade", "sheath"),
    }
