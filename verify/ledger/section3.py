"""Section 3 of the paper."""

from verify.claims import Section

SECTION = Section("3. Admissibility with two inputs", ())
