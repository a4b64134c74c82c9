"""Films with a moving camera, several views, words, an inset or a theme."""
