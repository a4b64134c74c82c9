"""Fit a preset to observations, and report how well it matches."""
