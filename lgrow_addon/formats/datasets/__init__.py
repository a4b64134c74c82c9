"""Annotated image sets: their recipes, their files and their folders."""
