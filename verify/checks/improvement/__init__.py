"""Checks of the monotone improvements of K_n, which are this project's own results."""
