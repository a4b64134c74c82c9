"""Canola."""
