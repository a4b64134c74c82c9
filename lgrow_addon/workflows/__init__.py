"""Whole jobs that need no Blender: a fit, a chart, an image set's bookkeeping."""
