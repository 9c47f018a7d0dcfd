"""Section 3: the rules for one and two e-values."""
