"""Figures for print, as lists of marks: charts, the parts of plates, and their SVG, PDF and PNG."""
