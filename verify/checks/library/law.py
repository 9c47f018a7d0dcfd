"""Everything that rests on the law of a Dirichlet average: K_n, the test, the interval and the distribution.

The oracle is the costly side, so one tail and one density from it are put to every function that they decide. A
quantile is judged by asking for the level that the oracle found at t: the answer must be t. Negating a sample is
exact, and turns each lower tail and lower end into an upper one.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, ctx
from numpy.random import Generator

from proofs.oracle.enclosures import PRECISION, DirichletLaw, ball
from verify.checks.library.comparison import (
    RANGE_ERROR,
    SMALLEST,
    Call,
    Comparison,
    Target,
    accuracy,
    endpoint,
    library,
    logarithm,
    near,
    relative,
    stacked,
)
from verify.checks.library.samples import Case, Sample

Pairs = Iterator[tuple[Call, Target]]


class Reference:
    """What the oracle knows of a sample at its point t."""

    def __init__(self, sample: Sample) -> None:
        self.sample, self.error = sample, accuracy(sample.size)
        self.law = law = DirichletLaw(*sample.knots())
        self.top = float(law.high)
        upper = bool(sample.t > law.mean())
        small = law.sf(sample.t) if upper else law.cdf(sample.t)
        if small > 0.9:
            upper, small = not upper, law.cdf(sample.t) if upper else law.sf(sample.t)
        with ctx.workprec(PRECISION):
            tails = [(small, small.log() if small > 0 else arb.neg_inf()), (1 - small, (-small).log1p())]
        (self.cdf, self.logcdf), (self.sf, self.logsf) = tails[::-1] if upper else tails
        self.small = small
        self.inside = law.low < sample.t < law.high

    @cached_property
    def pdf(self) -> arb:
        return self.law.pdf(self.sample.t)

    def quantile(self, level: Fraction | float, *, upper: bool = False) -> Target | None:
        """The point with this tail, if the level is so near the tail at t that one Newton step finds it."""
        with ctx.workprec(PRECISION):
            miss = self.sf - ball(level) if upper else ball(level) - self.cdf
            if not (self.inside and SMALLEST <= level < 1 and abs(miss) < 1e-9 * self.small):
                return None
            # Real counts below 1 can make the distribution function flatter than any whole counts do.
            flatness = RANGE_ERROR * float(self.small / self.pdf) if self.sample.real else 0.0
            return endpoint(self.sample.t + miss / self.pdf, self.sample.bound, self.top, flatness)

    def pvalue(self, log: bool) -> Target:
        return logarithm(self.logcdf, self.error, sharp=True) if log else relative(self.cdf, self.error)

    def bounds(self, sign: int) -> tuple[float, float]:
        ends = sign * self.sample.bound + 0.0, sign * max(float(self.sample.x.max()), self.sample.t)
        return min(ends), max(ends)


def _distribution(truth: Reference, sign: int) -> Pairs:
    knots, counts = truth.sample.knots()
    law, t = library.DirichletAverage(sign * knots, counts), sign * truth.sample.t
    methods = [(law.cdf, law.logcdf, law.ppf), (law.sf, law.logsf, law.isf)][::sign]
    values = [(truth.cdf, truth.logcdf, False), (truth.sf, truth.logsf, True)]
    for (tail, log_tail, inverse), (value, log_value, upper) in zip(methods, values, strict=True):
        yield tail(t), relative(value, truth.error)
        yield log_tail(t), logarithm(log_value, truth.error, sharp=True)
        if point := truth.quantile(float(value), upper=upper):
            yield inverse(float(value)), point.times(sign)
    if truth.inside:
        yield law.pdf(t), relative(truth.pdf, truth.error)
    mean = truth.law.mean()
    yield law.mean(), near(mean, 1e-13 * float(np.average(np.abs(knots) / 2, weights=counts))).times(sign)
    yield law.var(), relative(truth.law.var(), 1e-12)


def _sample_mean(truth: Reference) -> Target:
    x, counts = truth.sample.x, truth.sample.counts
    with ctx.workprec(PRECISION):
        count = truth.law.root.count
        mean = (truth.law.mean() * count - truth.sample.bound) / (count - 1)
    return near(mean, 1e-13 * float(np.average(np.abs(x) / 2, weights=counts)))


def _test_and_interval(truth: Reference, sign: int) -> Pairs:
    x, t = sign * truth.sample.x, sign * truth.sample.t
    given = {"bounds": truth.bounds(sign), "counts": truth.sample.counts}
    alternative, end, other_end = ("greater", "low", "high") if sign > 0 else ("less", "high", "low")
    test = library.mean_test(x, t, alternative=alternative, **given)
    yield test.pvalue, truth.pvalue(log=False)
    yield test.log_pvalue, truth.pvalue(log=True)
    yield test.statistic, _sample_mean(truth).times(sign)
    alpha = float(truth.cdf)
    if point := truth.quantile(alpha):
        tails = (alpha, min(0.025, (1 - alpha) / 2))[::sign]
        yield getattr(library.mean_interval(x, tails=tails, **given), end), point.times(sign)
    if point := truth.quantile(1 - Fraction(1 - alpha)):
        yield getattr(test.confidence_interval(1 - alpha), end), point.times(sign)
        unbounded = (truth.sample.bound * sign, sign * math.inf)[::sign]
        interval = library.mean_interval(x, 1 - alpha, alternative=alternative, **given | {"bounds": unbounded})
        yield getattr(interval, end), point.times(sign)
        yield getattr(interval, other_end), Target(sign * math.inf)
    if alpha < 0.5:
        # The other one-sided p-value is at least 1 - alpha, since its average is the larger one.
        test = library.mean_test(x, t, **given)
        yield test.pvalue, relative(truth.cdf, truth.error).times(2)
        with ctx.workprec(PRECISION):
            doubled = logarithm(truth.logcdf + arb.const_log2(), truth.error)
        yield test.log_pvalue, doubled
        if point := truth.quantile((1 - Fraction(1 - 2 * alpha)) / 2):
            yield getattr(test.confidence_interval(1 - 2 * alpha), end), point.times(sign)
            yield getattr(library.mean_interval(x, 1 - 2 * alpha, **given), end), point.times(sign)


def _single(truth: Reference) -> Pairs:
    sample = truth.sample
    if sample.counts is None and (sample.bound, sample.t) == (0, 1):
        yield library.combine_evalues(sample.x), truth.pvalue(log=False)
        yield library.combine_evalues(sample.x, log=True), truth.pvalue(log=True)
    for sign in (1, -1):
        yield from _distribution(truth, sign)
        if not sample.real:
            yield from _test_and_interval(truth, sign)


def single_samples(rng: Generator, cases: Sequence[Case], rounds: int = 1) -> Iterator[Comparison]:
    for case in [*cases] * rounds:
        truth = Reference(case.draw(rng))
        for call, target in _single(truth):
            yield Comparison(call, target, truth.sample.description)


def _batch(rng: Generator, truths: Sequence[Reference], rows: int) -> Pairs:
    """Shuffled copies of a few samples, in a random order. A power of two scales an interval exactly."""
    chosen = rng.permutation(np.arange(rows) % len(truths))
    table = np.array([truth.sample.x for truth in truths])[chosen]
    counted = truths[0].sample.counts is not None
    counts = np.array([truth.sample.counts for truth in truths])[chosen] if counted else None
    table = table if counted else rng.permuted(table, axis=1)
    pvalues = [Target(*(part[chosen] for part in stacked(truth.pvalue(log) for truth in truths))) for log in (0, 1)]
    if not counted:
        yield library.combine_evalues(table, axis=1), pvalues[0]
        yield library.combine_evalues(table.T, log=True), pvalues[1]
    scales = 2.0 ** -rng.integers(0, 4, rows)
    for sign, alternative, end in [(1, "greater", "low"), (-1, "less", "high")]:
        scaled, bounds = sign * table * scales[:, None], (0, sign * float(table.max()))[::sign]
        test = library.mean_test(scaled, sign * scales, bounds=bounds, alternative=alternative, counts=counts, axis=1)
        yield test.pvalue, pvalues[0]
        yield test.log_pvalue, pvalues[1]
        yield test.statistic, Target(*(p[chosen] for p in stacked(map(_sample_mean, truths)))).times(sign * scales)
        for truth in truths:
            alpha, sample = float(truth.cdf), truth.sample
            if alpha < 0.9 and (point := truth.quantile(alpha)):
                copies = sign * sample.x[:, None] * scales
                tails = (alpha, 0.025)[::sign]
                interval = library.mean_interval(copies, bounds=bounds, tails=tails, counts=sample.counts)
                yield getattr(interval, end), point.times(sign * scales)


def batches(rng: Generator, groups: Sequence[tuple[int, Sequence[Case]]], rounds: int = 1) -> Iterator[Comparison]:
    """Each group is a number of rows and the cases, of one size, that fill them."""
    for rows, cases in [*groups] * rounds:
        truths = [Reference(case.draw(rng)) for case in cases]
        description = f"{rows:,} rows of " + "; ".join(truth.sample.description for truth in truths)
        for call, target in _batch(rng, truths, rows):
            yield Comparison(call, target, description)
