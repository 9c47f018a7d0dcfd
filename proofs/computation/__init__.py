"""Section 7.1: the formulas by which the interval is computed."""
