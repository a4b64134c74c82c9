"""A set's labels, held against pycocotools, Blender's picture, and plants that are grown again."""

from collections import defaultdict

import numpy as np
import pytest
from image_sets import layer, lifted, table
from mathutils.bvhtree import BVHTree
from plyfile import PlyData
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval

from lgrow_addon import Plot, grow, load_preset, measure
from lgrow_addon.engine.datasets.pinhole import about_vertical
from lgrow_addon.engine.plant.meshes import whole_mesh
from lgrow_addon.engine.plant.pose import pose
from lgrow_addon.scene import Dataset
from lgrow_addon.species_registry import SPECIES

pytestmark = pytest.mark.filterwarnings("ignore:__array__ implementation")  # of pycocotools
SETS = {
    "medicago": {"days": [18, 30], "whole": ["leaf"]},
    "arabidopsis": {"days": [22]},
    "maize": {"ages": (12, 27), "series": 2},
    "canola": {"days": [50], "whole": ["leaf", "flower"]},
    "soybean-bragg": {"days": [14]},
    "apple-fuji": {"days": [560], "changes": {"plant.days": 600}},
    "plot": {"days": [20], "plot": Plot(rows=2, plants_per_row=3, individuals=2)},
}
STRIDE = 1_000_000


@pytest.fixture(scope="module", params=SETS)
def made(request, tmp_path_factory):
    """A set's folder, and its annotations."""
    folder, settings = tmp_path_factory.mktemp("set"), SETS[request.param]
    name, count = request.param.replace("plot", "maize"), 2 * len(settings.get("days", "ab"))
    dataset = Dataset(name, size=(200, 160), look="flat", **settings)
    dataset.write(folder, count, yolo="segment", points=True)
    return folder, COCO(folder / "annotations.json")


def regrown(folder, image, row):
    preset = load_preset(folder / "presets" / f"{image['preset']}.toml")
    return grow(preset, int(row["seed"]))


def surfaces(folder, image):
    """All of an image's plants as one tree in millimetres, and the organ of each triangle."""
    points, triangles, owners = [], [], []
    for row in table(folder / "traits.csv"):
        if int(row["image_id"]) == image["id"]:
            skin = whole_mesh(plant := regrown(folder, image, row))
            organ = plant.frames.organ[skin.triangle_frames]
            showing = plant.organs.showing(np.array([image["day"]]))[organ, 0]
            own = pose(plant, image["day"]).place(skin.frame, skin.local)[..., 0]
            triangles.append(skin.triangles[showing] + sum(map(len, points)))
            turned = (about_vertical(float(row["turn_deg"])) @ own).T
            points.append(turned + np.array([row["x_mm"], row["y_mm"], 0], float))
            owners.append(plant.organs.id[organ[showing]] + STRIDE * (int(row["plant"]) - 1))
    tree = BVHTree.FromPolygons(np.vstack(points).tolist(), np.vstack(triangles).tolist())
    return tree, np.concatenate(owners)


def test_the_sets_here_cover_every_species():
    assert {name.partition("-")[0] for name in SETS} >= set(SPECIES)


@pytest.mark.parametrize("task", ["segm", "bbox", "keypoints"])
def test_pycocotools_scores_the_truth_against_itself_at_ap_1(made, task):
    truth = COCO(made[0] / "annotations.json")
    found = [
        a | {"score": 1} for a in truth.anns.values() if task != "keypoints" or a["num_keypoints"]
    ]
    scoring = COCOeval(truth, truth.loadRes(found), task)
    scoring.params.maxDets, scoring.params.kpt_oks_sigmas = [len(found)], np.full(2, 0.05)
    scoring.evaluate()
    scoring.accumulate()
    precision = scoring.eval["precision"][:, :, :, 0]
    assert precision[precision > -1].mean() == pytest.approx(1)


def test_every_mask_has_pixels_and_every_pixel_has_one_things_own_value(made):
    folder, coco = made
    for image in coco.imgs.values():
        organs, kinds = (layer(folder, image, key) for key in ("organ_mask", "kind_mask"))
        painted = np.zeros(organs.shape, int)
        for thing in coco.imgToAnns[image["id"]]:
            mask = coco.annToMask(thing).astype(bool)
            assert mask.sum() == thing["area"] > 0
            painted[mask] += thing["track_id"]
            if coco.cats[thing["category_id"]]["name"] in ("blade", "internode", "root"):
                assert set(kinds[mask]) == {thing["category_id"]}
        assert painted.any()
        assert np.array_equal(painted, organs)
        assert np.array_equal(kinds > 0, organs > 0)


def test_visible_keypoints_are_on_their_own_masks_and_near_their_places(made):
    _, coco = made
    misses = []
    for thing in coco.anns.values():
        image, mask = coco.imgs[thing["image_id"]], coco.annToMask(thing)
        for index, (x, y, state) in enumerate(np.reshape(thing["keypoints"], (2, 3))):
            if state == 2:
                assert mask[y, x]
                own = np.linalg.solve(
                    image["camera_to_world"], [*thing["keypoints_world"][index], 1]
                )
                misses.append(np.hypot(*((image["intrinsics"] @ own[:3] / own[2])[:2] - [x, y])))
    assert len(misses) > 3
    assert np.median(misses) < 2


def test_depth_projects_back_onto_the_engines_surfaces_and_onto_the_labelled_organ(made):
    folder, coco = made
    for image in list(coco.imgs.values())[-2:]:
        (tree, owners), mask = surfaces(folder, image), layer(folder, image, "organ_mask")
        points = 1000 * lifted(image, layer(folder, image, "depth"), mask > 0)
        rows = (r for r in table(folder / "organs.csv") if int(r["image_id"]) == image["id"])
        tracks = {int(r["id"]) + STRIDE * (int(r["plant"]) - 1): int(r["track_id"]) for r in rows}
        for point, label in zip(points.tolist(), mask[mask > 0], strict=True):
            near = tree.find_nearest_range(point, 0.02)  # millimetres
            assert label in {tracks.get(owners[hit[2]]) for hit in near}


def test_the_traits_are_those_that_measure_gives_for_the_stored_preset_and_seed(made):
    folder, coco = made
    row = table(folder / "traits.csv")[-1]
    image = coco.imgs[int(row["image_id"])]
    (expected,) = measure(regrown(folder, image, row), [image["day"]], by="plant")
    assert {key: float(row[key]) for key in expected} == pytest.approx(expected, abs=0.002)


def test_an_organ_keeps_its_id_from_day_to_day_and_from_view_to_view(made):
    _, coco = made
    seen = defaultdict(list)
    for thing in coco.anns.values():
        seen[thing["track_id"]].append((thing["code"], thing["category_id"], thing["leaf_number"]))
    assert max(map(len, seen.values())) == len(coco.imgs)
    assert all(len(set(each)) == 1 for each in seen.values())


def test_the_point_clouds_are_the_pixels_and_the_whole_surface_with_their_labels(made):
    folder, coco = made
    image = coco.imgs[0]
    mask, (tree, _) = layer(folder, image, "organ_mask"), surfaces(folder, image)
    seen, whole = (PlyData.read(folder / image[k])["vertex"] for k in ("points", "whole_points"))
    expected = lifted(image, layer(folder, image, "depth"), mask > 0)
    assert np.column_stack([seen[a] for a in "xyz"]) == pytest.approx(expected, abs=1e-5)
    assert np.array_equal(seen["organ"] + STRIDE * (seen["plant"].astype(int) - 1), mask[mask > 0])
    some = 1000 * np.column_stack([whole[a] for a in "xyz"])[::100]
    assert max(tree.find_nearest(point)[3] for point in some.tolist()) < 0.02


def test_yolo_has_a_line_for_each_annotation_that_spans_its_box(made):
    folder, coco = made
    lines = (folder / "labels" / "000001.txt").read_text().splitlines()
    for line, thing in zip(lines, coco.imgToAnns[1], strict=True):
        category, *numbers = map(float, line.split())
        corners = np.reshape(numbers, (-1, 2)) * [200, 160]
        assert category == thing["category_id"] - 1
        assert [*corners.min(0), *np.ptp(corners, axis=0)] == pytest.approx(thing["bbox"], abs=0.01)
    assert "./images/000001.png" in (folder / "train.txt").read_text().splitlines()
