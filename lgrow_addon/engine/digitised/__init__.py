"""Plants from MTG and RSML files, whose organs are polylines and which have no rules."""
