"""What the add-on adds to Blender."""

import atexit
import signal
import sys
from typing import Any

import bpy

from . import cli
from .operators import (
    clicking,
    customising,
    datasets,
    exporting,
    figures,
    files,
    fitting,
    growing,
    measuring,
    preset_library,
    rendering,
    user_species,
    viewing,
)
from .operators.editing import (
    baking,
    curve_editor,
    editor,
    handlers,
    plants,
    shapes,
    user_species_fields,
)
from .operators.photos import clicks, photographs
from .operators.properties import (
    comparison_settings,
    dataset_settings,
    figure_settings,
    plot_settings,
    settings,
    timing_settings,
)
from .panels import add_menu, inspecting, overlays, parameters, sidebar, your_plant
from .panels import customising as custom_panels
from .panels import datasets as dataset_panel
from .panels import exporting as export_panel
from .panels import figures as figure_panel
from .panels import user_species as species_panel

# fmt: off
_CLASSES: tuple[Any, ...] = (
    # Property groups, each before any that points to it.
    plot_settings.LGROW_PG_plot, figure_settings.LGROW_PG_figures,
    timing_settings.LGROW_PG_timing,
    comparison_settings.LGROW_PG_comparison,
    dataset_settings.LGROW_PG_dataset, settings.LGROW_PG_settings,
    *editor.FIELD_GROUPS, editor.LGROW_PG_editor,
    # Operators and gizmos.
    growing.LGROW_OT_grow, growing.LGROW_OT_grow_file, growing.LGROW_OT_grow_plot,
    growing.LGROW_OT_remove,
    user_species.LGROW_OT_add_species, user_species.LGROW_OT_remove_species,
    user_species.LGROW_OT_grow_again,
    viewing.LGROW_OT_set_up_views, viewing.LGROW_OT_look_through, viewing.LGROW_OT_leave_figure,
    customising.LGROW_OT_attach, customising.LGROW_OT_attach_label, customising.LGROW_OT_detach,
    customising.LGROW_OT_set_material, customising.LGROW_OT_even_timing,
    customising.LGROW_OT_update_plant,
    rendering.LGROW_OT_render,
    baking.LGROW_OT_bake, baking.LGROW_OT_stop_bake, baking.LGROW_OT_discard,
    baking.LGROW_OT_is_dragging,
    plants.LGROW_OT_choose, plants.LGROW_OT_duplicate, plants.LGROW_OT_reset,
    plants.LGROW_OT_open, plants.LGROW_OT_page, plants.LGROW_OT_lines,
    plants.LGROW_OT_add_column, plants.LGROW_OT_remove_column,
    curve_editor.LGROW_OT_point, curve_editor.LGROW_OT_drag_point,
    curve_editor.LGROW_GT_graph, curve_editor.LGROW_GGT_graph,
    shapes.LGROW_OT_edit_shape, shapes.LGROW_OT_use_shape, shapes.LGROW_OT_cancel_shape,
    files.LGROW_OT_save_preset, files.LGROW_OT_load_preset, files.LGROW_OT_import_vlab,
    files.LGROW_OT_keep_preset, files.LGROW_OT_forget_preset,
    clicking.LGROW_OT_pick_organ, measuring.LGROW_OT_save_measurements,
    photographs.LGROW_OT_face, photographs.LGROW_OT_add_photos, photographs.LGROW_OT_remove_photo,
    photographs.LGROW_OT_turn_photos, photographs.LGROW_OT_scale_photos,
    photographs.LGROW_OT_stage_row,
    clicks.LGROW_OT_click_scale, clicks.LGROW_OT_mark_leaves,
    fitting.LGROW_OT_fit_key, fitting.LGROW_OT_fit, fitting.LGROW_OT_fit_marks,
    figures.LGROW_OT_plate, figures.LGROW_OT_chart,
    exporting.LGROW_OT_export, exporting.LGROW_OT_shape_keys, exporting.LGROW_OT_armature,
    datasets.LGROW_OT_dataset, datasets.LGROW_OT_dataset_recipe, datasets.LGROW_OT_preview_dataset,
    # Panels, which the sidebar shows in this order.
    sidebar.LGROW_PT_plants, sidebar.LGROW_PT_plot, sidebar.LGROW_PT_timeline,
    custom_panels.LGROW_PT_timing,
    species_panel.LGROW_PT_own_species, sidebar.LGROW_PT_views,
    sidebar.LGROW_PT_labels_and_size, sidebar.LGROW_PT_render,
    figure_panel.LGROW_PT_figures, export_panel.LGROW_PT_export,
    dataset_panel.LGROW_PT_dataset, dataset_panel.LGROW_PT_dataset_ranges,
    your_plant.LGROW_PT_your_plant, parameters.LGROW_PT_parameters,
    your_plant.LGROW_PT_messages, your_plant.LGROW_PT_files,
    inspecting.LGROW_PT_show, inspecting.LGROW_PT_measure,
    your_plant.LGROW_PT_photos, your_plant.LGROW_PT_fit,
    custom_panels.LGROW_PT_wind, custom_panels.LGROW_PT_materials,
    custom_panels.LGROW_PT_attachments, add_menu.LGROW_MT_add_plant,
)
# fmt: on
_SCENE: Any = bpy.types.Scene
_MANAGER: Any = bpy.types.WindowManager
_commands: list[Any] = []


def _command(argv: list[str]) -> int:
    # Blender's own handler would cancel only the current frame, and the film would go on.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    return cli.main(argv)


def register() -> None:
    """Register everything."""
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    _SCENE.lgrow = bpy.props.PointerProperty(type=settings.LGROW_PG_settings)
    _MANAGER.lgrow = bpy.props.PointerProperty(type=editor.LGROW_PG_editor)
    user_species_fields.register()
    user_species.register()
    handlers.register()
    overlays.register()
    export_panel.register()
    add_menu.register()
    _commands.append(bpy.utils.register_cli_command("lgrow", _command))
    if not bpy.app.binary_path:  # the bpy wheel, which crashes at exit with anything registered
        atexit.register(unregister)
        # 4.2 never lets go of a property's callback, whose globals then keep bpy from shutting
        # down before Python has. Python empties the globals of modules that are still held.
        vars(bpy)["_lgrow_addon"] = sys.modules[str(__package__)]


def unregister() -> None:
    """Unregister everything, in reverse."""
    atexit.unregister(unregister)
    bpy.utils.unregister_cli_command(_commands.pop())
    add_menu.unregister()
    export_panel.unregister()
    overlays.unregister()
    handlers.unregister()
    user_species.unregister()
    user_species_fields.unregister()
    del _MANAGER.lgrow, _SCENE.lgrow
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
    preset_library.drop_thumbnails()
