"""Lay the ground under the plants."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from bpy.types import Mesh, Object, Scene

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...engine.growth.colours import rgb
from ..blender import datablocks as db
from ..blender.materials import flat_material
from ..plant.growth_nodes import opaque_shading
from ..plant.placement import bounds, extent, life_extents, origins_of, pad_extents, to_world_axes
from ..plant.state import GROUND, PHOTO, display_preset, has_roots, is_plot, layout_of, plants_in
from . import ground_meshes
from .ground_meshes import BED_DEPTH, CRUMB, GroundMesh, cut_away, plane, pot_radius, soil_bed

GROUNDS = ("plain", "soil", "pot", "none")
MAX_POTS = 5_000
_FOR_PHOTOS = "lgrow_hidden_for_photos"


def check_ground(ground: str) -> None:
    """Refuse a ground that LGrow does not have."""
    if ground not in GROUNDS:
        raise LGrowError(f"there is no ground named {ground!r}. {suggest(ground, GROUNDS)}")


def _box(extents: Floats, origins: Floats) -> Floats:
    """The low and high corners of the ground under plants: (2, 3)."""
    low, high = bounds(pad_extents(extents) + origins[:, None])
    width, depth, _ = high - low
    margin = np.array([max(depth - width, 0) / 2, 0.06 * depth, 0])
    low[2] = high[2] = origins[:, 2].min()
    return np.stack([low - margin, high + margin])


def _check_pots(count: int) -> None:
    if count > MAX_POTS:
        raise LGrowError(f"{count:,} pots are over the limit of {MAX_POTS:,}. Use soil.")


def _pots(plants: Sequence[Object], origins: Floats, outlines: list[Floats]) -> list[GroundMesh]:
    centres, radii, opened = [], [], []
    for obj, origin, outline in zip(plants, origins, outlines, strict=True):
        if has_roots(obj):
            if is_plot(obj):
                raise LGrowError(f"the roots of {obj.name} would not fit in pots. Use soil.")
            opened += ground_meshes.half_pot(origin, pot_radius(outline, rooted=True))
        elif layout := layout_of(obj):
            sites = to_world_axes(obj, layout.position)
            centres += list(origin + sites)
            _check_pots(len(centres))  # before each is compared with every other
            radius = ground_meshes.plot_pot_radius(sites, layout.room * db.METRES_PER_MM)
            radii += [radius] * len(sites)
        else:
            centres.append(origin)
            radii.append(pot_radius(outline, rooted=False))
    _check_pots(len(centres))
    return opened + (ground_meshes.pots(np.array(centres), np.array(radii)) if centres else [])


def _cut_away(ground: str, rooted: Object, box: Floats, deepest: float) -> list[GroundMesh]:
    size = min(box[1, 0] - box[0, 0], box[1, 2] - deepest)
    box[0, 2] = deepest - 0.05 * (box[1, 2] - deepest)
    if ground == "plain":
        colour = rgb(display_preset(rooted).values["colour.ground"])
        return cut_away(box, partial(plane, colour=colour))
    return cut_away(box, partial(soil_bed, crumb=CRUMB * size))


def lone_plant_box(outline: Floats) -> Floats:
    """The box around a plant's points, widened so the soil behind a single root is no sliver."""
    box = extent(outline)
    box[:, 0] = np.sign(box[:, 0]) * np.maximum(np.abs(box[:, 0]), -0.3 * box[0, 2])
    return box


def build_ground(
    ground: str, plants: Sequence[Object], origins: Floats, extents: Floats, outlines: list[Floats]
) -> list[GroundMesh]:
    """The ground for plants that stand at `origins`. Pots are fitted to their `outlines`."""
    if ground == "none":
        return []
    if ground == "pot":
        return _pots(plants, origins, outlines)
    box = _box(extents, origins)
    if rooted := next(filter(has_roots, plants), None):
        return _cut_away(ground, rooted, box, (extents[:, 0, 2] + origins[:, 2]).min())
    if ground == "plain":
        return plane(box, rgb(display_preset(plants[0]).values["colour.ground"]))
    # Under leaves that all lie in one plane, the bed would be a plank.
    narrow = max(0.6 * extents[:, 1, 2].max() - np.ptp(box[:, 1]), 0)
    box[:, 1] += [-narrow / 2, narrow / 2]
    # A plot is much wider than the plants in it.
    size = min(np.ptp(box[:, :2], axis=0).min(), 4 * extents[:, 1, 2].max())
    box[0, 2] -= BED_DEPTH * size
    return soil_bed(box, CRUMB * size, origins)


def ground_points(parts: Sequence[GroundMesh]) -> Floats:
    """The vertices of some ground: (n, 3)."""
    return np.concatenate([np.empty((0, 3)), *(part.vertices for part in parts)])


def join_ground(parts: list[GroundMesh]) -> Mesh:
    """Join some parts into one mesh, in the flat look."""
    sizes = [len(part.vertices) for part in parts]
    starts, colours = np.cumsum([0, *sizes]), {part.kind: part.colour for part in parts}
    tint = np.repeat([part.colour for part in parts], sizes, axis=0)
    triangles = np.concatenate([part.triangles + starts[n] for n, part in enumerate(parts)])
    mesh = db.new_mesh("Ground", ground_points(parts), triangles, {"tint": tint})
    slots = [np.full(len(part.triangles), list(colours).index(part.kind)) for part in parts]
    db.set_attribute(mesh, "material_index", np.concatenate(slots), "FACE")
    if "ground" not in colours:
        normals = np.empty(tint.size, np.float32)
        mesh.vertex_normals.foreach_get("vector", normals)
        tint = tint * opaque_shading(normals.reshape(-1, 3))[:, None]
    db.set_colour(mesh, tint)
    return db.assign_materials(mesh, *(flat_material(*each) for each in colours.items()))


def lay_ground(scene: Scene, parts: list[GroundMesh] | None = None) -> None:
    """Replace the scene's ground with these parts, or else with a plane under all its plants."""
    plants, old = plants_in(scene), db.with_role(scene, GROUND)
    if parts is None:
        parts = build_ground("plain", plants, origins_of(plants), life_extents(plants), [])
    if not parts:
        db.remove(old)
        return
    mesh = join_ground(parts)
    ground = old[0] if old else db.new_object(scene, "Ground", mesh, GROUND)
    for index, slot in enumerate(ground.material_slots[: len(mesh.materials)]):
        if slot.material and not db.role_of(slot.material):
            mesh.materials[index] = slot.material
    ground.data = mesh
    db.remove(old[1:])
    mesh.name = "Ground"
    hide_for_photos(scene)


def refit_ground(scene: Scene) -> None:
    """Lay a plane under all the plants, in a scene that has a ground."""
    if db.with_role(scene, GROUND):
        lay_ground(scene)


def hide_for_photos(scene: Scene) -> None:
    """Keep the ground out of the viewport while there are photographs, which it would cover."""
    wanted = bool(db.with_role(scene, PHOTO))
    for ground in db.with_role(scene, GROUND):
        if wanted != ground.get(_FOR_PHOTOS, False):
            ground.hide_viewport = ground[_FOR_PHOTOS] = wanted
