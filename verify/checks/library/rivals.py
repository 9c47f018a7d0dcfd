"""The other ways to merge e-values, the symmetric means, and the intervals that invert them.

An interval is judged as in `law`: at the level that the oracle finds for the e-values, its low end must be 1.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, arb_poly, ctx
from numpy.random import Generator

from proofs.oracle import admissible, randomized, surds
from proofs.oracle.betting import kl_inf_bracket
from proofs.oracle.enclosures import PRECISION, ball, gaffke_k
from verify.checks.library.comparison import (
    SMALLEST,
    Comparison,
    Pairs,
    Target,
    accuracy,
    endpoint,
    library,
    logarithm,
    relative,
    stacked,
)
from verify.checks.library.samples import Case, Doubles, Sample


def enclosed(value: surds.Quadratic) -> arb:
    low, high = surds.bracket(value, PRECISION)
    with ctx.workprec(PRECISION):
        return ball(low).union(ball(high))


def _log(value: arb) -> arb:
    with ctx.workprec(PRECISION):
        return arb.neg_inf() if value.is_zero() else value.log()


def _observations(sample: Sample) -> list[float]:
    return (sample.x if sample.counts is None else np.repeat(sample.x, sample.counts.astype(int))).tolist()


def _symmetric_means(x: Sequence[float]) -> list[arb]:
    """From the coefficients of prod (z + x_i), multiplied out in a tree."""
    with ctx.workprec(PRECISION):
        coefficients = arb_poly.from_roots([-value for value in x]).coeffs()[::-1]
        return [e / arb.bin_uiui(len(x), k) for k, e in enumerate(coefficients)]


def _sympol(sample: Sample) -> arb:
    with ctx.workprec(PRECISION):
        largest = arb(1)
        for mean in _symmetric_means(_observations(sample)):
            largest = largest.max(mean)
        return 1 / largest


def _kl_inf(sample: Sample) -> arb:
    counts = None if sample.counts is None else [int(count) for count in sample.counts]
    low, high = kl_inf_bracket(sample.x.tolist(), counts, bits=56)
    with ctx.workprec(PRECISION):
        return ball(low).union(ball(high))


def _product(sample: Sample) -> arb:
    with ctx.workprec(PRECISION):
        return 1 / math.prod(map(arb, sample.x.tolist()), start=arb(1)).max(arb(1))


def _admissible(sample: Sample) -> arb:
    return enclosed(admissible.k_bar(_observations(sample)))


RULES: dict[str, Callable[[Sample], arb]] = {
    "gaffke": lambda sample: gaffke_k(sample.x),
    "admissible": _admissible,
    "sympol": _sympol,
    "kl-inf": _kl_inf,
    "product": _product,
}


def _rows(rng: Generator, x: Doubles, rows: int) -> Doubles:
    return rng.permuted(np.tile(x, (rows, 1)), axis=1)


def _rule(rng: Generator, method: str, sample: Sample, rows: int) -> Pairs:
    p, error = RULES[method](sample), accuracy(sample.size)
    if sample.counts is None:
        table = np.vstack([_rows(rng, sample.x, rows), np.full(len(sample.x), 0.5)])
        for log, target in [(False, relative(p, error)), (True, logarithm(_log(p), error))]:
            yield library.combine_evalues(sample.x, method=method, log=log), target
            targets = stacked([target] * rows + [Target(float(not log))])
            yield library.combine_evalues(table, method=method, log=log, axis=1), targets
    alpha = float(p)
    if method == "product" or not SMALLEST < alpha < 0.9 or (method == "admissible" and sample.size != 2):
        return
    top, scales = float(sample.x.max()), 2.0 ** -rng.integers(0, 4, rows)
    for sign, end in [(1, "low"), (-1, "high")]:
        given = {"method": method, "tails": (alpha, 0.025)[::sign], "counts": sample.counts}
        x, bounds, point = sign * sample.x, (0, sign * top)[::sign], endpoint(arb(1), 0, top)
        yield getattr(library.mean_interval(x, bounds=bounds, **given), end), point.times(sign)
        copies = library.mean_interval(x[:, None] * scales, bounds=bounds, **given)
        yield getattr(copies, end), point.times(sign * scales)
        if (x - sign * top / 2 + sign * top / 2 == x).all() and top < 1000:
            # Centred and scaled exactly, so that the bounds are further apart than the largest double.
            power = 1025 - math.frexp(top)[1]
            vast, half = np.ldexp(x - sign * top / 2, power), math.ldexp(top / 2, power)
            root = endpoint(arb(math.ldexp(1 - top / 2, power)), -half, half).times(sign)
            yield getattr(library.mean_interval(vast, bounds=(-half, half), **given), end), root
        if (x + 3 - 3 == x).all():
            shifted = library.mean_interval(x + 3, bounds=(bounds[0] + 3, bounds[1] + 3), **given)
            yield getattr(shifted, end), endpoint(arb(3 + sign), 3, 3 + top)


def merging_rule(
    rng: Generator, method: str, cases: Sequence[Case], rows: int = 2, rounds: int = 1
) -> Iterator[Comparison]:
    for case in [*cases] * rounds:
        sample = case.draw(rng)
        if 0.5 < sample.x.max() < 1000 and case.shape != "clustered":
            # On a grid the sample can be shifted exactly.
            sample = sample._replace(x=np.round(sample.x * 2.0**40) / 2.0**40)
        for call, target in _rule(rng, method, sample, rows):
            yield Comparison(call, target, sample.description)


def vast_ratios(rng: Generator, rounds: int = 1) -> Iterator[Comparison]:
    """KL-inf bounds so far below the largest value that their ratio is beyond the range of doubles."""
    for _ in range(rounds):
        t, x, counts = 1e-20 * (1 + rng.random()), [0, 1e-20 * rng.random(), 1e290], [10**12, 10**12, 1]
        alpha = float(kl_inf_bracket([Fraction(value) / Fraction(t) for value in x], counts)[0])
        interval = library.mean_interval(
            x, bounds=(0, math.inf), tails=(alpha, 0), method="kl-inf", counts=counts
        )
        yield Comparison(interval.low, endpoint(arb(t), 0, x[-1]), "one value of 1e290 among tiny ones")


def symmetric_means(rng: Generator, cases: Sequence[Case], rounds: int = 1) -> Iterator[Comparison]:
    for case in [*cases] * rounds:
        sample = case.draw(rng)
        means, error = _symmetric_means(sample.x.tolist()), accuracy(sample.size)
        plain = stacked(relative(mean, error) for mean in means)
        logs = stacked(logarithm(_log(mean), error) for mean in means)
        for log, target in [(False, plain), (True, logs)]:
            yield Comparison(library.symmetric_means(sample.x, log=log), target, sample.description)
            both = library.symmetric_means(_rows(rng, sample.x, 2), log=log, axis=1)
            yield Comparison(both, stacked([target] * 2), sample.description)
            yield Comparison(
                library.symmetric_means(sample.x[None], log=log, axis=None), target, sample.description
            )


DRAWS: dict[str, Callable[[Generator], float]] = {
    "0": lambda rng: 0.0,
    "a": lambda rng: rng.random(),
    "A": lambda rng: 1 - 10 ** rng.uniform(-15, -3),
    "h": lambda rng: rng.uniform(0.4, 0.6),
    "b": lambda rng: 1 + 3 * rng.exponential(),
    "B": lambda rng: 10 ** rng.uniform(3, 250),
    "c": lambda rng: 1 + 10 ** rng.uniform(-15, -3),
    "m": lambda rng: rng.uniform(1.6, 2),
}
PATTERNS = ("", *"ab0", "aa", "ab", "0b", "bb", "ac", "Ab", "aB", "Ac", "hm", "aab", "abb", "bbb", "0bb")


def _faces(rng: Generator, n: int) -> list[list[float]]:
    """Points with 0 to 3 coordinates other than 1, on each side of 1 and at its ends."""
    points = []
    for pattern in PATTERNS:
        if len(pattern) <= n:
            active = [DRAWS[letter](rng) for letter in pattern]
            points.append(rng.permutation(active + [1.0] * (n - len(active))).tolist())
    return points


def neutral_faces(rng: Generator, sizes: Sequence[int], rounds: int = 1) -> Iterator[Comparison]:
    for n in [*sizes] * rounds:
        points, case = _faces(rng, n), f"{n} e-values, all but at most three equal to 1"
        values, table = [enclosed(admissible.k_bar(x)) for x in points], np.array(points)
        plain = stacked(relative(value, accuracy(n)) for value in values)
        logs = stacked(logarithm(_log(value), accuracy(n), sharp=True) for value in values)
        for log, target in [(False, plain), (True, logs)]:
            yield Comparison(
                library.combine_evalues(table, method="admissible", axis=1, log=log), target, case
            )


def randomized_rule(rng: Generator, sizes: Sequence[int], rounds: int = 1) -> Iterator[Comparison]:
    for n in [*sizes] * rounds:
        points = _faces(rng, n) + [(shift + rng.exponential(1, n)).tolist() for shift in (0, 1)]
        table, case, seed = (
            np.array(points),
            f"{n} e-values, on and off the neutral faces",
            int(rng.integers(2**32)),
        )
        u = np.random.default_rng(seed).random(len(points))
        ways: list[tuple[Any, dict[str, Any]]] = [
            (u, {"rng": seed}),
            (u / 1000, {"u": u / 1000}),
            (u * 0 + 1, {"u": 1}),
        ]
        for faces, rule in [(False, randomized.product_orthant), (True, randomized.face_randomized)]:
            rules = [rule(x) for x in points]
            for draws, given in ways:
                values = [randomized.realized(value, draw) for value, draw in zip(rules, draws, strict=True)]
                targets = stacked(relative(enclosed(value), accuracy(n)) for value in values)
                yield Comparison(
                    library.combine_evalues_randomized(table, faces=faces, axis=1, **given), targets, case
                )
            single = relative(enclosed(randomized.realized(rules[-1], Fraction(1, 4))), accuracy(n))
            yield Comparison(library.combine_evalues_randomized(table[-1], u=0.25, faces=faces), single, case)
