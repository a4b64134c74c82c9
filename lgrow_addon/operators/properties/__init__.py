"""The sidebar's settings, which are saved in .blend files."""
