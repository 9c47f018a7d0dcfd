"""Whether K_n may be capped on the cone above x: refuted by a law, certified, or neither."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from proofs.evidence import Undecided
from proofs.improvement import checker
from proofs.improvement.cone import Witness, violation
from proofs.improvement.search import Certificate, certify
from verify.improve.floor import Floor, best_floor, search_floors


@dataclass(frozen=True)
class Outcome:
    verdict: Literal["estimate", "certified", "refuted", "undecided"]
    floor: Floor
    witness: Witness | None = None
    certificate: Certificate | None = None
    theorem: checker.Theorem | None = None
    reason: str | None = None


def judge_cap(x: Sequence[Fraction], cap: Fraction | None, seed: int, budget: int) -> Outcome:
    """With no cap, only the floor. `certified` is said once the separate checker has agreed."""
    floors = search_floors(x, seed)
    floor = best_floor(floors)
    if cap is None:
        return Outcome("estimate", floor)
    for candidate in floors:
        if candidate.cap > cap:
            return Outcome("refuted", floor, witness=violation(x, cap, candidate.laws))
    try:
        certificate = certify(x, cap, budget)
        return Outcome("certified", floor, certificate=certificate, theorem=checker.check(certificate))
    except Undecided as error:
        return Outcome("undecided", floor, reason=str(error))
    except (checker.Rejected, checker.Unreadable) as error:
        return Outcome("undecided", floor, reason=f"the checker refused the search's certificate: {error}")
