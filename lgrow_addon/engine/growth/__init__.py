"""Quantities and colours that change with an organ's age."""
