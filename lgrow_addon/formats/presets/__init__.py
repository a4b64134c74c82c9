"""Presets as TOML, and changes to their values."""
