"""Sections 7.3 and 7.4 of the paper."""

from verify.claims import Section

SECTION = Section("7.3-7.4. Interval comparisons", ())
