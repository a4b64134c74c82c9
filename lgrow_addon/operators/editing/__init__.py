"""Edit a plant's parameters and shapes, with a preview and then a bake."""
