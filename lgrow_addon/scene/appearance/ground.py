"""Lay the ground under the plants."""

import itertools
from collections.abc import Sequence

import numpy as np
from bpy.types import Mesh, Object, Scene

from ...engine.base.arrays import Floats
from ...engine.base.errors import LGrowError, suggest
from ...engine.growth.colours import rgb
from ..blender import datablocks as db
from ..blender.materials import flat_material
from ..plant.growth_nodes import sunlit
from ..plant.placement import life_extents, origins_of, rooms, world_matrix
from ..plant.state import GROUND, PHOTO, has_roots, is_plot, layout_of, outward_preset, plants_in
from . import ground_meshes

GROUNDS = ("plain", "soil", "pot")
MAX_POTS = 5_000
_FOR_PHOTOS = "lgrow_hidden_for_photos"


def check_ground(ground: str) -> None:
    """Refuse a ground that LGrow does not have."""
    if ground not in GROUNDS:
        raise LGrowError(f"there is no ground named {ground!r}. {suggest(ground, GROUNDS)}")


def _box(extents: Floats, origins: Floats) -> Floats:
    """The low and high corners of the ground under plants: (2, 3)."""
    corners = (rooms(extents) + origins[:, None]).reshape(-1, 3)
    low, high = corners.min(axis=0), corners.max(axis=0)
    width, depth, _ = high - low
    margin = np.array([max(depth - width, 0) / 2, 0.06 * depth, 0])
    low[2] = high[2] = origins[:, 2].min()
    return np.stack([low - margin, high + margin])


def _check_pots(count: int) -> None:
    if count > MAX_POTS:
        raise LGrowError(f"{count:,} pots are over the limit of {MAX_POTS:,}. Use soil.")


def _pots(
    plants: Sequence[Object], origins: Floats, clouds: Sequence[Floats]
) -> list[ground_meshes.GroundMesh]:
    centres, radii, opened = [], [], []
    for obj, origin, cloud in zip(plants, origins, clouds, strict=True):
        if has_roots(obj):
            if is_plot(obj):
                raise LGrowError(f"the roots of {obj.name} would not fit in pots. Use soil.")
            opened += ground_meshes.half_pot(origin, ground_meshes.pot_radius(cloud, rooted=True))
        elif plot_layout := layout_of(obj):
            sites = plot_layout.position * db.METRES_PER_MM @ world_matrix(obj)[:3, :3].T
            centres += list(origin + sites)
            _check_pots(len(centres))  # before each is compared with every other
            radii += [
                ground_meshes.plot_pot_radius(sites, plot_layout.room * db.METRES_PER_MM)
            ] * len(sites)
        else:
            centres.append(origin)
            radii.append(ground_meshes.pot_radius(cloud, rooted=False))
    _check_pots(len(centres))
    return opened + (ground_meshes.pots(np.array(centres), np.array(radii)) if centres else [])


def _cut_away(
    ground: str, rooted: Object, box: Floats, deepest: float
) -> list[ground_meshes.GroundMesh]:
    size = min(box[1, 0] - box[0, 0], box[1, 2] - deepest)
    box[0, 2] = deepest - 0.05 * (box[1, 2] - deepest)
    if ground == "plain":
        colour = rgb(outward_preset(rooted).values["colour.ground"])
        return ground_meshes.cut_away(
            box, lambda side, rounding: ground_meshes.sheet(side, colour, rounding)
        )
    crumb, no_stems = ground_meshes.CRUMB * size, np.empty((0, 3))
    return ground_meshes.cut_away(
        box, lambda side, rounding: ground_meshes.bed(side, crumb, no_stems, rounding)
    )


def ground_pieces(
    ground: str,
    plants: Sequence[Object],
    origins: Floats,
    extents: Floats,
    clouds: Sequence[Floats] = (),
) -> list[ground_meshes.GroundMesh]:
    """The ground for plants that stand at `origins`. Pots are fitted to their `clouds`."""
    if ground == "pot":
        return _pots(plants, origins, clouds)
    box = _box(extents, origins)
    if rooted := next(filter(has_roots, plants), None):
        return _cut_away(ground, rooted, box, (extents[:, 0, 2] + origins[:, 2]).min())
    if ground == "plain":
        return ground_meshes.sheet(box, rgb(outward_preset(plants[0]).values["colour.ground"]))
    # Under leaves that all lie in one plane, the bed would be a plank.
    narrow = max(0.6 * extents[:, 1, 2].max() - np.ptp(box[:, 1]), 0)
    box[:, 1] += [-narrow / 2, narrow / 2]
    # A plot is much wider than the plants in it.
    size = min(np.ptp(box[:, :2], axis=0).min(), 4 * extents[:, 1, 2].max())
    box[0, 2] -= ground_meshes.BED_DEPTH * size
    return ground_meshes.bed(box, ground_meshes.CRUMB * size, origins)


def corners_of(pieces: list[ground_meshes.GroundMesh]) -> Floats:
    """The corners of a box around the ground: (8, 3)."""
    points = np.concatenate([piece.vertices for piece in pieces])
    return np.array(list(itertools.product(*zip(points.min(0), points.max(0), strict=True))))


def ground_mesh(pieces: list[ground_meshes.GroundMesh]) -> Mesh:
    """Some pieces as one mesh, in the flat look."""
    sizes = [len(piece.vertices) for piece in pieces]
    starts, colours = np.cumsum([0, *sizes]), {piece.kind: piece.colour for piece in pieces}
    tint = np.repeat([piece.colour for piece in pieces], sizes, axis=0)
    mesh = db.new_mesh(
        "Ground",
        np.concatenate([piece.vertices for piece in pieces]),
        np.concatenate([piece.triangles + starts[n] for n, piece in enumerate(pieces)]),
        {"tint": tint},
    )
    slots = [np.full(len(piece.triangles), list(colours).index(piece.kind)) for piece in pieces]
    db.set_attribute(mesh, "material_index", np.concatenate(slots), "FACE")
    if "ground" not in colours:
        normals = np.empty(tint.size, np.float32)
        mesh.vertex_normals.foreach_get("vector", normals)
        tint = tint * sunlit(normals.reshape(-1, 3))[:, None]
    db.set_colour(mesh, tint)
    return db.dress(mesh, *(flat_material(kind, colour) for kind, colour in colours.items()))


def lay_ground(scene: Scene, pieces: list[ground_meshes.GroundMesh] | None = None) -> None:
    """Replace the scene's ground with these pieces, or else with a sheet under all its plants."""
    plants, old = plants_in(scene), db.with_role(scene, GROUND)
    if pieces is None:
        pieces = ground_pieces("plain", plants, origins_of(plants), life_extents(plants))
    mesh = ground_mesh(pieces)
    ground = db.new_object(scene, "Ground", mesh, GROUND)
    if old:
        ground.hide_render, ground.hide_viewport = old[0].hide_render, old[0].hide_viewport
        ground[_FOR_PHOTOS] = old[0].get(_FOR_PHOTOS, False)
    db.remove(old)
    ground.name = mesh.name = "Ground"
    uncover_photos(scene)


def uncover_photos(scene: Scene) -> None:
    """Keep the ground out of the viewport while there are photographs, which it would cover."""
    wanted = bool(db.with_role(scene, PHOTO))
    for ground in db.with_role(scene, GROUND):
        if wanted != ground.get(_FOR_PHOTOS, False):
            ground.hide_viewport = ground[_FOR_PHOTOS] = wanted
