"""`python -m lgrow_addon` is the `lgrow` command."""

from .cli import main

raise SystemExit(main())
