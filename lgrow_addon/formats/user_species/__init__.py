"""A user's species: its Python file, its registration, and the sidebar's saved copy."""
