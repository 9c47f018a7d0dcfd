"""Given caps on K_n: proved by certificates, and attacked by the tools that test any other rule."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from hypothesis import strategies as st

import gaffke
from proofs.evidence import Evidence, Refuted, Undecided
from proofs.improvement import checker
from proofs.improvement.bounds import Floats
from proofs.improvement.cone import capped, pinned_laws
from proofs.improvement.every_n import corner
from proofs.improvement.search import Certificate, certify
from proofs.intervals.samples import spell
from proofs.oracle.laws import Point
from properties.strategies import ProductNull
from properties.validity import exact_validity
from verify.exhibits import Table
from verify.referee import check_rule

_MOST_LEAVES = 16_000


class Cap(NamedTuple):
    """The rule min(K_n, t) on the cone above x, and K_n elsewhere."""

    x: Point
    t: Fraction


@cache
def _certificate(cap: Cap) -> Certificate:
    return certify(cap.x, cap.t, _MOST_LEAVES)


def certified(caps: Sequence[Cap], share: Fraction = Fraction(1)) -> Evidence:
    """The checker accepts the boxes found for each cap as a proof of `share` times that cap."""
    rows = []
    for cap in caps:
        try:
            x, value, t, leaves = checker.check(_certificate(cap) | {"cap": str(cap.t * share)})
        except checker.Rejected as error:
            raise Refuted(
                f"the checker rejects the certificate: {error}", x=cap.x, cap=cap.t * share
            ) from None
        rows.append(
            [spell(x), f"{float(value):.6g}", f"{float(t):.6g}", f"{float(1 - t / value):.2%}", str(leaves)]
        )
    columns = ["$x$", "$K_n(x)$", "Cap", "Lower by", "Boxes"]
    return {
        "summary": "The checker accepted each certificate: its starting boxes, their cover and every leaf.",
        "tables": [Table("Certified caps on the cone above $x$.", columns, rows)],
        "caps": [cap._asdict() for cap in caps],
        "largest_n": max(len(cap.x) for cap in caps),
    }


def corners_certified(largest_n: int, share: Fraction = Fraction(1)) -> Evidence:
    """Boxes confirm the caps of the theorem for every n at B = 2, without its argument."""
    corners = [corner(n, Fraction(2)) for n in range(2, largest_n + 1)]
    return certified([Cap(found.x, found.cap) for found in corners], share)


def exactly_valid(
    seed: int,
    examples: int,
    caps: Sequence[Cap],
    landmarks: Sequence[ProductNull],
    share: Fraction = Fraction(1),
) -> Evidence:
    """The two-point property of each rule, with its cap times `share`, under laws aimed at its cone."""
    cases = 0
    for x, t in caps:
        cases += exact_validity(
            seed=seed,
            examples=examples,
            rule=partial(capped, x=x, cap=t * share),
            min_n=len(x),
            max_n=len(x),
            nulls=st.randoms(use_true_random=False).map(partial(pinned_laws, x, t * share)),
            landmarks=[laws for laws in landmarks if len(laws) == len(x)],
        )["cases"]
    return {"summary": f"No level was exceeded under {cases:,} product nulls.", "cases": cases}


def _in_doubles(e: Floats, x: Floats, t: float) -> Floats:
    k = np.asarray(gaffke.combine_evalues(e, axis=1))
    return np.where((np.sort(e, axis=1) >= x).all(axis=1), np.minimum(k, t), k)


def survives_the_referee(
    seed: int, evaluations: int, caps: Sequence[Cap], share: Fraction = Fraction(1)
) -> Evidence:
    """The search of `gaffke-verify rule`, which is not told where the cone is."""
    laws = 0
    for x, t in caps:
        rule = partial(_in_doubles, x=np.array(x, float), t=float(t * share))
        # Loaded before the fork, the kernel cannot make the first call look like a hang.
        rule(np.ones((1, len(x))))
        report = check_rule(rule, len(x), vectorized=True, seed=seed, evaluations=evaluations)
        if found := report.witness:
            raise Refuted(
                "the rule rejects too often", x=x, laws=found.laws, alpha=found.alpha, spent=found.probability
            )
        if not report.passed:
            raise Undecided(f"the referee could not run the rule: {'; '.join(map(str, report.faults))}")
        laws += report.laws_tried
    return {"summary": f"The referee found no violation among {laws:,} laws.", "laws": laws}
