"""The sidebar's layout, and nothing else."""
