"""Arabidopsis."""
