"""What a directed film shows, and where. None of this needs Blender."""
