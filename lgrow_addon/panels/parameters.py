"""The chosen plant's parameters, laid out from their declarations."""

from typing import Any, NamedTuple

from bpy.types import Context

from ..engine.model.preset import Preset
from ..engine.model.table_view import TableView
from ..engine.parameters.declarations import Choice, Colour, Numeric, Parameter, Row, Switch
from ..engine.parameters.shapes import CrossSection, Function, HalfBlade, Midribs
from ..engine.parameters.tables import Choices
from ..formats.presets.distributions import FIXED
from ..formats.presets.edits import differing_keys
from ..operators.base import active_plant
from ..operators.editing import fields
from ..operators.editing.editor import CHANGED, point_index, timeline_of
from ..operators.editing.fields import field_name, page_of, title_of
from ..operators.editing.plants import keys_with
from ..scene.build.editing import draft_of, reference_of
from ..scene.build.shape_editor import is_shape
from .common import BOX, ICON, button, free_width, paragraph, width_of
from .your_plant import PlantPanel

_MAX_LISTED = 40
_NUMBER_PADDING = 44  # around and between a number field's label and its value


class _Form(NamedTuple):
    """What every line needs."""

    preset: Preset
    reference: Preset
    changed: set[str]
    editor: Any
    fields: Any


def _draw_grid(layout: Any, form: _Form, view: TableView) -> None:
    (names, lines), cells = page_of(view), list(fields.cells_of(view))
    widest = max(map(width_of, [view.heading, *view.lines]))
    row = layout.split(factor=min((widest + 8) / free_width(BOX), 0.5), align=True)
    labels = row.column(align=True)
    for text in (view.heading, *(view.lines[line] for line in lines)):
        labels.label(text=text, translate=False)
    columns = row.grid_flow(columns=len(names), even_columns=True, align=True)
    for name in names:
        column = columns.column(align=True)
        heading = column.row()
        heading.alignment = "CENTER"
        heading.label(text=name or "value", translate=False)
        for index in (index for index, owner, *_ in cells if owner == name):
            column.prop(form.fields, field_name(view.parameter.key), index=index, text="")


def _draw_table(layout: Any, form: _Form, parameter: Row) -> None:
    view = TableView(form.preset, parameter)
    _draw_grid(layout, form, view)
    (names, lines), every = page_of(view), list(view.rows)
    if view.has_free_lines:
        row = layout.row(align=True)
        row.label(text=f"{len(view.lines)} lines" if len(view.lines) > 1 else "1 line")
        button(row, "lgrow.page", "TRIA_UP", on=lines[0] > 0, down=-1)
        button(row, "lgrow.page", "TRIA_DOWN", on=lines[-1] < len(view.lines) - 1, down=1)
        button(row, "lgrow.lines", "ADD", more=1)
        button(row, "lgrow.lines", "REMOVE", on=len(view.lines) > 1, more=-1)
    if names != [""]:
        row = layout.row(align=True)
        row.label(text=f"{len(every)} columns" if len(every) > 1 else "1 column")
        button(row, "lgrow.page", "TRIA_LEFT", on=names[0] != every[0], across=-1)
        button(row, "lgrow.page", "TRIA_RIGHT", on=names[-1] != every[-1], across=1)
        button(row, "lgrow.add_column", "ADD", on=view.has_free_rows)
        button(row, "lgrow.remove_column", "REMOVE", on=view.has_free_rows and len(every) > 1)


def _draw_function(layout: Any, form: _Form, key: str) -> None:
    count = len(form.preset.values[key])
    paragraph(layout, "Drag the points on the graph, or click there to add one.", BOX)
    row = layout.row(align=True)
    row.label(text=f"Point {point_index(form.preset, key) + 1} of {count}")
    button(row, "lgrow.point", "TRIA_LEFT", step=-1)
    button(row, "lgrow.point", "TRIA_RIGHT", step=1)
    button(row, "lgrow.point", "ADD", more=1)
    button(row, "lgrow.point", "REMOVE", on=count > 2, more=-1)
    row = layout.row(align=True)
    row.prop(form.editor, "x")
    row.prop(form.editor, "y")
    if timeline_of(form.preset, key):
        column = layout.column(align=True)
        column.prop(form.editor, "start")
        column.prop(form.editor, "end")


def _draw_shape(layout: Any, form: _Form, parameter: Parameter) -> None:
    last = len(form.preset.values[parameter.key]) - 1 if isinstance(parameter, Midribs) else 0
    if last:
        layout.prop(form.editor, "curve", text=f"Curve (0 to {last})")
    op = layout.operator("lgrow.edit_shape", icon="EDITMODE_HLT")
    op.key, op.index = parameter.key, min(form.editor.curve, last)


def _draw_variation(layout: Any, form: _Form, parameter: Parameter) -> None:
    distribution = form.preset.distributions.get(parameter.key)
    if distribution and distribution.sets_mean:
        span = " to ".join(f"{end:g}" for end in distribution.between)
        over = span or f"{len(distribution.one_of)} choices"
        paragraph(layout, f"Individuals vary over {over}. An edit here ends that.", BOX, dim=True)
    elif isinstance(parameter, Numeric) and parameter.key not in FIXED:
        column = layout.column(align=True)
        column.prop(form.editor, "sd" if distribution and distribution.sd else "cv")
        if distribution:
            column.row(align=True).prop(form.editor, "per", expand=True)


def _draw_details(layout: Any, form: _Form, parameter: Parameter) -> None:
    key, was = parameter.key, form.reference.values[parameter.key]
    limits = f" Allowed: {parameter.limits()}." if isinstance(parameter, Numeric) else ""
    paragraph(layout, f"{parameter.meaning}.{limits}", BOX)
    if isinstance(parameter, Row):
        _draw_table(layout, form, parameter)
    elif isinstance(parameter, Function):
        _draw_function(layout, form, key)
    elif isinstance(parameter, Choices):
        for index, name in enumerate(parameter.columns):
            layout.prop(form.fields, field_name(key, index), text=name, translate=False)
    elif is_shape(parameter):
        _draw_shape(layout, form, parameter)
    elif key in form.changed:
        paragraph(layout, f"It began as {f'{was:g}' if isinstance(was, float) else was}.", BOX)
    if isinstance(parameter, Function | CrossSection | HalfBlade):
        button(layout, "lgrow.import_vlab", "IMPORT", text="From L-studio or vlab...", key=key)
    _draw_variation(layout, form, parameter)


def _draw_field(layout: Any, form: _Form, parameter: Parameter, label: str) -> None:
    name, value = field_name(parameter.key), form.preset.values[parameter.key]
    if isinstance(parameter, Colour):
        split = layout.split(factor=0.65, align=True)
        split.label(text=label, translate=False)
        split.prop(form.fields, name, text="")
        return
    needed = width_of(label) + (ICON if isinstance(parameter, Switch) else _NUMBER_PADDING)
    needed += width_of(f"{value:.3f}") if isinstance(parameter, Numeric) else 0
    if isinstance(parameter, Choice) or needed > free_width(2 * ICON):
        layout = layout.column(align=True)
        paragraph(layout, label, 2 * ICON)
        label = ""
    layout.prop(form.fields, name, text=label, translate=False)


def _draw_line(layout: Any, form: _Form, parameter: Parameter) -> None:
    key, label = parameter.key, fields.label_of(parameter)
    is_open, row = form.editor.key == key, layout.row(align=True)
    icon = "DOWNARROW_HLT" if is_open else "RIGHTARROW"
    if isinstance(parameter, Row | Function | Choices) or is_shape(parameter):
        fits = width_of(label) < free_width(2 * ICON + 16)
        text = label if fits else title_of(key)  # the details give the unit too
        row.operator("lgrow.open", text=text, icon=icon, depress=is_open, translate=False).key = key
    else:
        row.operator("lgrow.open", text="", icon=icon, emboss=False).key = key
        _draw_field(row, form, parameter, label)
    if form.changed.intersection(keys_with(form.preset, key)):
        row.operator("lgrow.reset", text="", icon="LOOP_BACK").key = key
    else:
        row.label(text="", icon="BLANK1")
    if is_open:
        _draw_details(layout.box(), form, parameter)


def _draw_source(layout: Any, form: _Form, group: str) -> None:
    ours, theirs = form.preset.provenance[group], form.reference.provenance[group]
    paragraph(layout, f"{ours.basis.title()}: {ours.source}")
    if ours != theirs:
        paragraph(layout, f"It began as {theirs.basis}: {theirs.source}", dim=True)


def _listed(form: _Form) -> dict[str, list[Parameter]]:
    """By group. A function's start and end are a part of it."""
    words, group = form.editor.search.lower().split(), form.editor.group
    groups: dict[str, dict[str, Parameter]] = {}
    for key, parameter in form.preset.species.declared.items():
        whole = key.removesuffix("_start").removesuffix("_days")
        whole = whole if timeline_of(form.preset, whole) else key
        text = f"{key} {title_of(key)} {parameter.meaning}".lower()
        in_group = key in form.changed if group == CHANGED else key.startswith(f"{group}.")
        wanted = all(word in text for word in words) if words else in_group
        if wanted:
            groups.setdefault(key.split(".")[0], {})[whole] = form.preset.species.declared[whole]
    return {name: list(members.values()) for name, members in groups.items()}


class LGROW_PT_parameters(PlantPanel):
    bl_label = "Parameters"

    def draw(self, context: Context) -> None:
        layout: Any = self.layout
        editor, obj = fields.editor_of(context), active_plant(context)
        preset, reference = draft_of(obj), reference_of(obj)
        changed = set(differing_keys(preset, reference))
        own_fields = getattr(editor, fields.fields_name(preset.species))
        form = _Form(preset, reference, changed, editor, own_fields)
        column = layout.column(align=True)
        column.prop(editor, "group", text="")
        column.prop(editor, "search", text="", icon="VIEWZOOM")
        groups, count = _listed(form), 0
        for group, parameters in groups.items():
            if count > _MAX_LISTED:
                layout.label(text="There are more. Add a word.")
                break
            if editor.search or editor.group == CHANGED:
                layout.label(text=title_of(group))
            column, count = layout.column(), count + len(parameters)
            for parameter in parameters:
                _draw_line(column, form, parameter)
            _draw_source(layout, form, group)
        if not groups:
            layout.label(text="Nothing is listed here.")
        row, group = layout.row(align=True), editor.group
        in_group = not editor.search and any(key.startswith(f"{group}.") for key in changed)
        button(row, "lgrow.reset", "NONE", on=in_group, text="Reset Group", key=group)
        button(row, "lgrow.reset", "NONE", on=bool(changed), text="Reset All", key="")
