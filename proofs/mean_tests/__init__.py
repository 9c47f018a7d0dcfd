"""Section 2: Gaffke's p-value against SymPol and KL-inf, in every dimension."""
