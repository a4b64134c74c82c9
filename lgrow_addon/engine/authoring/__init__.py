"""What stands behind `lgrow_addon.rules`: a user's species, checked and translated."""
