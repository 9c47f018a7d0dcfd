"""The ledger: every claim, in the paper's order."""

from verify.claims import Claim, Section
from verify.ledger import (
    beyond,
    library,
    section2,
    section3,
    section4,
    section5,
    section6,
    section7_computation,
    section7_intervals,
    section8,
)

SECTIONS: tuple[Section, ...] = (
    section2.SECTION,
    section3.SECTION,
    section4.SECTION,
    section5.SECTION,
    section6.SECTION,
    section7_computation.SECTION,
    section7_intervals.SECTION,
    section8.SECTION,
    library.SECTION,
    beyond.SECTION,
)

CLAIMS: dict[str, Claim] = {claim.id: claim for section in SECTIONS for claim in section.claims}
