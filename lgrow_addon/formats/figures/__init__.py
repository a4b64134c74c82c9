"""A figure as a list of marks, and its writers for SVG, PDF, PNG and TIFF."""
