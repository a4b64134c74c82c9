"""A species, a preset of its values, and the plant or plot that they grow."""
