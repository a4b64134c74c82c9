"""The panels that direct a film."""

from bpy.types import Context

from ..operators.base import scene_of
from ..operators.properties.film_settings import COLOURS
from ..operators.properties.settings import settings_of
from .common import SidebarPanel, button, fields


class _FilmPanel(SidebarPanel):
    bl_parent_id = "LGROW_PT_render"
    bl_options = {"DEFAULT_CLOSED"}  # noqa: RUF012


class LGROW_PT_film_camera(_FilmPanel):
    bl_label = "Camera"

    def draw(self, context: Context) -> None:
        layout, settings = self.body(context), settings_of(scene_of(context))
        film = settings.film
        layout.row().prop(film, "camera", expand=True)
        layout.prop(film, "azimuth")
        row = layout.row()
        row.prop(film, "own_elevation", text="")
        field = row.row()
        field.enabled = film.own_elevation
        field.prop(film, "elevation")
        fields(layout, film, "perspective", "together", "scale")


class LGROW_PT_film_words(_FilmPanel):
    bl_label = "Title, Captions and Chart"

    def draw(self, context: Context) -> None:
        layout, film = self.body(context), settings_of(scene_of(context)).film
        layout.prop(film, "title", text="", placeholder="Title")
        layout.prop(film, "captions", text="", placeholder="14: Branching; 28: Flowers")
        layout.prop(film, "inset", text="", placeholder="A trait to chart")
        layout.prop(film, "hold")


class LGROW_PT_film_theme(_FilmPanel):
    bl_label = "Theme and Film File"

    def draw(self, context: Context) -> None:
        layout, film = self.body(context), settings_of(scene_of(context)).film
        layout.prop(film, "theme", text="")
        layout.prop(film, "font", text="", placeholder="Font")
        fields(layout, film, "text_size", "transparent", "own_colours")
        for name in COLOURS if film.own_colours else ():
            layout.row().prop(film, name)
        row = layout.row(align=True)
        button(row, "lgrow.save_film", "EXPORT", text="Save...")
        button(row, "lgrow.load_film", "IMPORT", text="Load...")
