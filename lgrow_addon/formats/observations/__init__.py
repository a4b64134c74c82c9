"""Read what was observed: tables of measurements, and points in photographs."""
