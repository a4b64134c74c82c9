"""Render films, stills and plates, a picture at a time."""
