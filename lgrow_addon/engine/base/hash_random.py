"""Counter-based random numbers: a hash of each of many keys, with no generator's state."""

import hashlib

import numpy as np

from .arrays import Floats, Ints

_STRIDE = np.uint64(0x9E3779B97F4A7C15)


def keys_at(keys: Ints, places: Ints | int) -> Ints:
    """The keys of numbered parts, such as the nodes of a shoot."""
    return keys.astype(np.uint64) + np.atleast_1d(places).astype(np.uint64) * _STRIDE


def uniform(keys: Ints, name: str) -> Floats:
    """A number in [0, 1) for each key, which depends on the key and the name alone."""
    salt = int.from_bytes(hashlib.blake2b(name.encode(), digest_size=8).digest())
    # The mixing function of Steele, Lea and Flood's SplitMix64.
    mixed = keys.astype(np.uint64) ^ np.uint64(salt)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        mixed = (mixed ^ (mixed >> np.uint64(shift))) * np.uint64(factor)
    return np.asarray((mixed >> np.uint64(11)) / 2**53)


def normal_pairs(keys: Ints, name: str) -> Floats:
    """Two standard normal numbers for each key, after Box and Muller: (2, ...)."""
    radius = np.sqrt(-2 * np.log1p(-uniform(keys, f"{name} radius")))
    angle = 2 * np.pi * uniform(keys, f"{name} angle")
    return radius * np.stack([np.cos(angle), np.sin(angle)])
