"""`gaffke.certified`: each bound must lie on its own side of the true value, and close to it."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx

from proofs.evidence import Evidence, Refuted, Undecided, require
from proofs.oracle.enclosures import PRECISION, DirichletLaw, gaffke_k
from verify.checks.library.comparison import SMALLEST, Call, endpoint, library
from verify.checks.library.law import Reference
from verify.checks.library.samples import Case

WIDTH = 1e-10


def _ends(call: Call) -> tuple[float, float]:
    try:
        low, high = call.result
    except Exception as error:
        raise Refuted(f"it raised {type(error).__name__}: {error}", call=call.spelled()) from error
    require(low <= high, "the two ends are not in order", call=call.spelled(), low=low, high=high)
    return low, high


def encloses_k(cases: Sequence[Case], seed: int, rounds: int = 1, bias: float = 0.0) -> Evidence:
    """The enclosure contains 1 + `bias` times K_n, and is narrow."""
    rng, widest = np.random.default_rng(seed), 0.0
    for case in [*cases] * rounds:
        sample = case.draw(rng)
        call = library.certified.combine_evalues(sample.x)
        low, high = _ends(call)
        with ctx.workprec(PRECISION):
            truth = gaffke_k(sample.x) * (1 + arb(bias))
        where: dict[str, Any] = {"call": call.spelled(), "input": sample.description, "low": low, "high": high}
        require(not (truth < low or truth > high), "the enclosure misses K_n", **where, oracle=truth)
        # K_n lies in [0, 1], so a ball that reaches past 1 or 0 leaves nothing in doubt there.
        if not ((low == 0 or low <= truth) and (high == 1 or truth <= high)):
            raise Undecided(f"the oracle is too coarse to judge the enclosure on {sample.description}")
        width = (high - low) / max(high, SMALLEST)
        require(width <= WIDTH, "the enclosure is too wide", **where)
        widest = max(widest, width)
    count = len(cases) * rounds
    return {"summary": f"All {count} enclosures held K_n; the widest was {widest:.1e} of it.", "cases": count}


def rounds_outward(cases: Sequence[Case], seed: int, rounds: int = 1, bias: float = 0.0) -> Evidence:
    """Both ends lie just outside the quantiles of 1 + `bias` times the level asked for."""
    rng, count = np.random.default_rng(seed), 0
    for case in [*cases] * rounds:
        truth = Reference(case.draw(rng))
        sample, alpha = truth.sample, float(truth.cdf)
        if not SMALLEST < alpha < 1:
            continue
        law: DirichletLaw = truth.law
        slack = Fraction(endpoint(arb(sample.t), sample.bound, truth.top).tolerance) * 2
        calls = [
            library.certified.mean_interval(
                sign * sample.x, bounds=truth.bounds(sign), tails=(alpha, 0)[::sign], counts=sample.counts
            )
            for sign in (1, -1)
        ]
        for end, call in {_ends(calls[0])[0]: calls[0], -_ends(calls[1])[1]: calls[1]}.items():
            level = Fraction(alpha) * (1 + Fraction(bias))
            inside = law.has_quantile_in(level, end, Fraction(end) + slack)
            reason = "an end is not just outside the exact one"
            require(inside, reason, call=call.spelled(), input=sample.description, returned=call.result)
        count += 2
    if not count:
        raise Undecided("nothing was compared")
    return {"summary": f"All {count} ends lay outside the exact ones, and close to them.", "cases": count}
