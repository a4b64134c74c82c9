"""A developed plant's tables, its pose on any day, and its meshes."""
