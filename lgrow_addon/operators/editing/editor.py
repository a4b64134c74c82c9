"""What the sidebar has open, and the fields that serve whichever parameter that is."""

from collections.abc import Callable
from functools import cache
from typing import Any

import bpy
from bpy.props import EnumProperty, FloatProperty, IntProperty, PointerProperty, StringProperty
from bpy.types import PropertyGroup

from ...engine.model.preset import Preset
from ...engine.model.species import Species
from ...engine.parameters.declarations import Numeric, Parameter
from ...engine.parameters.shapes import Function
from ...engine.parameters.variation import SCOPES, Distribution
from ...formats.presets.edits import MAX_TITLE
from ...scene.photos.reference_images import VIEW_ROTATIONS
from ...species_registry import FIRST_PRESET, SPECIES
from ..base import redraw
from .fields import edit_with, edited_preset, editor_of, fields_for, title_of, typed

CHANGED = "changed"  # in place of a group: all that differs from the reference
FIELD_GROUPS = tuple(map(fields_for, SPECIES.values()))


def open_parameter(context: Any) -> tuple[Preset, Parameter] | None:
    """The parameter whose details are open, with the preset that it is read from."""
    preset = edited_preset(context)
    parameter = preset and preset.species.declared.get(editor_of(context).key)
    return (preset, parameter) if preset and parameter else None


def timeline_of(preset: Preset, key: str) -> tuple[float, float] | None:
    """The ages at which a function of age starts and ends. Other parameters have none."""
    if not isinstance(preset.species.declared.get(key), Function):
        return None
    if f"{key}_start" not in preset.values or f"{key}_days" not in preset.values:
        return None
    return (start := preset.values[f"{key}_start"]), start + preset.values[f"{key}_days"]


def moved_point(preset: Preset, function: Any, index: int, x: float, y: float) -> dict[str, object]:
    """The change that moves a control point, as far as its limits and its neighbours allow."""
    points = list(preset.values[function.key])
    xs = [function.span[0], *(each for each, _ in points), function.span[1]]
    x, y = min(max(x, xs[index]), xs[index + 2]), min(max(y, function.low), function.high)
    points[index] = (typed(x), typed(y))
    return {f"{function.key}.mean": points}


def _of_open(
    make: Any,
    read: Callable[[Preset, Any], Any],
    changes: Callable[[Preset, Any, Any], dict[str, object]],
    **more: Any,
) -> Any:
    """A field of the open parameter."""

    def get(_: object) -> Any:
        try:
            return read(*opened) if (opened := open_parameter(bpy.context)) else 0
        except (TypeError, LookupError):  # a field that this kind of parameter has no use for
            return 0

    def put(_: object, value: Any) -> None:
        if opened := open_parameter(bpy.context):
            edit_with(lambda: changes(*opened, value))

    return make(get=get, set=put, options=set(), **more)


def _spread(preset: Preset, parameter: Parameter) -> Distribution:
    return preset.distributions.get(parameter.key, Distribution())


def _way(word: str, factor: float, **more: Any) -> Any:
    return _of_open(
        FloatProperty,
        lambda preset, parameter: getattr(_spread(preset, parameter), word) * factor,
        lambda _, parameter, value: {f"{parameter.key}.{word}": typed(value / factor)},
        min=0,
        **more,
    )


def point_index(preset: Preset, key: str) -> int:
    """Which control point of a function is selected."""
    return int(min(editor_of(bpy.context).point, len(preset.values[key]) - 1))


def _coordinate(axis: int, **more: Any) -> Any:
    def read(preset: Preset, function: Numeric) -> Any:
        return preset.values[function.key][point_index(preset, function.key)]

    def changes(preset: Preset, function: Numeric, value: float) -> dict[str, object]:
        point = list(read(preset, function))
        point[axis] = value
        return moved_point(preset, function, point_index(preset, function.key), *point)

    return _of_open(
        FloatProperty,
        lambda *opened: float(read(*opened)[axis]),
        changes,
        step=1,
        precision=3,
        **more,
    )


def _end(axis: int, **more: Any) -> Any:
    def changes(preset: Preset, function: Parameter, value: float) -> dict[str, object]:
        """The other end stays where it is, unless it is in the way."""
        ends, days = list(timeline_of(preset, function.key) or ()), f"{function.key}_days"
        ends[axis], least = typed(value), getattr(preset.species.declared[days], "low", 0)
        return {
            f"{function.key}_start.mean": ends[0],
            f"{days}.mean": typed(max(ends[1] - ends[0], least)),
        }

    def read(preset: Preset, function: Parameter) -> float:
        return (timeline_of(preset, function.key) or ())[axis]

    return _of_open(FloatProperty, read, changes, min=0, max=365, step=25, **more)


# Blender needs these strings to be kept alive, which the cache does.
@cache
def _groups(species: Species) -> list[tuple[str, str, str]]:
    groups = dict.fromkeys(key.split(".")[0] for key in species.declared)
    own = (CHANGED, "Changed by You", "All that differs from the plant that this one began as")
    return [*((group, title_of(group), "") for group in groups), own]


def _group_items(_: object, context: Any) -> list[tuple[str, str, str]]:
    preset = edited_preset(context or bpy.context)
    return _groups(preset.species if preset else SPECIES[FIRST_PRESET])


def _get_group(self: Any) -> int:
    names = [name for name, *_ in _group_items(self, None)]
    return names.index(self.group_name) if self.group_name in names else 0


def _set_group(self: Any, number: int) -> None:
    self.group_name, self.key, self.search = _group_items(self, None)[number][0], "", ""


def _key_changed(self: Any, _: object) -> None:
    self.first_row = self.first_line = self.point = self.curve = 0
    redraw()


class LGROW_PG_editor(PropertyGroup):
    """Found at `window_manager.lgrow`, with each species' fields under its name."""

    group_name: StringProperty()
    group: EnumProperty(
        name="Group",
        description="Which parameters are listed",
        items=_group_items,
        get=_get_group,
        set=_set_group,
    )
    search: StringProperty(
        name="Search",
        description="List the parameters whose name or meaning has these words",
        options={"TEXTEDIT_UPDATE"},
    )
    key: StringProperty(description="The parameter that is open", update=_key_changed)
    first_row: IntProperty(min=0)
    first_line: IntProperty(min=0)
    point: IntProperty(min=0)
    curve: IntProperty(name="Curve", description="Which of the curves, counted from 0", min=0)
    view: EnumProperty(items=[(view, view.title(), "") for view in VIEW_ROTATIONS])
    title: StringProperty(
        name="Name",
        description="The name under the plant in pictures",
        maxlen=4 * MAX_TITLE,
        get=lambda _: preset.title if (preset := edited_preset(bpy.context)) else "",
        set=lambda _, title: edit_with(lambda: {"title": title}),
    )
    x: _coordinate(0, name="x", description="The selected control point's place")
    y: _coordinate(1, name="y", description="The selected control point's value")
    start: _end(0, name="Start (days)", description="The age at which the curve begins")
    end: _end(1, name="End (days)", description="The age at which the curve ends")
    sd: _way("sd", 1, name="Varies by (sd)", description="How much individuals differ")
    cv: _way(
        "cv",
        100,
        name="Varies by (%)",
        description="How much individuals differ: the standard deviation, as a share of the mean",
        max=100,
        step=100,
        precision=1,
    )
    per: _of_open(
        EnumProperty,
        lambda preset, parameter: SCOPES.index(_spread(preset, parameter).per),
        lambda _, parameter, number: {f"{parameter.key}.per": SCOPES[number]},
        name="Drawn",
        items=[(scope, f"By {scope}", f"Each {scope} draws its own value") for scope in SCOPES],
    )


LGROW_PG_editor.__annotations__.update(
    {name: PointerProperty(type=group) for name, group in zip(SPECIES, FIELD_GROUPS, strict=True)}
)
