"""Sections 7.3 and 7.4 of the paper."""

from verify.claims import Section
from verify.ledger.comparisons import berry_esseen, comparators, widths

SECTION = Section("7.3-7.4. Interval comparisons", (comparators.CLAIM, *widths.CLAIMS, *berry_esseen.CLAIMS))
