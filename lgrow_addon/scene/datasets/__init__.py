"""Stage and render the images of a labelled set."""
