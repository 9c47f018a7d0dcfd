"""Deciding a parsed formula, given what its symbols mean and where it is claimed."""
