import pytest
from chromium import launch

from lgrow_addon.cli import main


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with launch(tmp_path_factory.mktemp("chromium")) as launched:
        yield launched


@pytest.fixture(scope="session")
def pair(tmp_path_factory):
    """The page of two Medicagos, of which the second is an estimate."""
    path = tmp_path_factory.mktemp("pair") / "pair.html"
    assert main(["export", "medicago", "medicago-low-n", "-o", str(path)]) == 0
    return path
