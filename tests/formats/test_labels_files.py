"""Masks, depth and YOLO labels, read back by the libraries that users read them with."""

import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.path import Path as Outline
from PIL import Image
from pycocotools import mask as coco

from lgrow_addon.formats.datasets import rle, yolo
from lgrow_addon.formats.images.tiff import to_tiff

SHAPES = st.tuples(st.integers(1, 24), st.integers(1, 24))
MASKS = arrays(np.int32, SHAPES, elements=st.sampled_from([0, 1, 7, 999_000_001]))


def agrees_with_pycocotools(mask):
    values, (counts, areas, boxes) = np.unique(mask[mask > 0]), rle.encode(mask)
    for value, text, area, box in zip(values, counts, areas, boxes.tolist(), strict=True):
        theirs = coco.encode(np.asfortranarray(mask == value, np.uint8))
        assert (text, area) == (theirs["counts"].decode(), coco.area(theirs))
        assert box == coco.toBbox(theirs).tolist()
        within = (mask == value)[box[1] : box[1] + box[3], box[0] : box[0] + box[2]]
        assert np.array_equal(rle.decode(text, len(mask), box), within)


@given(MASKS)
def test_masks_are_spelt_as_pycocotools_spells_them(mask):
    agrees_with_pycocotools(mask)


def test_the_longest_runs_of_the_largest_image_are_spelt_likewise():
    mask = np.ones((4096, 4096), np.int32)
    mask[1, 0], mask[-2, -1], mask[3, 0] = 2, 2, 3
    agrees_with_pycocotools(mask)


@given(MASKS | arrays(np.float32, SHAPES, elements=st.floats(0, 1000, width=32)))
def test_pillow_reads_a_tiff_to_the_last_bit(values):
    read = np.asarray(Image.open(io.BytesIO(to_tiff(values))))
    assert read.dtype == values.dtype
    assert np.array_equal(read, values)


@given(arrays(bool, SHAPES, fill=st.nothing()).filter(np.any))
def test_one_polygon_covers_just_an_instances_pixels_with_its_holes_and_pieces(mask):
    centres = np.argwhere(np.ones_like(mask))[:, ::-1] + [0.5, 0.5 + 1e-4 * np.pi]  # off any bridge
    inside = Outline(yolo.polygon_of(mask)).contains_points(centres)
    assert np.array_equal(inside.reshape(mask.shape), mask)


@pytest.mark.parametrize(
    ("task", "lines"),
    [
        ("detect", ["3 0.25 0.4 0.3 0.4", "1 0.25 0.4 0.3 0.4"]),
        ("pose", ["3 0.25 0.4 0.3 0.4 0.125 0.25 2 0 0 0"]),
    ],
)
def test_yolo_gets_centres_and_sizes_as_shares_of_the_image(task, lines):
    leaf = {"category_id": 4, "bbox": [2, 2, 6, 4], "keypoints": [2, 2, 2, 0, 0, 0]}
    annotations = [
        leaf | {"keypoints_world": [0]},
        leaf | {"category_id": 2, "keypoints_world": None},
    ]
    assert yolo.labels_of(annotations, (20, 10), task).splitlines() == lines
