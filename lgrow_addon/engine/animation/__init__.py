"""Poses sampled for a bake or an export."""
