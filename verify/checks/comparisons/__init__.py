"""Sections 7.3 and 7.4: Gaffke's interval beside its comparators."""
