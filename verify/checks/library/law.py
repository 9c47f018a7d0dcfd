"""Everything that rests on the law of a Dirichlet average: K_n, the test, the interval and the distribution.

The oracle is the costly side, so one tail and one density from it are put to every function that they decide.
A quantile is judged by asking for the level that the oracle found at t: the answer must be t. Negating a
sample is exact, and turns each lower tail and lower end into an upper one.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul

import numpy as np
from flint import arb, ctx
from numpy.random import Generator

from proofs.oracle.clusters import total
from proofs.oracle.enclosures import PRECISION, DirichletLaw, ball
from verify.checks.library.comparison import (
    RANGE_ERROR,
    SMALLEST,
    Comparison,
    Pairs,
    Target,
    accuracy,
    endpoint,
    library,
    logarithm,
    near,
    relative,
)
from verify.checks.library.samples import Case, Doubles, Sample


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
            if not self.pdf.is_finite():
                return None
            # Real counts below 1 can make the distribution function flatter than any whole counts do.
            flatness = RANGE_ERROR * float(self.small / self.pdf) if self.sample.real else 0.0
            return endpoint(self.sample.t + miss / self.pdf, self.sample.bound, self.top, flatness)

    def pvalue(self, log: bool) -> Target:
        return logarithm(self.logcdf, self.error, sharp=True) if log else relative(self.cdf, self.error)

    @cached_property
    def sample_mean(self) -> Target:
        x, counts = self.sample.x, self.sample.counts
        with ctx.workprec(PRECISION):
            terms = total(x) if counts is None else sum(map(mul, map(arb, x.tolist()), counts.tolist()))
            return _average(terms / self.sample.size, x, counts)

    def bounds(self, sign: int) -> tuple[float, float]:
        ends = sign * self.sample.bound + 0.0, sign * max(float(self.sample.x.max()), self.sample.t)
        return min(ends), max(ends)


def _average(mean: arb, values: Doubles, counts: Doubles | None) -> Target:
    """The terms of a mean may cancel, so its error is measured against the mean of their sizes."""
    return near(mean, float(np.average(RANGE_ERROR / 2 * np.abs(values), weights=counts)))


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
    yield law.mean(), _average(truth.law.mean(), knots, counts).times(sign)
    yield law.var(), relative(truth.law.var(), 1e-12)


def _test_and_interval(truth: Reference, sign: int) -> Pairs:
    x, t = sign * truth.sample.x, sign * truth.sample.t
    given = {"bounds": truth.bounds(sign), "counts": truth.sample.counts}
    alternative, end, other_end = ("greater", "low", "high") if sign > 0 else ("less", "high", "low")
    test = library.mean_test(x, t, alternative=alternative, **given)
    yield test.pvalue, truth.pvalue(log=False)
    yield test.log_pvalue, truth.pvalue(log=True)
    yield test.statistic, truth.sample_mean.times(sign)
    alpha = float(truth.cdf)
    if point := truth.quantile(alpha):
        tails = (alpha, min(0.025, (1 - alpha) / 2))[::sign]
        yield getattr(library.mean_interval(x, tails=tails, **given), end), point.times(sign)
    if point := truth.quantile(1 - Fraction(1 - alpha)):
        yield getattr(test.confidence_interval(1 - alpha), end), point.times(sign)
        unbounded = (truth.sample.bound * sign, sign * math.inf)[::sign]
        interval = library.mean_interval(
            x, 1 - alpha, alternative=alternative, **given | {"bounds": unbounded}
        )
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
