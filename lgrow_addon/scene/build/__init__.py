"""Bake, edit and preview plants and plots."""
