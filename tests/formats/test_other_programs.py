"""MTG and RSML files as other programs write them. Expected values are worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rows import column, tip
from traced import SAMPLES, function, mtg_text, needs_samples, root, rows_of, rsml_text, saved

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.cli import main
from lgrow_addon.engine.animation.tracks import sample
from lgrow_addon.formats.saving import save_preset


@pytest.fixture(scope="module")
def rsml(tmp_path_factory):
    path = tmp_path_factory.mktemp("rsml") / "roots.rsml"
    return lambda *plants, **more: saved(path, rsml_text(*plants, **more))


@pytest.fixture(scope="module")
def mtg(tmp_path_factory):
    path = tmp_path_factory.mktemp("mtg") / "plant.mtg"
    return lambda *arguments: saved(path, mtg_text(*arguments))


def header(unit="", resolution="", software="", **units):
    defined = "".join(
        f"<property-definition><label>{name}</label><unit>{own}</unit></property-definition>"
        for name, own in units.items()
    )
    return (
        f"<unit>{unit}</unit><resolution>{resolution}</resolution><software>{software}</software>"
        f"<property-definitions>{defined}</property-definitions>"
    )


def straight(end, diameter=None, points=3, more=""):
    more += function("diameter", [diameter] * points) if diameter else ""
    return root(np.linspace(np.zeros(len(end)), end, points).tolist(), more=more)


def warnings_of(path, about, **settings):
    changes = {f"file.{key}": value for key, value in settings.items()}
    return [each for each in load_preset(path, changes).warnings if about in each]


RECORDED = "<properties><length>12</length></properties>"


@pytest.mark.parametrize(
    ("metadata", "plant", "length", "width", "setting"),
    [
        (header("cm", 40), straight((0, 0, -50), 0.1, 41), 500, 1, 10),
        (header("cm", 37.95, "CRootBox"), straight((0, 0, -30), 0.1), 300, 1, 10),
        (header("m", 0.0002), straight((0, 0, -500), 4), 100, 0.8, 0.2),
        (header("um", 50), straight((0, 2000), 8), 100, 0.4, 0.05),
        ("", straight((0, 0, -22), 0.06, 90), 220, 0.6, 10),
        ("", straight((0, 0, -0.3), 0.0005, 30), 300, 0.5, 1000),
        (header("pixel", 1, length="cm"), straight((0, 600), 4, more=RECORDED), 120, 0.8, 0.2),
    ],
)
def test_a_guessed_scale_is_told_with_its_size_and_setting(
    rsml, metadata, plant, length, width, setting
):
    (row,) = rows_of(path := rsml(plant, metadata=metadata))
    assert (row["length_mm"], row["width_mm"]) == pytest.approx((length, width))
    assert row["estimated"] == "scale"
    (warning,) = load_preset(path).warnings
    assert f"span {length} mm" in warning
    assert warning.endswith(f"--set file.mm_per_pixel={setting}")
    assert not warnings_of(path, "", mm_per_pixel=setting)


@pytest.mark.parametrize(
    ("metadata", "plant", "length", "width"),
    [
        (header("m", 0.0001, "HydroRoot"), straight((0, 0, -1500), 3), 150, 0.3),
        (header("cm", 1, diameter="mm"), straight((0, 0, -10), 2), 100, 2),
        (header("inch", 254, diameter="mm"), straight((0, 1000), 2), 100, 2),
        (header("inch", 254, "smartroot", diameter="cm"), straight((0, 1000), 2), 100, 0.2),
        (header("cm", 100), straight((0, 25), 4), 2.5, 0.4),  # a radicle, and no longer in pixels
        (header("cm", 1), straight((0, 0, -60), 4), 600, 40),  # a storage root
    ],
)
def test_what_a_file_or_its_program_tells_needs_no_warning(rsml, metadata, plant, length, width):
    (row,) = rows_of(path := rsml(plant, metadata=metadata))
    assert (row["length_mm"], row["width_mm"]) == pytest.approx((length, width))
    assert (row["estimated"], load_preset(path).warnings) == ("", ())


@settings(max_examples=40)
@given(st.floats(20, 1500), st.floats(0.1, 3), st.sampled_from([72, 300, 1200]), st.booleans())
def test_a_scan_by_the_standard_is_always_read_so(rsml, length, width, dpi, in_inches):
    per_mm = dpi / 25.4
    metadata = header("inch", dpi) if in_inches else header("cm", 10 * per_mm)
    plant = straight((0, length * per_mm), max(width * per_mm, 1))
    assert rows_of(rsml(plant, metadata=metadata))[0]["length_mm"] == pytest.approx(length)


@pytest.mark.parametrize(
    ("metadata", "plant", "width", "unit"),
    [
        (header("inch", 254, diameter="cm"), straight((0, 1000), 6), 0.6, "coordinates"),
        (header("inch", 254), straight((0, 1000), 0.05), 0.5, "cm"),
        (header("m", 1), straight((0, 0, -0.1), 0.4), 0.4, "mm"),
    ],
)
def test_diameters_that_no_root_could_have_are_in_another_unit(rsml, metadata, plant, width, unit):
    (row,) = rows_of(path := rsml(plant, metadata=metadata))
    assert (row["length_mm"], row["width_mm"]) == pytest.approx((100, width))
    assert row["estimated"] == "scale"
    (warning,) = warnings_of(path, f"--set file.diameter_unit={unit}")
    assert f"makes it {width} mm" in warning
    assert rows_of(path, diameter_unit=unit)[0]["width_mm"] == pytest.approx(width)
    assert not warnings_of(path, "diameter", diameter_unit=unit)


def test_a_radius_takes_its_own_unit(rsml):
    path = rsml(
        straight((0, 0, -10), more=function("radius", [1] * 3)), metadata=header("cm", radius="mm")
    )
    assert rows_of(path)[0]["width_mm"] == 2


def test_an_unlikely_size_is_kept_and_an_impossible_one_refused_with_the_setting(rsml):
    path = rsml(straight((0, 900)), metadata=header("m", 1))
    assert rows_of(path)[0]["length_mm"] == 900_000
    assert "span 900 m" in warnings_of(path, "file.mm_per_pixel")[0]
    with pytest.raises(LGrowError, match=r"over 1 km.*file\.mm_per_pixel"):
        load_preset(rsml(straight((0, 2000)), metadata=header("m", 1)))


@pytest.mark.parametrize("turn", [(0, 1, 2), (0, 2, 1), (2, 1, 0)])
@pytest.mark.parametrize("sign", [1, -1])
def test_up_is_judged_from_all_the_roots_and_not_from_a_stub(rsml, turn, sign):
    def line(*points):
        return (sign * np.array(points)[:, turn]).tolist()

    lateral = root(line((0, 0, -120), (30, 20, -160)))
    tap = root(line((0, 0, -20), (0, 0, -120), (0, 0, -220)), lateral)
    rows = rows_of(rsml(root(line((0, 0, -20), (0, 0, -10)), tap)))
    assert column(rows, "tip_z_mm") == pytest.approx([10, -200, -140])


def test_an_image_whose_roots_run_up_is_turned_with_a_warning(rsml):
    path = rsml(root([(5, 300), (9, 100)]))
    assert tip(rows_of(path)[0]) == pytest.approx([4, 0, -200])
    assert "reach 200 mm down" in warnings_of(path, "--set file.up=y")[0]
    assert rows_of(path, up="-y")[0]["tip_z_mm"] == pytest.approx(200)


def test_an_image_whose_roots_run_across_it_is_kept_with_a_warning(rsml):
    path = rsml(root([(0, 0), (200, 10)]))
    assert tip(rows_of(path)[0]) == pytest.approx([200, 0, -10])
    assert "away from -x" in warnings_of(path, "--set file.up=")[0]


@pytest.mark.parametrize(
    "empty",
    ["<root/>", '<root id="7"/>', "<root><geometry><polyline/></geometry><functions/></root>"],
)
def test_an_empty_root_is_no_organ(rsml, empty):
    lateral = root([(0, 50), (30, 90)], empty)
    path = rsml(empty + root([(0, 0), (0, 100)], empty, lateral), empty)
    assert column(rows_of(path), "length_mm").tolist() == [100, 50]
    assert bool(warnings_of(path, "left out")) == (empty != "<root/>")


def test_the_laterals_of_an_empty_root_are_kept(rsml):
    rows = rows_of(rsml(root([(0, 0), (0, 100)], root([], root([(0, 50), (30, 90)])))))
    assert [(row["length_mm"], row["parent"]) for row in rows] == [(100, None), (50, 1)]


def dated(folder, *lengths, ending="rsml", metadata=header("mm", 1)):  # noqa: B008
    for day, length in enumerate(lengths, 1):
        text = rsml_text(straight((0, length)) if length else "", metadata=metadata)
        saved(folder / f"p_day{day}.{ending}", "" if length is None else text)
    return folder


@pytest.mark.parametrize(
    ("lengths", "days", "expected", "left_out"),
    [
        ((0, 10, 25), [1, 2, 3], [0, 10, 25], 0),
        ((0, 0, 25), [1, 2, 3], [0, 0, 25], 0),
        ((10, 0, 30), [1, 2, 3], [10, 20, 30], 1),
        ((10, None, 30), [1, 2, 3], [10, 20, 30], 1),
        ((10, 25, 0), [1, 2], [10, 25], 1),
        ((10, 0, None), [1], [10], 2),
    ],
)
def test_a_series_is_read_though_a_date_is_empty(tmp_path, lengths, days, expected, left_out):
    plant = grow(load_preset(dated(tmp_path, *lengths)))
    rows = measure(plant, days, by="plant")
    assert column(rows, "root_length_mm") == pytest.approx(expected, abs=1e-3)
    assert len(warnings_of(tmp_path, "left out")) == left_out
    assert ["day" in row["estimated"] for row in rows].count(True) == (expected[1:2] == [20])
    assert np.isfinite(sample(plant).position).all()


def test_a_series_with_no_root_at_all_is_refused(tmp_path):
    with pytest.raises(LGrowError, match="none of its files has a root"):
        load_preset(dated(tmp_path, 0, None))


def test_all_dates_of_a_series_take_one_scale_and_one_vertical(tmp_path):
    early, late = straight((0, 3, 1)), straight((0, 0, -20), 0.1, 90)
    for day, plant in enumerate((early, late)):
        saved(tmp_path / f"day{day}.rsml", rsml_text(plant, metadata=header("cm", 40)))
    tips = [tip(rows_of(tmp_path, day)[0]) for day in (0, 1)]
    assert tips[0] - tips[1] == pytest.approx([0, 30, 210])


def test_each_date_of_a_series_keeps_its_own_resolution(tmp_path):
    saved(tmp_path / "day0.rsml", rsml_text(straight((0, 100)), metadata=header("mm", 10)))
    saved(tmp_path / "day1.rsml", rsml_text(straight((0, 25), points=9), metadata=header("mm", 1)))
    assert column(rows_of(tmp_path, [0, 1]), "length_mm") == pytest.approx([10, 25])


def test_a_row_that_begins_with_a_hash_is_a_comment_from_end_to_end(mtg):
    path = mtg(["/P1/A1/E1|30", "#\t+E9|500", "# no\t^<E8|70", "^<E2|20"], "length_mm")
    assert column(rows_of(path), "length_mm").tolist() == [30, 20]


def test_a_plant_without_parts_is_no_organ(mtg):
    rows = ["/Palm1|5|5|0", ".+Shoot1", ".^/E1|5|5|30", ".^<E2|5|5|50", ".+RootSystem1|5|5|-40"]
    path = mtg([*rows, "/Palm2"], "x_mm y_mm z_mm", "Palm1 Shoot2 RootSystem2 E3")
    found = [(row["kind"], row["parent"], row["length_mm"]) for row in rows_of(path)]
    assert found == [("internode", None, 30), ("internode", 1, 20), ("root", None, 40)]
    with pytest.raises(LGrowError, match="no organ is named"):
        load_preset(mtg(["/P1", "/P2"]))


def test_soil_is_no_organ_but_an_undivided_axis_is(mtg):
    rows = ["/Scene1", "./Soil1", "./Plant1/A1/E1", "..+A2", "./Plant2"]
    path = mtg(rows, "", "Scene1 Soil2 Plant2 A3 E4")
    assert column(rows_of(path), "label").tolist() == ["A1.E1", "Plant1.A2"]


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *[(name, "root") for name in ("Roots", "LateralRoot", "root_system", "ROOTSYSTEM")],
        *[(name, "internode") for name in ("Rootstock", "LeafScar", "FruitingBranch", "Axis")],
        ("Leaves", "blade"),
        ("FemaleFlower", "flower"),
    ],
)
def test_a_class_is_the_kind_that_its_name_ends_in(mtg, name, kind):
    assert rows_of(mtg(["/P1/E1", f".+{name}1"], "", f"P1 E2 {name}2"))[1]["kind"] == kind


@pytest.mark.parametrize(
    ("height", "trunk", "twig", "count", "unit", "diameter_unit"),
    [
        (8000, 250, 20, 2, "cm", "mm"),
        (14000, 400, 4, 40, "cm", "mm"),
        (15000, 400, 4, 40, "m", "cm"),
        (2800, 37, 4, 40, "mm", "0.1mm"),
        (900, 30, 4, 40, "mm", "0.1mm"),
        (1750, 20, 3, 40, "0.1mm", "0.01mm"),
        (800, 12, 3, 40, "mm", "mm"),
    ],
)
def test_stems_tell_the_unit_where_size_alone_would_mislead(
    mtg, height, trunk, twig, count, unit, diameter_unit
):
    mm = {"m": 1000, "cm": 10, "mm": 1, "0.1mm": 0.1, "0.01mm": 0.01}
    heights = np.linspace(0, height, count + 1)[1:] / mm[unit]
    widths = np.geomspace(trunk, twig, count) / mm[diameter_unit]
    rows = (
        f"^{'<' if i else '/'}E{i}|0|0|{z}|{width}"
        for i, (z, width) in enumerate(zip(heights, widths, strict=True))
    )
    path = mtg(["/P1/A1|0|0|0", *rows], "XX YY ZZ TopDia")
    assert rows_of(path, by="plant")[0]["height_mm"] == pytest.approx(height)
    (warning,) = load_preset(path).warnings
    assert f"is up to {trunk} mm thick" in warning
    assert warning.endswith(f"--set file.unit={unit} --set file.diameter_unit={diameter_unit}")


@pytest.mark.parametrize(("end", "up"), [("0|0|-900", "-z"), ("20|900|30", "y")])
def test_an_mtg_that_does_not_stand_up_earns_a_warning_that_rights_it(mtg, end, up):
    path = mtg(["/P1/A1|0|0|0", f"^/E1|{end}"], "x_mm y_mm z_mm")
    assert warnings_of(path, f"--set file.up={up}")
    assert rows_of(path, up=up)[0]["tip_z_mm"] == 900
    assert not warnings_of(path, "file.up", up=up)


@needs_samples
@pytest.mark.parametrize(
    ("name", "units"),
    [("agraf", "mm 0.1mm"), ("braeburn", "mm 0.1mm"), ("boutdenoylum2", "cm mm")],
)
def test_digitised_trees_are_read_in_their_authors_units(name, units):
    flags = "--set file.unit={} --set file.diameter_unit={}".format(*units.split())
    assert warnings_of(SAMPLES / "mtg" / f"{name}.mtg", flags)


STEM = mtg_text(["/P1/A1/E1|30", "^<E2|20"], "length_mm")
ROOTS = rsml_text(root([(0, 0), (0, 30)], root([(0, 10), (12, 26)])))


@pytest.mark.parametrize("name", ["a.txt", "a.xml", "a", "a.dat", "a.csv", "a.mtg", "a.rsml"])
@pytest.mark.parametrize("text", [STEM, f"# Orchard\n\n{STEM}", ROOTS, f"<!-- a -->\n{ROOTS}"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_tracing_is_told_by_what_it_holds(tmp_path, name, text, encoding):
    (tmp_path / name).write_text(text, encoding=encoding)
    assert column(rows_of(tmp_path / name), "length_mm").tolist() == [30, 20]


@pytest.mark.parametrize("ending", [".toml", ".csv", ".xlsx"])
@pytest.mark.parametrize("name", ["mine.txt", "mine.dat", "mine"])
def test_a_preset_is_told_by_what_it_holds(tmp_path, ending, name):
    preset = load_preset("maize", {"plant.days": 9})
    save_preset(preset, path := tmp_path / f"saved{ending}")
    assert load_preset(path.rename(tmp_path / name)).values == preset.values


def test_other_xml_is_refused_as_such(tmp_path):
    with pytest.raises(LGrowError, match="is XML, but not RSML"):
        load_preset(saved(tmp_path / "a.xml", "<?xml version='1.0'?><opf/>"))


def test_a_series_may_end_in_xml(tmp_path, capsys):
    paths = sorted(dated(tmp_path, 10, 25, ending="xml").iterdir())
    saved(tmp_path / "notes.txt", "Plate 1")
    assert rows_of(tmp_path) == rows_of(paths) == rows_of(tmp_path / "p_*.xml")
    assert main(["measure", *map(str, paths), "--by", "plant", "--day", "1"]) == 0
    assert ",10,1," in capsys.readouterr().out
