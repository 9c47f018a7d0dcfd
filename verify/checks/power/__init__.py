"""Tables 1 and 2: the power of Gaffke's test and of SymPol."""
