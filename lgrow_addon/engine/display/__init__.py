"""Colours, labels and bounds for pictures. No model imports these."""
