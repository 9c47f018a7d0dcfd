"""Section 5 of the paper."""

from verify.claims import Section
from verify.ledger.intervals import comparisons, coverage

SECTION = Section("5. Intervals for a bounded mean", (*coverage.CLAIMS, *comparisons.CLAIMS))
