"""The pictures that LGrow renders. Recipes import bpy themselves, so that listing needs none."""

from .tools import Recipe

RECIPES: dict[str, Recipe] = {}
