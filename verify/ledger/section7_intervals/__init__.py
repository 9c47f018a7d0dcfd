"""Sections 7.3 and 7.4 of the paper."""

from verify.claims import Section
from verify.ledger.section7_intervals import berry_esseen, comparators, widths

SECTION = Section("7.3-7.4. Interval comparisons", (comparators.CLAIM, *widths.CLAIMS, *berry_esseen.CLAIMS))
