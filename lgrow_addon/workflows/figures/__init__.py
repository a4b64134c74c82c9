"""Charts, and the layout and marks of plates."""
