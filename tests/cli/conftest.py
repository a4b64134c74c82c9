import csv
import io

import pytest

from lgrow_addon.cli import main


@pytest.fixture
def table(capsys):
    def run(*words):
        assert main(words) == 0
        return list(csv.DictReader(io.StringIO(capsys.readouterr().out)))

    return run
