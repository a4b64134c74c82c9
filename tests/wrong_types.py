"""Call a public function with each of its arguments in turn of a wrong type."""

import inspect

import pytest

from lgrow_addon import LGrowError


class Wrong:
    """No argument may be one of these."""


def check_each_argument(function, right):
    """`right` has a sound value, by name, for each argument that has no default."""
    parameters = inspect.signature(function).parameters
    needed = {name: right[name] for name, each in parameters.items() if each.default is each.empty}
    for name in parameters:
        for wrong in (Wrong(), [Wrong()], {1: Wrong()}, b"1"):
            if isinstance(wrong, dict) and name not in ("changes", "values", "places"):
                continue  # its keys may serve as a list
            with pytest.raises(LGrowError, match=name.replace("_", "[_ ]")):
                function(**needed | {name: wrong})
