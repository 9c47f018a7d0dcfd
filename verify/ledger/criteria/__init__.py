"""Section 4 of the paper."""

from verify.claims import Section
from verify.ledger.criteria import capacity, faces, randomization

SECTION = Section(
    "4. More inputs, criteria and randomization",
    (*faces.CLAIMS, *capacity.CLAIMS, *randomization.CLAIMS, faces.INVERSION),
)
