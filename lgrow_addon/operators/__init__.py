"""Operators, each a thin wrapper around a function of `scene`, and the settings that they read."""
