"""Section 5 of the paper."""

from verify.claims import Section

SECTION = Section("5. Intervals for a bounded mean", ())
