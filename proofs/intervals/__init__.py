"""Section 5: the interval that inverts the test, in exact arithmetic."""
