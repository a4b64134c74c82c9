"""Maize."""
