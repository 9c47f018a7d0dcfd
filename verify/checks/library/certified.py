"""`gaffke.certified`: each bound must lie on its own side of the true value, and close to it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx

from proofs.evidence import Evidence, Refuted, Undecided, require
from proofs.oracle.enclosures import PRECISION, gaffke_k
from verify.checks.library.comparison import SMALLEST, Call, endpoint, library
from verify.checks.library.law import Reference
from verify.checks.library.samples import Case

WIDTH = 1e-10


def _ends(call: Call) -> tuple[Any, Any]:
    try:
        low, high = call.result
    except Exception as error:
        raise Refuted(f"it raised {type(error).__name__}: {error}", call=call.spelled()) from error
    require(
        bool(np.all(low <= high)), "the two ends are not in order", call=call.spelled(), low=low, high=high
    )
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
        where: dict[str, Any] = {
            "call": call.spelled(),
            "input": sample.description,
            "low": low,
            "high": high,
        }
        require(not (truth < low or truth > high), "the enclosure misses K_n", **where, oracle=truth)
        # K_n lies in [0, 1], so a ball that reaches past 1 or 0 leaves nothing in doubt there.
        if not ((low == 0 or low <= truth) and (high == 1 or truth <= high)):
            raise Undecided(f"the oracle is too coarse to judge the enclosure on {sample.description}")
        width = (high - low) / max(high, SMALLEST)
        require(width <= WIDTH, "the enclosure is too wide", **where)
        widest = max(widest, width)
    count = len(cases) * rounds
    return {"summary": f"All {count} enclosures held K_n; the widest was {widest:.1e} of it.", "cases": count}


def _intervals(truth: Reference, alpha: float) -> Iterator[tuple[Call, int, Fraction]]:
    """Calls for the low end of a sample and the high end of its negative, each with its exact level."""
    interval, x, counts = library.certified.mean_interval, truth.sample.x, truth.sample.counts
    for sign in (1, -1):
        call = interval(sign * x, bounds=truth.bounds(sign), tails=(alpha, 0)[::sign], counts=counts)
        yield call, sign, Fraction(alpha)
    if alpha > 1e-3:
        # The sample comes last in a batch, after a constant one with other counts.
        table = np.array([np.full(len(x), x.max()), x])
        given = {"axis": 1, "counts": None if counts is None else np.array([counts + 1, counts])}
        call = interval(table, 1 - alpha, bounds=truth.bounds(1), alternative="greater", **given)
        yield call, 1, 1 - Fraction(1 - alpha)


def rounds_outward(cases: Sequence[Case], seed: int, rounds: int = 1, bias: float = 0.0) -> Evidence:
    """Both ends lie just outside the quantiles of 1 + `bias` times the level asked for."""
    rng, count = np.random.default_rng(seed), 0
    for case in [*cases] * rounds:
        truth = Reference(case.draw(rng))
        sample, alpha = truth.sample, float(truth.cdf)
        if not SMALLEST < alpha < 1:
            continue
        slack = Fraction(endpoint(arb(sample.t), sample.bound, truth.top).tolerance) * 2
        for call, sign, level in _intervals(truth, alpha):
            end = sign * float(np.ravel(_ends(call)[sign < 0])[-1])
            inside = truth.law.has_quantile_in(level * (1 + Fraction(bias)), end, Fraction(end) + slack)
            reason = "an end is not just outside the exact one"
            require(inside, reason, call=call.spelled(), input=sample.description, returned=call.result)
            count += 1
    if not count:
        raise Undecided("nothing was compared")
    return {"summary": f"All {count} ends lay outside the exact ones, and close to them.", "cases": count}
