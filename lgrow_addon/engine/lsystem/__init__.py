"""Rules, their derivation, and the turtle that interprets the result."""
