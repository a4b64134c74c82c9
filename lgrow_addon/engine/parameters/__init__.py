"""The kinds of parameter that a species declares, and how they vary between plants."""
