"""MTG, the multiscale tree graph of Godin and Caraglio."""
