"""Sections 7.1 and 7.2 of the paper."""

from verify.claims import Section

SECTION = Section("7.1-7.2. Computation and power", ())
