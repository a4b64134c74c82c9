"""A fit's files: the observations that it reads, and the preset and report that it writes."""
