"""For roots: sweeps that grow at the tip along wandering paths, many of them at once."""

from ..engine.base.hash_random import keys_at, normal_pairs, uniform
from ..engine.lsystem.roots import RootPaths, lateral_paths, taproot_path

__all__ = ["RootPaths", "keys_at", "lateral_paths", "normal_pairs", "taproot_path", "uniform"]
