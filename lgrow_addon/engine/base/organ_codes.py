"""The codes of metamers and flowers, which all species write in the same way.

A path is the nodes at which an axis branches off, the main axis's first. The main axis has none.
"""

from collections.abc import Sequence


def metamer_code(path: Sequence[int], node: int) -> str:
    """`m3` on the main axis, and `m1-2` on the branch from its metamer 1."""
    return "m" + "-".join(map(str, (*path, node)))


def flower_code(path: Sequence[int], node: int) -> str:
    """`m6-F0` on the main axis, and `m2-F3` on the branch from its metamer 2."""
    return f"{metamer_code(path[:-1], path[-1])}-F{node}" if path else f"m{node}-F0"


def path_of(axis: int) -> tuple[int, ...]:
    """The path of an axis as tables number it: 0 for the main one, and n for the branch on n."""
    return (axis,) if axis else ()
