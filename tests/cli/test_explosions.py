"""A preset that would explode is refused before it has used 2 GB."""

import sys

import pytest

if sys.platform != "linux":
    pytest.skip("needs Linux's limit on address space", allow_module_level=True)

from explosions import EXPLOSIONS, capped_export


@pytest.mark.parametrize("case", EXPLOSIONS)
def test_the_refusal_names_the_parameter_and_writes_nothing(case, tmp_path):
    preset, settings, culprit = EXPLOSIONS[case]
    status, message, _ = capped_export(preset, settings, tmp_path / "plant.glb")
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert culprit in message.splitlines()[-1]
    assert "Traceback" not in message
