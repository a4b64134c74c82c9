"""The species that come with LGrow, a folder each, written with `lgrow_addon.rules` alone."""
