"""Hypothesis strategies, and the properties that the rules and the library must have."""
