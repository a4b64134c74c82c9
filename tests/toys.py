"""One-rule species, for testing the engine against exact shapes."""

from lgrow_addon import Preset, grow
from lgrow_addon.engine.commands import Organ
from lgrow_addon.engine.lsystem import rule
from lgrow_addon.engine.preset import Species

GREEN = (0.1, 0.4, 0.1)


def organ(kind="internode", code="m1", **settings):
    return Organ(kind, code, GREEN, **settings)


def grow_axiom(axiom, days=10, seed=None):
    species = Species("toy", (), axiom, "Use a smaller toy.")
    return grow(Preset("toy", species, "Toy", "A toy", False, {"plant.days": days}, {}), seed)


def grow_word(*word, days=10):
    @rule
    def whole(here):
        yield from word

    return grow_axiom(whole, days)
