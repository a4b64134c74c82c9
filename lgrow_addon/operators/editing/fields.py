"""A field for each parameter of each species, made from its declaration.

A field stores nothing. It reads and edits the preset on the chosen plant, which is therefore all
that undo, duplicating and saving need to carry.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import bpy
import numpy as np
from bpy import props
from bpy.types import PropertyGroup

from ...engine.base.errors import LGrowError
from ...engine.model.preset import Preset
from ...engine.model.species import Species
from ...engine.model.table_view import TableView
from ...engine.parameters import declarations
from ...engine.parameters.declarations import Choice, Colour, Number, Numeric, Parameter, Row
from ...engine.parameters.tables import Choices
from ...scene.build.editing import draft_of
from ...species_registry import SPECIES
from ..base import as_typed, find_active_plant, scene_of, setting
from ..preset_library import default_preset
from ..properties.settings import settings_of
from .baking import change

_Convert = Callable[[Any], Any]  # between a preset's value and a property's
PAGE_ROWS, PAGE_LINES = 3, 10  # of a table; one property holds at most 32 numbers
_SHORT_LABEL = 5  # letters; a longer one takes the room of a column
_STEPS = (1, 2, 5, 10, 20, 50, 100)


def editor_of(context: Any) -> Any:
    """What the sidebar has open."""
    return context.window_manager.lgrow


def edited_preset(context: Any) -> Preset | None:
    """The chosen plant's preset, with its edits."""
    try:
        preset = draft_of(obj) if (obj := find_active_plant(context)) else None
    except LGrowError:
        return None
    return None if preset and preset.tracing else preset


def field_name(key: str, index: int | None = None) -> str:
    """The property of a parameter, or of one word of a row of words."""
    return key.replace(".", "__") + ("" if index is None else f"__{index}")


def title_of(word: str) -> str:
    """A group or a parameter, as a label."""
    return word.rpartition(".")[2].replace("_", " ").capitalize()


def label_of(parameter: Parameter) -> str:
    """Its name, with its unit."""
    unit = parameter.unit if isinstance(parameter, Numeric) else ""
    unit = unit.replace("degrees", "\N{DEGREE SIGN}").replace("as a ", "")
    title = title_of(parameter.key)
    return f"{title} ({unit})" if unit and unit.rstrip("s") not in title.lower() else title


def tooltip_of(parameter: Parameter) -> str:
    """Its meaning, its limits, and its key in files and on the command line."""
    limits = f"\nAllowed: {parameter.limits()}" if isinstance(parameter, Numeric) else ""
    return f"{parameter.meaning}.{limits}\nKey: {parameter.key}"


def round_field(value: float) -> float:
    """A parameter's field, whose number may have been through some arithmetic."""
    return as_typed(value, 6)


def edit_with(changes: Callable[[], dict[str, object]]) -> None:
    """Make changes from a property's setter. That cannot report errors, so the panel shows them."""
    try:
        if made := changes():
            change(bpy.context, made)
    except LGrowError as error:
        settings_of(scene_of(bpy.context)).problem = str(error)


def page_of(view: TableView) -> tuple[list[str], range]:
    """The rows and the lines of a table that are in sight."""
    editor, names, count = editor_of(bpy.context), list(view.rows), len(view.lines)
    fitting = PAGE_ROWS - 1 if max(map(len, view.lines)) > _SHORT_LABEL else PAGE_ROWS
    row = min(editor.first_row, max(len(names) - fitting, 0))
    line = min(editor.first_line, max(count - PAGE_LINES, 0))
    return names[row : row + fitting], range(line, min(line + PAGE_LINES, count))


def cells_of(view: TableView) -> Iterator[tuple[int, str, int, float]]:
    """Each cell in sight: its index in the field, its row, its line and its value."""
    names, lines = page_of(view)
    for column, name in enumerate(names):
        row = view.filled(name)
        yield from ((column * PAGE_LINES + n, name, at, row[at]) for n, at in enumerate(lines))


def _property(make: Any, parameter: Parameter, get: Any, changes: Any, **more: Any) -> Any:
    """A parameter's property. `changes` gives the edit that a new value makes."""

    def put(_: object, value: Any) -> None:
        edit_with(lambda: changes(value))

    return setting(make, label_of(parameter), tooltip_of(parameter), get=get, set=put, **more)


class _FieldFactory:
    """Makes the properties of one species."""

    def __init__(self, species: Species) -> None:
        self.species, self.defaults = species, default_preset(species.name)

    def preset(self) -> Preset:
        preset = edited_preset(bpy.context)
        return preset if preset and preset.species is self.species else self.defaults

    def _field(
        self, make: Any, parameter: Parameter, read: _Convert, write: _Convert, **more: Any
    ) -> Any:
        key = parameter.key

        def edit(value: Any) -> dict[str, object]:
            # A plain value would end a distribution, and a mean keeps its spread.
            new, preset = write(value), self.preset()
            if new == preset.values[key]:
                return {}
            return {f"{key}.mean" if key in preset.distributions else key: new}

        return _property(make, parameter, lambda _: read(self.preset().values[key]), edit, **more)

    def _limits(self, parameter: Numeric) -> dict[str, Any]:
        if parameter.whole:
            return {"min": int(parameter.low), "max": int(parameter.high)}
        numbers: list[float] = []
        parameter.mapped(self.defaults.values[parameter.key], lambda x: numbers.append(x) or x)
        typical = max(map(abs, numbers), default=0) or max(parameter.high, -parameter.low) / 10
        power = math.floor(math.log10(typical))
        return {
            "min": parameter.low,
            "max": parameter.high,
            # Hundredths for each pixel of a drag, of which 200 or more then double the value.
            "step": max((step for step in _STEPS if step <= typical / 2), default=1),
            "precision": min(max(3 - power, 1), 3),
        }

    def _number(self, parameter: Number) -> Any:
        make = props.IntProperty if parameter.whole else props.FloatProperty
        more = {**self._limits(parameter), "default": self.defaults.values[parameter.key]}
        return self._field(make, parameter, lambda value: value, round_field, **more)

    def _colour(self, parameter: Colour) -> Any:
        return self._field(
            props.FloatVectorProperty,
            parameter,
            lambda code: [byte / 255 for byte in bytes.fromhex(code[1:])],
            lambda rgb: "#" + bytes(round(255 * part) for part in rgb).hex(),
            subtype="COLOR_GAMMA",
            min=0,
            max=1,
        )

    def _choice(self, parameter: Choice, index: int | None = None) -> Any:
        words = parameter.words

        def write(number: int) -> Any:
            if index is None:
                return words[number]
            old = self.preset().values[parameter.key]
            return (*old[:index], words[number], *old[index + 1 :])

        return self._field(
            props.EnumProperty,
            parameter,
            lambda value: words.index(value if index is None else value[index]),
            write,
            items=[(word, title_of(word), "") for word in words],
        )

    def _table(self, parameter: Row) -> Any:
        def read(_: object) -> list[float]:
            page: list[float] = [0] * (PAGE_ROWS * PAGE_LINES)
            for index, *_, value in cells_of(TableView(self.preset(), parameter)):
                page[index] = int(value) if parameter.whole else value
            return page

        def changes(page: Any) -> dict[str, object]:
            view = TableView(self.preset(), parameter)
            cells = {
                (name, line): round_field(page[index])
                for index, name, line, old in cells_of(view)
                if np.float32(old) != np.float32(page[index])
            }
            return view.with_cells(cells)

        make: Any = props.IntVectorProperty if parameter.whole else props.FloatVectorProperty
        limits = self._limits(parameter)
        return _property(make, parameter, read, changes, size=PAGE_ROWS * PAGE_LINES, **limits)

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        for parameter in self.species.declared.values():
            name = field_name(parameter.key)
            match parameter:
                case Row():
                    yield name, self._table(parameter)
                case Number():
                    yield name, self._number(parameter)
                case Choices():
                    for index in range(len(parameter.columns)):
                        yield field_name(parameter.key, index), self._choice(parameter, index)
                case Choice():
                    yield name, self._choice(parameter)
                case Colour():
                    yield name, self._colour(parameter)
                case declarations.Switch():
                    yield name, self._field(props.BoolProperty, parameter, bool, bool)


def fields_name(species: Species) -> str:
    """Where the editor has a species' fields. A user's name must not hide one of its own."""
    return species.name if species.name in SPECIES else f"own_{species.name.replace('-', '_')}"


def fields_for(species: Species) -> type[PropertyGroup]:
    """The group that holds a species' fields."""
    members = {"__annotations__": dict(_FieldFactory(species))}
    return type(f"LGROW_PG_{fields_name(species)}", (PropertyGroup,), members)
