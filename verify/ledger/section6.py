"""Section 6 of the paper."""

from verify.claims import Section

SECTION = Section("6. Large samples", ())
