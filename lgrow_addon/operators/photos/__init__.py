"""Add reference photographs, and click on them."""
