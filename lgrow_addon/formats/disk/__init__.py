"""Read files within limits, and write them without damaging those that are there."""
