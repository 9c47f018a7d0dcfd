"""The library against the oracle."""

from verify.claims import Section

SECTION = Section("The gaffke library", (), of_paper=False)
