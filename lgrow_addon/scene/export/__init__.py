"""Export a scene's plants, and save .blend files."""
