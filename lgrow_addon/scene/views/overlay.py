"""Flat drawings that stay in front of a plant: text, pills, lines and dots."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from bpy.types import Object, Scene

from ...engine.base.arrays import Floats
from ..blender import datablocks as db
from ..blender import glyphs
from ..blender.materials import flat_material
from ..blender.node_builder import add_modifier
from ..plant.placement import set_parent
from ..plant.state import plant_of
from ..plant.timeline import EPSILON, follow_age
from ..plant.wind import joint_rows, sway_with
from .cameras import Framing
from .label_nodes import label_group

_Vector = tuple[float, ...]
ALWAYS = 1e9  # days; as good as infinite
_INK, _LINE, _RIM, _FILL = ((grey,) * 3 for grey in (0.004, 0.13, 0.45, 1.0))
_LINE_LAYER, _RIM_LAYER, _FILL_LAYER, _INK_LAYER = 0.1, 0.2, 0.3, 0.4  # ems toward the camera


@dataclass(frozen=True, eq=False)
class Pen:
    """Where and when to draw. Coordinates are ems right and up from the point that a path gives."""

    overhead: bool
    nearer: float  # metres from the object's origin to a plane in front of everything
    path: int = 0  # 0 is the object's origin
    since: float = -ALWAYS  # the day by which the drawing has scaled in to its full size
    centre: tuple[float, float] = (0.0, 0.0)  # the point that it scales from
    appears: float = -ALWAYS
    vanishes: float = ALWAYS


def pen_for(framing: Framing, view: str, origin: Floats) -> Pen:
    """A pen that draws in one view, from an object's origin."""
    return Pen(view == "top", float(framing.corners[view][2] - origin @ framing.axes(view)[2]))


class Overlay:
    """Collects instances of glyphs, and makes one object of them."""

    def __init__(self, em: float) -> None:
        self._em = em
        self._glyphs: dict[glyphs.Glyph, int] = {}
        self._pens: list[Pen] = []
        self._instances: list[_Vector] = []

    def _add(
        self,
        pen: Pen,
        glyph: glyphs.Glyph,
        at: _Vector,
        size: _Vector,
        tint: _Vector,
        angle: float = 0.0,
    ) -> None:
        if len(glyph.triangles):
            shape = self._glyphs.setdefault(glyph, len(self._glyphs))
            self._pens.append(pen)
            self._instances.append((*at, *size, 1.0, shape, angle, *tint))

    def text(
        self, pen: Pen, text: str, x: float, y: float, size: float = 1.0, align: float = 0.5
    ) -> None:
        """A line whose capitals are centred on `y`. `align` is 0 for left and 1 for right."""
        baseline = y - size * glyphs.CAPITAL_HEIGHT / 2
        for glyph, right, up in glyphs.place_glyphs(text, align):
            at = (x + size * right, baseline + size * up, _INK_LAYER)
            self._add(pen, glyph, at, (size, size), _INK)

    def pill(self, pen: Pen, x: float, y: float, width: float, height: float) -> None:
        """A white box with round ends and a thin rim, centred on a point."""
        straight = max(width - height, 0.0)
        rim, fill = (_RIM_LAYER, _RIM, height), (_FILL_LAYER, _FILL, height - 0.1)
        for layer, tint, thick in (rim, fill):
            self._add(pen, glyphs.SQUARE, (x, y, layer), (straight, thick), tint)
            for end in (x - straight / 2, x + straight / 2):
                self._add(pen, glyphs.DISC, (end, y, layer), (thick, thick), tint)

    def leader(self, pen: Pen, x: float, y: float) -> None:
        """A thin line from a dot on the path's point."""
        middle = (x / 2, y / 2, _LINE_LAYER)
        self._add(pen, glyphs.SQUARE, middle, (math.hypot(x, y), 0.065), _LINE, math.atan2(y, x))
        self._add(pen, glyphs.DISC, (0.0, 0.0, _LINE_LAYER), (0.15, 0.15), _LINE)

    def rectangle(
        self, pen: Pen, x: float, y: float, width: float, height: float, tint: _Vector = _INK
    ) -> None:
        """A rectangle of one colour, centred on a point."""
        self._add(pen, glyphs.SQUARE, (x, y, _INK_LAYER), (width, height), tint)

    def build(
        self,
        scene: Scene,
        name: str,
        role: str,
        plant: Object,
        last_day: int,
        paths: Floats,
        frames: Sequence[int] = (),
    ) -> Object:
        """Make a child of `plant`. `paths` is (paths, moments, 3) metres, from day 0 to last.

        `frames` holds the turtle frame of each path, with which it sways in the wind.
        """
        instances, pens = np.array(self._instances), self._pens
        positions = instances[:, :3] * self._em
        positions[:, 2] += [pen.nearer for pen in pens]
        centres = np.array([pen.centre for pen in pens]) * self._em
        joints = np.append(0, joint_rows(plant_of(plant))[list(frames)] if frames else []).astype(
            np.int64
        )
        columns = {
            "joint": joints[[pen.path for pen in pens]],
            "centre": np.column_stack([centres, positions[:, 2]]),
            "size": instances[:, 3:6] * self._em,
            "shape": instances[:, 6].astype(np.int64),
            "angle": instances[:, 7],
            "tint": instances[:, 8:],
            "overhead": np.array([pen.overhead for pen in pens]),
            "label": np.array([pen.path for pen in pens]),
            "since": np.array([pen.since for pen in pens]),
            "appears": np.array([pen.appears for pen in pens]) - EPSILON,
            "vanishes": np.array([pen.vanishes for pen in pens]).clip(max=ALWAYS) - EPSILON,
        }
        obj = db.new_object(scene, name, db.new_mesh(name, positions, (), columns), role)
        set_parent(obj, plant)
        # In the photo look they would cast shadows, and glow on the leaves.
        obj.visible_shadow = obj.visible_diffuse = obj.visible_glossy = False
        obj.visible_transmission = False
        # A solid viewport shows only a material's one colour.
        paper, ink = flat_material("label", _FILL), flat_material("label", _INK)
        shapes = [
            db.assign_materials(
                db.new_mesh("glyph", glyph.vertices, glyph.triangles),
                paper if glyph in (glyphs.SQUARE, glyphs.DISC) else ink,
            )
            for glyph in self._glyphs
        ]
        points = np.concatenate([np.zeros((1, *paths.shape[1:])), paths]).reshape(-1, 3)
        inputs = {
            "Last Day": float(last_day),
            "Steps": paths.shape[1] - 1,
            "Paths": db.table_object(db.new_mesh(f"{name} paths", points)),
            "Glyphs": db.shape_collection(f"{name} glyphs", shapes),
        }
        add_modifier(obj, label_group(), inputs)
        follow_age(obj, plant)
        if frames:
            sway_with(obj, plant)
        return obj
