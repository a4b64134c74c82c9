"""One-rule species, for testing the engine against exact shapes."""

import numpy as np

from lgrow_addon import Preset, grow
from lgrow_addon.engine.lsystem.commands import Organ
from lgrow_addon.engine.lsystem.derivation import Branch, rule
from lgrow_addon.engine.model.species import Species
from lgrow_addon.engine.plant.meshes import whole_mesh
from lgrow_addon.engine.plant.pose import pose
from lgrow_addon.species import maize

GREEN = (0.1, 0.4, 0.1)


def organ(kind="internode", code="m1", **settings):
    return Organ(kind, code, GREEN, **settings)


def grow_axiom(axiom, days=10, seed=None):
    """As a shipped species grows: unchecked, and here with no apex added."""

    @rule
    def start(here):
        yield Branch(axiom())

    species = Species("toy", start(), size_advice="Use a smaller toy.")
    species.place = maize.SPECIES.place
    values = {"plant.days": days, "plant.roll": 0}
    return grow(Preset("toy", species, "Toy", "A toy", False, values, {}), seed)


def grow_word(*word, days=10):
    @rule
    def whole(here):
        yield from word

    return grow_axiom(whole, days)


def corners(plant):
    mesh = whole_mesh(plant)
    return pose(plant, 5).place(mesh.frame, mesh.local)[..., 0].T[mesh.triangles].transpose(1, 0, 2)


def mesh_area(plant):
    a, b, d = corners(plant)
    return np.linalg.norm(np.cross(b - a, d - a), axis=1).sum() / 2
