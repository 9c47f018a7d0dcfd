"""Section 2 of the paper."""

from verify.claims import Section

SECTION = Section("2. Two tests for a mean", ())
