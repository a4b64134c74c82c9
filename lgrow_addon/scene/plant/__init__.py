"""A plant object: what it stores, its node groups, its timeline and its place."""
