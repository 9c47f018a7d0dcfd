"""The ledger: every claim, in the paper's order."""

from verify.claims import Claim, Section
from verify.ledger import (
    asymptotics,
    comparisons,
    computation,
    criteria,
    discussion,
    improvement,
    intervals,
    library,
    mean_tests,
    power,
    two_inputs,
)

SECTIONS: tuple[Section, ...] = (
    mean_tests.SECTION,
    two_inputs.SECTION,
    criteria.SECTION,
    intervals.SECTION,
    asymptotics.SECTION,
    # Two topics under one title, which `--only` and the report's `section` field name.
    Section("7.1-7.2. Computation and power", (*computation.CLAIMS, *power.CLAIMS)),
    comparisons.SECTION,
    discussion.SECTION,
    library.SECTION,
    improvement.SECTION,
)

CLAIMS: dict[str, Claim] = {claim.id: claim for section in SECTIONS for claim in section.claims}
