"""Checks that need production, mpmath or simulation. The ledger says which claim each one serves."""
