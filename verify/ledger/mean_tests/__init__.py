"""Section 2 of the paper: Gaffke's p-value, SymPol, and the order between them."""

from verify.claims import Section
from verify.ledger.mean_tests import definitions, domination

SECTION = Section("2. Two tests for a mean", (*definitions.CLAIMS, *domination.CLAIMS))
