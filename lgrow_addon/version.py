"""LGrow's version, which the wheel and every stamp take from here."""

__version__ = "0.1.0"
