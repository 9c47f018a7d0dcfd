"""`gaffke.certified`: each bound must lie on its own side of the true value, and close to it."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, ctx

from gaffke import execution
from proofs.evidence import Evidence, Refuted, Undecided, require
from proofs.oracle.enclosures import PRECISION, gaffke_k
from verify.checks.library.comparison import SMALLEST, Call, Comparison, endpoint, library
from verify.checks.library.law import Reference
from verify.checks.library.samples import Case

WIDTH = 1e-10


def _ends(call: Call, kernels: str) -> tuple[Any, Any]:
    try:
        with execution.using(kernels):
            low, high = call.result
    except Exception as error:
        raise Refuted(f"it raised {type(error).__name__}: {error}", call=call.spelled()) from error
    require(
        bool(np.all(low <= high)), "the two ends are not in order", call=call.spelled(), low=low, high=high
    )
    return low, high


def _width(call: Call, kernels: str, truth: arb, description: str) -> float:
    """The relative width of an enclosure, which must contain `truth` and be narrow."""
    low, high = _ends(call, kernels)
    where: dict[str, Any] = {"call": call.spelled(), "input": description, "low": low, "high": high}
    require(not (truth < low or truth > high), "the enclosure misses the p-value", **where, oracle=truth)
    # A p-value lies in [0, 1], so a ball that reaches past 1 or 0 leaves nothing in doubt there.
    if not ((low == 0 or low <= truth) and (high == 1 or truth <= high)):
        raise Undecided(f"the oracle is too coarse to judge the enclosure on {description}")
    width = (high - low) / max(high, SMALLEST)
    require(width <= WIDTH, "the enclosure is too wide", **where)
    return width


def encloses_k(
    cases: Sequence[Case], seed: int, rounds: int = 1, bias: float = 0.0, kernels: str = "compiled"
) -> Evidence:
    """The enclosure contains 1 + `bias` times K_n, and is narrow."""
    rng, widest = np.random.default_rng(seed), 0.0
    for case in [*cases] * rounds:
        sample = case.draw(rng)
        call = library.certified.combine_evalues(sample.x)
        with ctx.workprec(PRECISION):
            truth = gaffke_k(sample.x) * (1 + arb(bias))
        widest = max(widest, _width(call, kernels, truth, sample.description))
    count = len(cases) * rounds
    return {"summary": f"All {count} enclosures held K_n; the widest was {widest:.1e} of it.", "cases": count}


def encloses_tests(
    cases: Sequence[Case], seed: int, rounds: int = 1, bias: float = 0.0, kernels: str = "compiled"
) -> Evidence:
    """For each alternative, the enclosure contains 1 + `bias` times the test's p-value, and is narrow."""
    rng, widths = np.random.default_rng(seed), []
    for case in [*cases] * rounds:
        truth = Reference(case.draw(rng))
        sample = truth.sample
        sides = [(1, "greater", 1), (-1, "less", 1)]
        if truth.cdf < 0.49:
            sides += [(1, "two-sided", 2), (-1, "two-sided", 2)]
        for sign, alternative, factor in sides:
            given = {"bounds": truth.bounds(sign), "alternative": alternative, "counts": sample.counts}
            test = library.certified.mean_test(sign * sample.x, sign * sample.t, **given)
            with ctx.workprec(PRECISION):
                value = factor * truth.cdf * (1 + arb(bias))
            widths.append(_width(test.pvalue, kernels, value, sample.description))
            Comparison(
                test.statistic, truth.sample_mean.times(sign), sample.description, kernels
            ).signed_errors()
    summary = f"All {len(widths)} enclosures held the p-value; the widest was {max(widths):.1e} of it."
    return {"summary": summary, "cases": len(widths)}


def _intervals(truth: Reference, alpha: float) -> Iterator[tuple[Call, int, Fraction]]:
    """Calls for the low end of a sample and the high end of its negative, each with its exact level."""
    interval, x, counts = library.certified.mean_interval, truth.sample.x, truth.sample.counts
    for sign in (1, -1):
        call = interval(sign * x, bounds=truth.bounds(sign), tails=(alpha, 0)[::sign], counts=counts)
        yield call, sign, Fraction(alpha)
    if alpha > 1e-3:
        # The sample comes last in a batch, after a constant one with other counts.
        table = np.array([np.full(len(x), x.max()), x])
        given: dict[str, Any] = {
            "axis": 1,
            "counts": None if counts is None else np.array([counts + 1, counts]),
        }
        call = interval(table, 1 - alpha, bounds=truth.bounds(1), alternative="greater", **given)
        yield call, 1, 1 - Fraction(1 - alpha)
        given = {"bounds": truth.bounds(1), "alternative": "greater", "counts": counts}
        test = library.certified.mean_test(x, truth.sample.t, **given)
        yield test.confidence_interval(1 - alpha), 1, 1 - Fraction(1 - alpha)


def rounds_outward(
    cases: Sequence[Case], seed: int, rounds: int = 1, bias: float = 0.0, kernels: str = "compiled"
) -> Evidence:
    """Both ends lie just outside the quantiles of 1 + `bias` times the level asked for."""
    rng, count = np.random.default_rng(seed), 0
    for case in [*cases] * rounds:
        truth = Reference(case.draw(rng))
        sample, alpha = truth.sample, float(truth.cdf)
        if not SMALLEST < alpha < 1:
            continue
        slack = Fraction(endpoint(arb(sample.t), sample.bound, truth.top).tolerance) * 2
        for call, sign, level in _intervals(truth, alpha):
            end = sign * float(np.ravel(_ends(call, kernels)[sign < 0])[-1])
            inside = truth.law.has_quantile_in(level * (1 + Fraction(bias)), end, Fraction(end) + slack)
            reason = "an end is not just outside the exact one"
            require(inside, reason, call=call.spelled(), input=sample.description, returned=call.result)
            count += 1
    if not count:
        raise Undecided("nothing was compared")
    return {"summary": f"All {count} ends lay outside the exact ones, and close to them.", "cases": count}
