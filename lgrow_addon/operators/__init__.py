"""Operators, each a thin cover over a function of `scene`, and the settings that they read."""
