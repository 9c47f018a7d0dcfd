"""Monotone improvements of K_n: the rule that is capped on the cone above a point, and why it is valid."""
