"""Sections 5 and 8: the interval that inverts the test, in exact arithmetic."""
