"""The curves and surfaces of L-studio and vlab."""
