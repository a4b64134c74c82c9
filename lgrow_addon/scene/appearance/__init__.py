"""Looks, materials, light and ground."""
