"""Cross-sections of sweeps, and surfaces."""
