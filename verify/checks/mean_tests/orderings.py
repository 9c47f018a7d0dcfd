"""Gaffke, SymPol and KL-inf in order, with each equality decided as one."""

from collections import Counter
from fractions import Fraction
from math import comb

import gaffke
from proofs.evidence import Evidence, Undecided, require
from proofs.oracle.betting import kl_inf_bracket
from proofs.oracle.rules import elementary_symmetric, gaffke_k, symmetric_means
from properties.rounding import require_close
from verify.checks.mean_tests.samples import Vector, vectors

PRECISIONS = (170, 1200, 5000)
"""Bits. The first is 51 digits; the others separate values that differ by a subnormal input."""


def symmetric_bounds(*, seed: int, count: int, max_n: int, share: Fraction = Fraction(1)) -> Evidence:
    points, bounds, equalities = vectors(seed, count, max_n), 0, 0
    for x in points:
        value = gaffke_k(x)
        for k, symmetric in enumerate(elementary_symmetric(x)):
            left, right = value * symmetric, share * comb(len(x), k)
            require(left <= right, "the bound fails", x=x, k=k, value=left, bound=right)
            bounds, equalities = bounds + 1, equalities + (left == right)
    return {
        "summary": f"All {bounds:,} bounds hold in rationals, {equalities:,} of them with equality.",
        "cases": len(points),
    }


def _kl_inf_clear_of(x: Vector, sympol: Fraction) -> tuple[Fraction, Fraction]:
    """An enclosure that is a single number, or else leaves out the SymPol p-value."""
    for bits in PRECISIONS:
        low, high = kl_inf_bracket(x, bits=bits)
        if low == high or not low <= sympol <= high:
            return low, high
    raise Undecided(f"{PRECISIONS[-1]} bits do not separate SymPol from KL-inf at {x}")


def chain_with_equality_cases(
    *, seed: int, count: int, max_n: int, ends: tuple[int, ...] = (0, -1)
) -> Evidence:
    """SymPol ties with Gaffke just on the orthants, and with KL-inf just if an A_k in `ends` is largest."""
    points = vectors(seed, count, max_n)
    tally: Counter[str] = Counter()
    for x in points:
        means = symmetric_means(x)
        first, second = gaffke_k(x), 1 / max(means)
        low, high = _kl_inf_clear_of(x, second)
        seen = {"x": x, "gaffke": float(first), "sympol": float(second), "kl_inf": float(low)}
        require(first <= second <= low, "the three p-values are out of order", **seen)
        mixed = any(value < 1 for value in x) and any(value > 1 for value in x)
        require((first < second) == mixed, "Gaffke and SymPol tie elsewhere than stated", **seen)
        at_an_end = max(means) in [means[k] for k in ends]
        require((second == high) == at_an_end, "SymPol and KL-inf tie elsewhere than stated", **seen)
        for method, exact in (("gaffke", first), ("sympol", second), ("kl-inf", low)):
            require_close(gaffke.combine_evalues(x, method=method), exact, method=method, x=x)
        tally["all" if not mixed else "last two" if at_an_end else "none"] += 1
    return {
        "summary": f"The order held throughout: all three tie at {tally['all']:,} points, only SymPol and "
        f"KL-inf at {tally['last two']:,}, and none at {tally['none']:,}.",
        "cases": len(points),
    }
