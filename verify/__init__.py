"""The ledger of the paper's claims, its runner and report, and the tools that referee others' work."""
