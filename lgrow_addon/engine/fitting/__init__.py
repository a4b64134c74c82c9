"""Calibration: adjust a preset until its plant matches what was observed."""
