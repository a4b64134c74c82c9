"""The files that each release wrote, in tests/releases, and what it measured in them."""

import csv
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("releases/*/mutant.toml"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def measured_by_release(path):
    with path.with_name(f"{path.name}.measured.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def assert_as_released(rows, released):
    """Later releases may add columns, and must keep the values of these."""
    assert len(rows) == len(released) > 0
    for row, old in zip(rows, released, strict=True):
        for column, text in old.items():
            if isinstance(value := row[column], float):
                assert value == pytest.approx(float(text), rel=1e-4, abs=0.01), (column, old)
            else:
                assert ("" if value is None else str(value)) == text, (column, old)
