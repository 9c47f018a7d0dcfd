"""Mutation testing of the numerics in `gaffke`, with the ledger's library section as the judge."""
