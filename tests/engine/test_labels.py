import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from lgrow_addon.engine.display.label_layout import LabelBox, place_labels
from lgrow_addon.engine.display.labels import plant_labels

LOW, HIGH = np.zeros(2), np.array([60.0, 40.0])
NO_PLANT = {0: np.empty((0, 2))}


def texts_on(plant, day, which, stages=False):
    labels = [label for label in plant_labels(plant, which, stages=stages) if label.since <= day]
    return [[text for since, text in label.texts if since <= day][-1] for label in labels]


def still_tag(x, y):
    return LabelBox(np.array([[x, y]], float), np.array([True]), np.array([2.0, 0.6]))


def test_apices_bear_the_youngest_code_of_the_main_shoot_and_first_two_branches(medicago):
    assert texts_on(medicago, 5, "apices") == ["m0"]
    assert texts_on(medicago, 21, "apices") == ["m5", "m1-1"]
    assert texts_on(medicago, 40, "apices") == ["m11", "m1-6", "m2-6"]


def test_stage_decimals_read_as_in_the_papers_text(medicago):
    assert texts_on(medicago, 7, "apices", stages=True) == ["m1.4"]
    assert texts_on(medicago, 40, "apices", stages=True)[1:] == ["m1-6.4", "m2-6.3"]
    assert {"m3.9", "m4.6"} < set(texts_on(medicago, 21, "leaves", stages=True))


def test_every_leaf_gets_one_label(medicago):
    assert len(set(texts_on(medicago, 40, "leaves"))) == 35
    assert texts_on(medicago, 40, "none") == []


@given(st.integers(0, 2**32), st.integers(2, 10))
def test_moving_labels_never_overlap_or_leave_the_picture_even_between_moments(seed, count):
    random = np.random.default_rng(seed)
    paths = HIGH / 2 + random.uniform(-1, 1, (count, 6, 2)).cumsum(axis=1)
    halves = random.uniform(0.5, 2, (count, 2))
    tags = [
        LabelBox(path, np.ones(6, bool), half) for path, half in zip(paths, halves, strict=True)
    ]
    centres = paths + place_labels(tags, NO_PLANT, LOW, HIGH, moving=True)[:, None]
    for share in np.linspace(0, 1, 9):
        at = centres[:, :-1] * (1 - share) + centres[:, 1:] * share
        assert ((at - halves[:, None] >= LOW) & (at + halves[:, None] <= HIGH)).all()
        for a, b in itertools.combinations(range(count), 2):
            assert (np.abs(at[a] - at[b]) >= halves[a] + halves[b] - 1e-9).any(axis=1).all()


def test_a_label_keeps_off_the_plant_when_there_is_room():
    leaf_appearance = np.stack(
        np.meshgrid(np.arange(29, 45, 0.3), np.arange(5, 35, 0.3)), -1
    ).reshape(-1, 2)
    ((x, _),) = place_labels([still_tag(30, 20)], {0: leaf_appearance}, LOW, HIGH, moving=False)
    assert 30 + x + 2 < 29


def test_labels_that_cannot_fit_are_not_placed():
    assert (
        place_labels([still_tag(3, 2)] * 9, NO_PLANT, LOW, np.array([7.0, 4.0]), moving=False)
        is None
    )
