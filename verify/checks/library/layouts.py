"""Many results from one call: batches of samples, arrays of points, and each way to lay out the same data."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from flint import arb
from numpy.random import Generator

from proofs.evidence import Undecided
from verify.checks.comparisons.references import TOLERANCE, published
from verify.checks.library.comparison import (
    Comparison,
    Pairs,
    Target,
    accuracy,
    endpoint,
    library,
    relative,
    stacked,
)
from verify.checks.library.law import Reference
from verify.checks.library.rivals import RULES
from verify.checks.library.samples import Case, Doubles, Sample, point_at


def _picked(targets: Iterable[Target], chosen: Any) -> Target:
    return Target(*(part[chosen] for part in stacked(targets)))


def _batch(rng: Generator, truths: Sequence[Reference], rows: int) -> Pairs:
    """Shuffled copies of a few samples, in a random order. A power of two scales an interval exactly."""
    chosen = rng.permutation(np.arange(rows) % len(truths))
    table = np.array([truth.sample.x for truth in truths])[chosen]
    counted = truths[0].sample.counts is not None
    counts = np.array([truth.sample.counts for truth in truths])[chosen] if counted else None
    table = table if counted else rng.permuted(table, axis=1)
    plain, logs = (_picked((truth.pvalue(log) for truth in truths), chosen) for log in (False, True))
    if not counted:
        yield library.combine_evalues(table, axis=1), plain
        yield library.combine_evalues(table.T, log=True), logs
    scales = 2.0 ** -rng.integers(0, 4, rows)
    for sign, alternative, end in [(1, "greater", "low"), (-1, "less", "high")]:
        scaled, bounds = sign * table * scales[:, None], (0, sign * float(table.max()))[::sign]
        given = {"bounds": bounds, "alternative": alternative, "counts": counts, "axis": 1}
        test = library.mean_test(scaled, sign * scales, **given)
        yield test.pvalue, plain
        yield test.log_pvalue, logs
        yield test.statistic, _picked((truth.sample_mean for truth in truths), chosen).times(sign * scales)
        for truth in truths:
            alpha, sample = float(truth.cdf), truth.sample
            if alpha < 0.9 and (point := truth.quantile(alpha)):
                copies, tails = sign * sample.x[:, None] * scales, (alpha, 0.025)[::sign]
                interval = library.mean_interval(copies, bounds=bounds, tails=tails, counts=sample.counts)
                yield getattr(interval, end), point.times(sign * scales)


def batches(
    rng: Generator, groups: Sequence[tuple[int, Sequence[Case]]], rounds: int = 1
) -> Iterator[Comparison]:
    """Each group is a number of rows and the cases, of one size, that fill them."""
    for rows, cases in [*groups] * rounds:
        truths = [Reference(case.draw(rng)) for case in cases]
        description = f"{rows:,} rows of " + "; ".join(truth.sample.description for truth in truths)
        for call, target in _batch(rng, truths, rows):
            yield Comparison(call, target, description)


def long_intervals(rng: Generator, cases: Sequence[Case], rounds: int = 1) -> Iterator[Comparison]:
    """The intervals of long samples: in doubles, in single precision, side by side, and with counts."""
    for case in [*cases] * rounds:
        sample = case.draw(rng)
        x = sample.x.astype(np.float32)
        truth = Reference(sample._replace(x=x.astype(float)))
        alpha, scales = float(truth.cdf), np.array([0.5, 2.0**-400])
        point = truth.quantile(alpha)
        if not point:
            raise Undecided(f"the level is not a double on {sample.description}")
        for values, sign, factor in [(truth.sample.x, 1, 1), (-x, -1, -1), (np.outer(x, scales), 1, scales)]:
            interval = library.mean_interval(values, bounds=truth.bounds(sign), tails=(alpha, 0.01)[::sign])
            end = interval.low if sign > 0 else interval.high
            yield Comparison(end, point.times(factor), sample.description)
        padded, counts = np.append(x, np.zeros(99)), np.append(np.ones(len(x)), np.zeros(99))
        given = {"bounds": truth.bounds(1), "tails": (alpha, 0)}
        yield Comparison(library.mean_interval(padded, counts=counts, **given).low, point, sample.description)
        table, each = (np.array([row, row[::-1]]) for row in (padded, counts))
        interval = library.mean_interval(table, counts=each, axis=1, **given)
        yield Comparison(interval.low, point.times(np.ones(2)), sample.description)


def _curve(rng: Generator, sample: Sample, depths: Sequence[float], size: int) -> Pairs:
    truths = [Reference(sample._replace(t=point_at(sample, z))) for z in depths]
    chosen = rng.permutation(np.arange(2 * size) % len(truths)).reshape(2, size)
    points = np.array([truth.sample.t for truth in truths])[chosen]
    law, error = library.DirichletAverage(*sample.knots()), accuracy(sample.size)
    for name in ("cdf", "sf", "pdf"):
        values = (relative(getattr(truth, name), error) for truth in truths)
        yield getattr(law, name)(points), _picked(values, chosen)
    logs = _picked((truth.pvalue(log=True) for truth in truths), chosen)
    yield law.logcdf(points), logs
    for inverse, upper in [(law.ppf, False), (law.isf, True)]:
        levels = [float(truth.sf if upper else truth.cdf) for truth in truths]
        found = [(q, truth.quantile(q, upper=upper)) for q, truth in zip(levels, truths, strict=True)]
        known = [(q, point) for q, point in found if point]
        order = chosen % len(known)
        yield inverse(np.array([q for q, _ in known])[order]), _picked((point for _, point in known), order)
    given = {"bounds": (0, math.inf), "alternative": "greater", "counts": sample.counts}
    test = library.mean_test(sample.x, points, **given)
    yield test.pvalue, _picked((truth.pvalue(log=False) for truth in truths), chosen)
    yield test.log_pvalue, logs


def curves(rng: Generator, cases: Sequence[Case], depths: Sequence[float], size: int) -> Iterator[Comparison]:
    """One sample at 2 by `size` points, which lie at these depths in a random order."""
    for case in cases:
        sample = case.draw(rng)
        for call, target in _curve(rng, sample, depths, size):
            yield Comparison(call, target, f"{2 * size:,} points for {sample.description}")


def _arrangements(rng: Generator, table: Doubles, *, counted: bool) -> Iterator[tuple[Any, dict[str, Any]]]:
    """The samples along the last axis of a table, and the arguments that go with each way to pass them."""
    n = table.shape[-1]
    yield np.moveaxis(table, -1, 1), {"axis": 1}
    order = rng.permuted(np.broadcast_to(np.arange(n + 1), (*table.shape[:-1], n + 1)), axis=-1)
    padded, spare = np.take_along_axis(table, order % n, axis=-1), order == n
    yield np.where(spare, math.nan, padded), {"axis": -1, "nan_policy": "omit"}
    yield np.ma.array(padded, mask=spare), {"axis": -1}
    if counted:
        yield padded, {"axis": -1, "counts": 1 - spare}
        yield np.dstack([table, table[..., :1]]), {"axis": -1, "counts": [1] * n + [0]}


def _laid_out(rng: Generator, method: str, samples: Sequence[Sample]) -> Pairs:
    values = [RULES[method](sample) for sample in samples]
    chosen = rng.permutation(np.arange(6) % len(samples)).reshape(2, 3)
    table, error = np.array([sample.x for sample in samples])[chosen], accuracy(samples[0].size)
    pvalues = _picked((relative(value, error) for value in values), chosen)
    for e, given in _arrangements(rng, table, counted=False):
        yield library.combine_evalues(e, method=method, **given), pvalues
    x, alpha, top = samples[0].x, float(values[0]), float(samples[0].x.max())
    yield library.combine_evalues(x.reshape(2, -1), method=method, axis=None), relative(values[0], error)
    if method == "product":
        return
    ends, root = {"bounds": (0, top), "tails": (alpha, 0), "method": method}, endpoint(arb(1), 0, top)
    yield library.mean_interval(np.append(x, math.nan), nan_policy="omit", **ends).low, root
    counts = np.ma.array(np.ones(len(x) + 1), mask=np.arange(len(x) + 1) == 0)
    yield library.mean_interval(np.append(0, x), counts=counts, **ends).low, root
    scales = 2.0 ** -rng.permutation(6).reshape(2, 3)
    for copies, given in _arrangements(rng, x * scales[..., None], counted=True):
        yield library.mean_interval(copies, **ends, **given).low, root.times(scales)
        if method == "gaffke":
            test = library.mean_test(copies, scales, bounds=(0, top), alternative="greater", **given)
            yield test.pvalue, relative(values[0], error).times(np.ones(scales.shape))


def arrangements(rng: Generator, sizes: Sequence[tuple[str, int]], rounds: int = 1) -> Iterator[Comparison]:
    """For each method and even n: samples on a middle axis, among missing values, and among counts of 0."""
    for method, n in [*sizes] * rounds:
        samples = [Case("concentrated", n, z).draw(rng) for z in (-3, -2, -5)]
        for call, target in _laid_out(rng, method, samples):
            yield Comparison(call, target, f"six samples of {n}")


def comparators_on_other_bounds(rng: Generator) -> Iterator[Comparison]:
    """A published interval for [0, 1] and its mirror image, stretched and moved with the bounds."""
    sample = published()["samples"][1]
    low, width, x = 0.1 + rng.random(), 3 + rng.random(), np.array(sample["x"])
    for method, ends in [("star", sample["star"]["U=1"]), ("berry-esseen", sample["ebe"]["interval_sup"])]:
        table = low + width * np.column_stack([x, 1 - x])
        interval = library.mean_interval(table, bounds=(low, low + width), method=method)
        expected = low + width * np.column_stack([ends, 1 - np.array(ends[::-1])])
        yield Comparison(interval, Target(expected, TOLERANCE * np.abs(expected)), sample["name"])
