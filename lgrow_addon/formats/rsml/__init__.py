"""RSML, the root system markup language of Lobet and others."""
