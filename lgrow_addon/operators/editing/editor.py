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
from .fields import edit_with, edited_preset, editor_of, fields_for, round_field, title_of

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
    start = preset.values[f"{key}_start"]
    return start, start + preset.values[f"{key}_days"]


def moved_point(preset: Preset, function: Any, index: int, x: float, y: float) -> dict[str, object]:
    """The change that moves a control point, as far as its limits and its neighbours allow."""
    points = list(preset.values[function.key])
    xs = [function.span[0], *(each for each, _ in points), function.span[1]]
    x, y = min(max(x, xs[index]), xs[index + 2]), min(max(y, function.low), function.high)
    points[index] = (round_field(x), round_field(y))
    return {f"{function.key}.mean": points}


def _field(make: Any, read: Callable[..., Any], changes: Callable[..., Any], **more: Any) -> Any:
    """A field of the open parameter.

    `read` takes the preset and the parameter. `changes` also takes a value, and returns the edit.
    """

    def get(_: object) -> Any:
        try:
            return read(*opened) if (opened := open_parameter(bpy.context)) else 0
        except (TypeError, LookupError):  # a field that this kind of parameter has no use for
            return 0

    def put(_: object, value: Any) -> None:
        if opened := open_parameter(bpy.context):
            edit_with(lambda: changes(*opened, value))

    return make(get=get, set=put, options=set(), **more)


def _distribution(preset: Preset, parameter: Parameter) -> Distribution:
    return preset.distributions.get(parameter.key, Distribution())


def _spread_field(word: str, factor: float, **more: Any) -> Any:
    return _field(
        FloatProperty,
        lambda preset, parameter: getattr(_distribution(preset, parameter), word) * factor,
        lambda _, parameter, value: {f"{parameter.key}.{word}": round_field(value / factor)},
        min=0,
        **more,
    )


def point_index(preset: Preset, key: str) -> int:
    """Which control point of a function is selected."""
    return int(min(editor_of(bpy.context).point, len(preset.values[key]) - 1))


def _point_field(axis: int, **more: Any) -> Any:
    def read(preset: Preset, function: Numeric) -> float:
        return float(preset.values[function.key][point_index(preset, function.key)][axis])

    def changes(preset: Preset, function: Numeric, value: float) -> dict[str, object]:
        index = point_index(preset, function.key)
        point = list(preset.values[function.key][index])
        point[axis] = value
        return moved_point(preset, function, index, *point)

    return _field(FloatProperty, read, changes, step=1, precision=3, **more)


def _age_field(axis: int, **more: Any) -> Any:
    def changes(preset: Preset, function: Parameter, value: float) -> dict[str, object]:
        """The other end stays where it is, unless it is in the way."""
        ends = list(timeline_of(preset, function.key) or ())
        ends[axis] = round_field(value)
        days = f"{function.key}_days"
        length = max(ends[1] - ends[0], getattr(preset.species.declared[days], "low", 0))
        return {f"{function.key}_start.mean": ends[0], f"{days}.mean": round_field(length)}

    def read(preset: Preset, function: Parameter) -> float:
        return (timeline_of(preset, function.key) or ())[axis]

    return _field(FloatProperty, read, changes, min=0, max=365, step=25, **more)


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
    self.group_name = _group_items(self, None)[number][0]
    self.key = self.search = ""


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
    x: _point_field(0, name="x", description="The selected control point's place")
    y: _point_field(1, name="y", description="The selected control point's value")
    start: _age_field(0, name="Start (days)", description="The age at which the curve begins")
    end: _age_field(1, name="End (days)", description="The age at which the curve ends")
    sd: _spread_field("sd", 1, name="Varies by (sd)", description="How much individuals differ")
    cv: _spread_field(
        "cv",
        100,
        name="Varies by (%)",
        description="How much individuals differ: the standard deviation, as a share of the mean",
        max=100,
        step=100,
        precision=1,
    )
    per: _field(
        EnumProperty,
        lambda preset, parameter: SCOPES.index(_distribution(preset, parameter).per),
        lambda _, parameter, number: {f"{parameter.key}.per": SCOPES[number]},
        name="Drawn",
        items=[(scope, f"By {scope}", f"Each {scope} draws its own value") for scope in SCOPES],
    )


for _name, _group in zip(SPECIES, FIELD_GROUPS, strict=True):
    LGROW_PG_editor.__annotations__[_name] = PointerProperty(type=_group)
