"""Section 8 of the paper."""

from verify.claims import Section

SECTION = Section("8. Discussion", ())
