"""Substances that move through a growing plant."""
