"""The SymPy and Z3 machinery that every proof goes through."""
