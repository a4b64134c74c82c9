"""Arrays, errors and mathematics, which know nothing of the rest of the engine."""
