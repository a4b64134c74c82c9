"""Presets as spreadsheets: `blocks` and `writing` make a template, and `reading` takes it back."""
