"""Plants that are not grown by rules, but were digitised or traced: organs as lines of points."""
