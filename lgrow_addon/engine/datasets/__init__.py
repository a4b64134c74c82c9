"""What each image of a set shows, and its exact labels. None of it needs Blender."""
