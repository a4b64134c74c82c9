"""Cells, numbers and units, from workbooks and text as people save them."""
