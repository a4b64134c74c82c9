"""Annotated image sets: their recipes, their records and their folders."""
