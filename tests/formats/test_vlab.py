"""L-studio and vlab files keep their shapes, as SciPy draws them."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import BPoly, BSpline
from scipy.spatial import KDTree

from lgrow_addon import LGrowError, grow, load_preset, measure
from lgrow_addon.engine.base.splines import trace
from lgrow_addon.formats.presets.edits import with_changes
from lgrow_addon.formats.vlab.importing import changes_for, changes_from, read_vlab, suits

SAMPLES = sorted((Path(__file__).parents[3] / "shared" / "data" / "vlab").glob("*"))
MAIZE = load_preset("maize", {"plant.days": 9})
MEDICAGO = load_preset("medicago", {"plant.days": 9})
MIRROR = np.array([1, -1, 1])
RISE = [(0, 0), (0.2, 0), (0.5, 0.9), (0.7, 1), (1, 1)]
ARCH = [(-3, 0, 2), (-2, 1, 1), (0, -1, 3), (2, 1.5, 1), (3, 0, 1)]


def function(name="rise", points=RISE):
    lines = "".join(f"{x} {y}\n" for x, y in points)
    return f"fver 1 1\nname: {name}\nsamples: 5\nflip: off\npoints: {len(points)}\n{lines}"


def contour(kind, points=ARCH):
    lines = "".join(f"{x} {y} 0 {times}\n" for x, y, times in points)
    return f"cver 1 3\nname: arch\npoints: {len(points)} 8\ntype: {kind}\nsamples: 8\n{lines}"


def timeline(name, curve, start=2):
    marked = f"timelineFunceditFileStart:\n{curve}timelineFunceditFileEnd:\n"
    head = f"start: {start}\nend: 12\nname: {name}\nstartLabel: \nendLabel: \n"
    return head + ("" if curve is None else marked)


def surface(patches):
    """Patches of heading, left and up, laid along Y with Z up, and away from the origin."""
    text = "0 1 0 1 0 1\nCONTACT POINT X: 5 Y: 6 Z: 7\nEND POINT X: 0 Y: 0 Z: 0\n"
    text += "HEADING X: 0 Y: 1 Z: 0\nUP X: 0 Y: 0 Z: 1\nSIZE: 2\n"
    for patch in np.array(patches)[..., [1, 0, 2]] + (5, 6, 7):
        text += "one\nTOP COLOR: 0 DIFFUSE: 0\nAL: ~ A: ~ AR: ~\nL: ~ R: ~\nBL: ~ B: ~ BR: ~\n"
        text += "".join(" ".join(f"{each:.8f}" for each in row.flat) + "\n" for row in patch)
    return text


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("vlab") / "drawn.txt"

    def save(text, encoding="utf-8"):
        path.write_text(text, encoding=encoding)
        return path

    return save


def imported(path, preset, key):
    return with_changes(preset, changes_from(str(path), preset, key), "test").values


def spline(control, *, clamped):
    spans = len(control) - 3
    knots = np.arange(-3, spans + 4.0)
    curve = BSpline(knots.clip(0, spans) if clamped else knots, np.array(control, float), 3)
    return curve(np.linspace(0, spans, 128 * spans + 1))


def hausdorff(first, second):
    """The Hausdorff distance, as a share of the second's size."""
    gaps = KDTree(first).query(second)[0].max(), KDTree(second).query(first)[0].max()
    return max(gaps) / np.ptp(second, axis=0).max()


def cloud(patches):
    t = np.linspace(0, 1, 90)
    along = BPoly(np.moveaxis(np.array(patches), 1, 0)[:, None], [0, 1])(t)
    return BPoly(np.moveaxis(along, 2, 0)[:, None], [0, 1])(t).reshape(-1, 3)


@given(st.lists(st.floats(0.1, 2), min_size=4, max_size=12))
@settings(max_examples=15)
def test_a_function_is_laid_over_the_parameters_span(saved, ys):
    points = list(zip(np.linspace(0, 1, len(ys)).tolist(), ys, strict=True))
    x, y = spline(points, clamped=True).T
    mine = imported(saved(function(points=points)), MAIZE, "leaf.length_by_leaf")
    assert mine["leaf.length_by_leaf"].over(1 + 29 * x) == pytest.approx(y, abs=1e-6)


def test_a_point_beyond_a_limit_is_split_up_and_a_curve_beyond_it_refused(saved):
    dip = [(0, 1), (0.3, -0.2), (0.6, 0.8), (1, 1)]
    x, y = spline(dip, clamped=True).T
    mine = imported(saved(function(points=dip)), MAIZE, "leaf.growth")["leaf.growth"]
    assert mine.over(x) == pytest.approx(y, abs=1e-4)
    (item,) = read_vlab(saved(function(points=[(0, -1), *dip[1:]])))
    assert suits(item, MAIZE.species.declared["leaf.bend_along"])
    assert not suits(item, MAIZE.species.declared["leaf.growth"])
    with pytest.raises(LGrowError, match=r"line 1: .* runs from -1 to 1"):
        changes_for(item, MAIZE, "leaf.growth")


def test_the_old_form_multiplicities_and_windows_files_are_read(saved):
    text = "range: 0.0 2.0\r\npoints: 3\r\n\r\n0 0 2\r\n1 0,5\r\n2 1 1\r\n"
    (item,) = read_vlab(saved(text, "utf-16"))
    assert (item.name, item.control.tolist()) == ("drawn", [[0, 0], [0, 0], [0.5, 0.5], [1, 1]])
    assert read_vlab(saved(function("Größe"), "cp1252"))[0].name == "Größe"


def test_a_timeline_sets_its_start_and_its_days(saved):
    item = "start: {}\nend: 9.5\nname: {}\ncolor: 1,2,3\nstartLabel:\ntimelineFunceditFileStart:\n"
    item += function() + "timelineFunceditFileEnd:\n"
    path = saved("timeEdit 1 2\nitems: 2\n" + item.format(0, "STEM") + item.format(2, "LEAF"))
    mine = imported(f"{path}:leaf", MAIZE, "leaf.growth")
    assert mine["leaf.growth"] == tuple(RISE)
    assert (mine["leaf.growth_start"], mine["leaf.growth_days"]) == (2, 7.5)
    with pytest.raises(LGrowError, match="Choose from: STEM, LEAF"):
        imported(path, MAIZE, "leaf.growth")
    with pytest.raises(LGrowError, match="Did you mean STEM"):
        imported(f"{path}:STEN", MAIZE, "leaf.growth")


def test_a_large_gallery_is_not_listed_in_full(saved):
    path = saved("funcgalleryver 1 1\nitems: 40\n" + "".join(function(f"f{n}") for n in range(40)))
    with pytest.raises(LGrowError, match=r"f29 and 10 more\.$"):
        imported(path, MAIZE, "leaf.growth")


@pytest.mark.parametrize(
    ("kind", "wrapped", "clamped", "most"),
    [("or", 0, False, 1e-5), ("oe", 0, True, 1e-9), ("cr", 3, False, 1e-9), ("ce", 1, True, 0.02)],
)
def test_each_type_of_contour_keeps_its_shape(saved, kind, wrapped, clamped, most):
    control = [(x, y) for x, y, times in ARCH for _ in range(times)]
    key = "shape.sheath" if wrapped else "shape.blade"
    mine = trace(np.array(imported(saved(contour(kind)), MAIZE, key)[key]), closed=bool(wrapped))
    assert hausdorff(mine, spline(control + control[:wrapped], clamped=clamped)) < most


@pytest.mark.parametrize(
    "text",
    [
        "3 2 closed\n0 0\n1 0\n0 1",
        "cver 1 1\nname: a\npoints: 3 3\n0 0 0 1\n1 0 0 1\n0 1 0 1\ntype: closed",
        "contourgalleryver 1 1\nitems: 1\n" + contour("cr", [(0, 0, 1), (1, 0, 1), (0, 1, 1)]),
    ],
)
def test_each_version_of_a_contour_is_read(saved, text):
    (item,) = read_vlab(saved(text))
    assert (item.closed, item.control.tolist()) == (True, [[0, 0], [1, 0], [0, 1]])


def whole_leaf():
    """One patch, 1 long, which is cupped and widest below its middle."""
    widths, cups = (0.05, 0.5, 0.3, 0), (0, 0.2, 0.1, 0)
    return np.array(
        [
            [(row / 3, side * widths[row], abs(side) * cups[row]) for side in (1, 0.3, -0.3, -1)]
            for row in range(4)
        ]
    )


def cut(patches, axis, at=0.5):
    """Each patch as two, found by interpolating its own points."""
    t = np.linspace(0, 1, 4)
    basis = BPoly(np.eye(4)[:, None], [0, 1])
    parts = [np.linalg.solve(basis(t), basis(part)) for part in (t * at, at + t * (1 - at))]
    form = "ai,ijc->ajc" if axis == 0 else "aj,ijc->iac"
    return [np.einsum(form, weights, patch) for patch in patches for weights in parts]


LAYOUTS = {
    "one patch": [whole_leaf()],
    "from the tip, across": [whole_leaf()[::-1].swapaxes(0, 1)],
    "mirrored halves": cut([whole_leaf()], 1),
    "the right half alone": cut([whole_leaf()], 1)[1:],
    "base and tip": cut([whole_leaf()], 0, 0.3)[::-1],
    "four columns": cut(cut(cut([whole_leaf()], 1), 1), 0),
    "sixteen rows": cut(cut(cut(cut([whole_leaf()], 0), 0), 0), 0),
    "no net": [*cut(cut([whole_leaf()], 0)[:1], 1, 0.3), cut([whole_leaf()], 0)[1]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_surface_becomes_half_of_the_same_leaf(saved, layout):
    half = imported(saved(surface(LAYOUTS[layout])), MEDICAGO, "shape.terminal")["shape.terminal"]
    points = cloud(half)
    assert points[:, 1].min() > -1e-6
    most = 0.03 if layout == "no net" else 0.01
    assert hausdorff(np.vstack([points, points * MIRROR]), cloud([whole_leaf()])) < most


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1: .* the end of the file"),
        (function().replace("0.5 0.9", "0.5 high"), "line 8: a point should stand here"),
        (function().replace("points: 5", "points: 4"), "line 10: there is more"),
        (function().replace("0.5 0.9", "0.1 0.9"), "x does not rise"),
        (function().replace("fver 1", "fver 2"), "only version 1"),
        ("funcgalleryver 1 1\nitems: 2\n" + function(), "points: 4. is missing"),
        (contour("spiral"), "line 4: type 'spiral' is unknown"),
        (contour("or", [(0, 0, 1e6)]), "multiplicity"),
        (contour("or"), "does not suit leaf.growth: that takes a function or a timeline"),
        (surface([whole_leaf()]).replace("UP X: 0 Y: 0 Z: 1", "UP X: 0 Y: 1 Z: 0"), "different"),
    ],
)
def test_a_bad_file_is_named(saved, text, cause):
    with pytest.raises(LGrowError, match=cause):
        imported(saved(text), MAIZE, "leaf.growth")


@given(
    st.sampled_from(
        [
            (function(), MAIZE, "leaf.growth"),
            (contour("or"), MAIZE, "shape.blade"),
            (contour("ce"), MAIZE, "shape.sheath"),
            (surface(LAYOUTS["mirrored halves"]), MEDICAGO, "shape.terminal"),
        ]
    ),
    st.lists(st.tuples(st.integers(0, 200), st.sampled_from(["", "0", "-3", "1e6", "x", "\n"]))),
)
@settings(max_examples=20)
def test_any_damage_gives_a_shape_or_names_the_file(saved, case, slips):
    text, preset, key = case
    words = re.split(r"(\s)", text)
    for at, word in slips[:3]:
        words[2 * at % (len(words) + 1)] = word
    try:
        outcome = imported(saved("".join(words)), preset, key)[key]
    except LGrowError as error:
        outcome = str(error)
    assert "drawn.txt" in outcome if isinstance(outcome, str) else np.isfinite(outcome).all()


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.name)
def test_each_item_of_a_real_file_goes_into_a_plant_that_grows(path):
    keys = ["leaf.growth", "leaf.bend_along", "shape.blade"]
    homes = [*((MAIZE, key) for key in keys), (MEDICAGO, "shape.unifoliate")]
    for item in read_vlab(path):
        preset, key = next(each for each in homes if suits(item, each[0].species.declared[each[1]]))
        mine = with_changes(preset, changes_for(item, preset, key), "test")
        assert mine.values[key] != preset.values[key]
        assert np.isfinite(measure(grow(mine), by="plant")[0]["leaf_area_mm2"])


@pytest.mark.parametrize("curve", ["", None, function(points=[])])
@pytest.mark.parametrize("order", [1, -1])
def test_a_timeline_is_read_beside_one_that_has_no_curve(saved, curve, order):
    items = [timeline("PLAIN", curve, start=1), timeline("RISE", function())][::order]
    path = saved("timeEdit 1 2\nitems: 2\n" + "".join(items))
    for source in (f"{path}:RISE", path):
        values = imported(source, MAIZE, "leaf.growth")
        assert (values["leaf.growth_start"], values["leaf.growth_days"]) == (2, 10)
    with pytest.raises(LGrowError, match=r"line \d+: the timeline PLAIN .* has no curve"):
        imported(f"{path}:PLAIN", MAIZE, "leaf.growth")


def test_a_gallery_is_read_though_a_member_has_no_points(saved):
    alone = imported(saved(function()), MAIZE, "leaf.growth")
    functions = saved(f"funcgalleryver 1 1\nitems: 2\n{function('blank', [])}{function()}")
    assert imported(functions, MAIZE, "leaf.growth") == alone
    contours = saved(f"contourgalleryver 1 1\nitems: 2\n{contour('or', [])}{contour('or')}")
    assert [len(item.control) for item in read_vlab(contours)] == [0, 8]
