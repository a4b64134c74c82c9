"""Medicago."""
