"""Gaffke's p-value and the distribution-free interval for a bounded mean."""
