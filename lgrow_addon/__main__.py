"""`python -m lgrow_addon` is the `lgrow` command."""

from .cli import program

raise SystemExit(program())
