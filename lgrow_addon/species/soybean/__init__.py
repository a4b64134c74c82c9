"""Soybean."""
