"""Apple."""
