"""The photo look's materials. They are procedural, so a file needs no images."""

from bpy.types import Material

from ...engine.base.organ_kinds import BRACT
from ...engine.model.species import LeafAppearance, Species
from ..blender.datablocks import BRIGHTNESS, COLOUR, UV, VERTEX_COLOUR
from ..blender.materials import shading_role, show_look
from ..blender.node_builder import Input, NodeBuilder

_BLADES = ("blade", "cotyledon", BRACT)
# The share of the light that passes through the organs of each thin role.
_TRANSLUCENCY = {"blade": 0.3, BRACT: 0.3, "cotyledon": 0.25, "petal": 0.35, "sepal": 0.2}
_TRANSMITTED = (1.9, 1.7, 0.55)  # light that has crossed a leaf is a brighter, yellower green
_VEIN = (0.36, 0.5, 0.22, 1.0)
_LENTICEL, _STREAK = (0.4, 0.33, 0.24, 1.0), (0.62, 0.52, 0.14, 1.0)
_UNDERSIDE = (0.2, 0.33, 0.16, 1.0)


def _ramp(g: NodeBuilder, value: Input, start: Input, end: Input, low: float, high: float) -> Input:
    """Go smoothly from `low` to `high` as the value goes from `start` to `end`."""
    inputs = dict(enumerate((value, start, end, low, high)))
    return g("ShaderNodeMapRange", inputs, interpolation_type="SMOOTHSTEP")


def _mix(g: NodeBuilder, share: Input, first: Input, second: Input) -> Input:
    return g("ShaderNodeMix", {0: share, 1: first, 2: second}, data_type="RGBA")


def _noise(g: NodeBuilder, place: Input, scale: float, detail: float = 1.0) -> Input:
    inputs = {"Vector": place, "Scale": scale, "Detail": detail, "Roughness": 0.65}
    return g("ShaderNodeTexNoise", inputs)


def _lines(g: NodeBuilder, phase: Input, width: float) -> Input:
    """1 on a line at each whole number, and 0 between the lines."""
    return _ramp(g, g.math("PINGPONG", phase, 0.5), 0.0, width, 1, 0)


def _veins(g: NodeBuilder, uv: Input, mottle: Input, leaves: LeafAppearance) -> Input:
    """How much of a vein each point of a blade is, from 0 to 1."""
    along, aside, across = g.node("ShaderNodeSeparateXYZ", {0: uv}).outputs
    out = g.math("ABSOLUTE", aside)
    half = g.math("MULTIPLY_ADD", along, -0.45 * leaves.midrib, leaves.midrib / 2)
    midrib = _ramp(g, g.math("DIVIDE", out, half), 0.6, 1.3, 0.85, 0)
    # The UVs are the grown leaf's, whose stalk is part of the blade while the leaf is young.
    midrib = g.math("MINIMUM", midrib, _ramp(g, g.math("ABSOLUTE", across), 0.1, 0.7, 0.85, 0))
    if leaves.parallel:
        lines = _lines(g, g.math("MULTIPLY", across, leaves.veins), 0.22)
        return g.math("MAXIMUM", midrib, g.math("MULTIPLY", lines, leaves.contrast))
    # Side veins leave the midrib at a slant, alternately left and right, and wander a little.
    root = g.math("MULTIPLY_ADD", g.math("POWER", out, 0.8), -0.75, along)
    shift = g.math("MULTIPLY_ADD", g.math("SIGN", aside), 0.15, g.math("MULTIPLY", mottle, 0.45))
    lines = _lines(g, g.math("MULTIPLY_ADD", root, leaves.veins, shift), 0.085)
    fading = _ramp(g, g.math("ABSOLUTE", across), 0.1, 1.1, leaves.contrast, leaves.contrast / 5)
    cells = {"Vector": uv, "Scale": 4 * leaves.veins}
    net = g("ShaderNodeTexVoronoi", cells, voronoi_dimensions="2D", feature="DISTANCE_TO_EDGE")
    side_veins = g.math("MULTIPLY", lines, fading)
    lesser = g.math("MAXIMUM", side_veins, _ramp(g, net, 0.0, 0.07, leaves.contrast / 5, 0))
    return g.math("MAXIMUM", midrib, lesser)


def _organ(g: NodeBuilder, kind: str, leaves: LeafAppearance, leaf_metres: float) -> Input:
    uv = g.node("ShaderNodeAttribute", attribute_name=UV).outputs["Vector"]
    tint = g("ShaderNodeAttribute", attribute_name="tint")
    organ = g.node("ShaderNodeAttribute", attribute_name="organ").outputs["Fac"]
    # The noise follows the organ's UVs, offset by its id so that no two are alike.
    mottle = _noise(g, g.vector("MULTIPLY_ADD", uv, (1, 1, 0.05), organ), 7)
    unevenness = 0.13 if kind in _BLADES else 0.03
    colour = g.vector("SCALE", tint, _ramp(g, mottle, 0.2, 0.8, 1 - unevenness, 1 + unevenness))
    surface = {"Roughness": leaves.roughness, "Specular IOR Level": 0.3}
    if kind in _BLADES:
        veins = _veins(g, uv, mottle, leaves)
        if kind == "cotyledon":
            veins = g.math("MULTIPLY", veins, 0.3)
        beneath = g.node("ShaderNodeNewGeometry").outputs["Backfacing"]
        colour = _mix(g, g.math("MULTIPLY", beneath, 0.25), colour, _UNDERSIDE)
        colour = _mix(g, veins, colour, _VEIN)
        relief = g.math("MULTIPLY_ADD", veins, -0.5, g.math("MULTIPLY", mottle, 3))
        bump = {"Height": relief, "Strength": 0.5, "Distance": leaf_metres / 400}
        surface["Normal"] = g("ShaderNodeBump", bump)
    elif kind == "petal":
        colour, surface = tint, {"Roughness": 0.7, "Specular IOR Level": 0.1}
    elif leaves.parallel:
        across = g.node("ShaderNodeSeparateXYZ", {0: uv}).outputs[2]
        lines = _lines(g, g.math("MULTIPLY", across, 6), 0.3)
        colour = _mix(g, g.math("MULTIPLY", lines, 0.25), colour, _VEIN)
    shader = g("ShaderNodeBsdfPrincipled", {"Base Color": colour, **surface})
    if kind not in _TRANSLUCENCY:
        return shader
    passed = colour if kind == "petal" else g.vector("MULTIPLY", colour, _TRANSMITTED)
    through = g("ShaderNodeBsdfTranslucent", {"Color": passed})
    return g("ShaderNodeMixShader", {0: _TRANSLUCENCY[kind], 1: shader, 2: through})


def _base_colour(g: NodeBuilder) -> Input:
    brightness = g.node("ShaderNodeAttribute", attribute_name=BRIGHTNESS).outputs["Fac"]
    toned = g.vector("SCALE", g("ShaderNodeAttribute", attribute_name="tint"), brightness)
    return g.vector("ADD", toned, g("ShaderNodeAttribute", attribute_name=VERTEX_COLOUR))


def _dots(g: NodeBuilder, place: Input, radius: float) -> Input:
    """Lenticels: 1 on a dot in each unit cell."""
    distance = g("ShaderNodeTexVoronoi", {"Vector": place, "Scale": 1})
    return _ramp(g, distance, radius / 2, radius, 1, 0)


def _bark(g: NodeBuilder) -> Input:
    """Mottled, finely furrowed along the wood, and flecked across it. Its UVs are in metres."""
    uv = g.node("ShaderNodeAttribute", attribute_name=UV).outputs["Vector"]
    furrows = _noise(g, g.vector("MULTIPLY", uv, (0.22, 1, 1)), 260, detail=3)
    patches = _ramp(g, _noise(g, uv, 30, detail=3), 0.3, 0.7, 0.7, 1.3)
    shade = g.math("MULTIPLY", patches, _ramp(g, furrows, 0.3, 0.65, 0.55, 1.2))
    colour = g.vector("SCALE", g("ShaderNodeAttribute", attribute_name="tint"), shade)
    flecks = _dots(g, g.vector("MULTIPLY", uv, (210, 110, 110)), 0.24)
    colour = _mix(g, g.math("MULTIPLY", flecks, 0.6), colour, _LENTICEL)
    bump = g("ShaderNodeBump", {"Height": furrows, "Strength": 0.7, "Distance": 0.002})
    surface = {"Roughness": 0.7, "Specular IOR Level": 0.2, "Normal": bump}
    return g("ShaderNodeBsdfPrincipled", {"Base Color": colour, **surface})


def _peel(g: NodeBuilder) -> Input:
    """Waxy, streaked from stalk to eye, and speckled."""
    uv = g.node("ShaderNodeAttribute", attribute_name=UV).outputs["Vector"]
    noise = _noise(g, g.vector("MULTIPLY", uv, (0.08, 1, 1)), 22, 2)
    streaks = _ramp(g, noise, 0.45, 0.75, 0, 0.3)
    speckles = g.math("MULTIPLY", _dots(g, g.vector("SCALE", uv, 20), 0.2), 0.6)
    colour = _mix(g, g.math("MAXIMUM", streaks, speckles), _base_colour(g), _STREAK)
    return g("ShaderNodeBsdfPrincipled", {"Base Color": colour, "Roughness": 0.36})


def _blossom(g: NodeBuilder) -> Input:
    """Petals are brightened for the flat look, but cannot give back more light than they get."""
    colour = g.vector("MINIMUM", g.vector("SCALE", _base_colour(g), 0.87), (0.95, 0.95, 0.95))
    sides = (g(f"ShaderNodeBsdf{kind}", {"Color": colour}) for kind in ("Diffuse", "Translucent"))
    return g("ShaderNodeMixShader", dict(enumerate((_TRANSLUCENCY["petal"], *sides))))


_TREE_SHADERS = {"internode": _bark, "fruit": _peel, "flower": _blossom}


def _soil(g: NodeBuilder, leaf_metres: float) -> Input:
    place = g.node("ShaderNodeTexCoord").outputs["Object"]
    crumbs = _noise(g, place, 4 / leaf_metres**0.5 * 6, detail=5)
    shade = _ramp(g, crumbs, 0.3, 0.75, 0.45, 1.5)
    colour = g.vector("SCALE", g("ShaderNodeAttribute", attribute_name="tint"), shade)
    bump = g("ShaderNodeBump", {"Height": crumbs, "Distance": leaf_metres**0.5 / 40})
    return g("ShaderNodeBsdfDiffuse", {"Color": colour, "Normal": bump})


def set_photo_shader(material: Material, species: Species, leaf_metres: float) -> None:
    """Give a material its photo nodes. Relief is in proportion to a leaf of this length."""
    kind = shading_role(material)

    def shader(g: NodeBuilder) -> Input:
        if kind == "soil":
            return _soil(g, leaf_metres)
        if kind in ("pot", "ground"):
            colour = g("ShaderNodeAttribute", attribute_name="tint" if kind == "pot" else COLOUR)
            return g("ShaderNodeBsdfPrincipled", {"Base Color": colour, "Roughness": 0.75})
        if species.tree and kind in _TREE_SHADERS:
            return _TREE_SHADERS[kind](g)
        return _organ(g, kind, species.leaves, leaf_metres)

    show_look(material, "photo", shader)
