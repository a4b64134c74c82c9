"""Measurements of a grown plant."""
