"""`gaffke.bivariate` against exact surds, and the values that definitions fix at the ends of each domain."""

import math
import sys
from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from flint import arb
from numpy.random import Generator

from proofs.oracle import admissible, dirichlet, rules, surds
from proofs.oracle.enclosures import DirichletLaw, gaffke_k
from verify.checks.library.comparison import (
    Call,
    Comparison,
    Pairs,
    Target,
    accuracy,
    endpoint,
    library,
    relative,
    stacked,
)
from verify.checks.library.rivals import RULES, enclosed

INF = math.inf


def _exactly(value: surds.Quadratic) -> Target:
    return relative(enclosed(value), accuracy(2))


def bivariate(rng: Generator, rounds: int = 1) -> Iterator[Comparison]:
    for _ in range(rounds):
        small = [rng.random(), 10 ** rng.uniform(-300, -3), 1 - 10 ** rng.uniform(-15, -3), 1 - 2**-53, 1.0]
        large = [1 + rng.exponential(), 1 + 10 ** rng.uniform(-15, -3), 10 ** rng.uniform(160, 290), 1.0]
        large += [1 + 2**-52, sys.float_info.max / 4]
        every = [0.0, *small[:-1], *large]
        grids: list[tuple[Call, Callable[[float, float], surds.Quadratic], list[float], list[float]]] = [
            (library.bivariate.k2, lambda x, y: rules.gaffke_k([x, y]), every, every),
            (library.bivariate.k2_admissible, admissible.k2_admissible, every, every),
            (library.bivariate.tau, admissible.tau, [0.0, *small], large),
            (library.bivariate.boundary, admissible.boundary, [0.0, *small], small),
        ]
        for function, oracle, rows, columns in grids:
            case = "a grid from 0 through the neighbours of 1 to the largest doubles"
            table = stacked(stacked(_exactly(oracle(x, y)) for y in columns) for x in rows)
            yield Comparison(function(np.array(rows)[:, None], np.array(columns)), table, case)
            yield Comparison(function(rows[1], columns[0]), _exactly(oracle(rows[1], columns[0])), case)


def _ends_of_the_law(rng: Generator) -> Pairs:
    low, high = -rng.random(), 1 + rng.random()
    for counts in ([1, 1, 1], [1, 2, 3], [3, 2, 1], [1, 400, 1], [2, 400, 2]):
        knots, degree = [low, 0.5, high], sum(counts) - 1
        law = library.DirichletAverage(knots, counts)
        yield law.cdf(0.5), _exactly(dirichlet.cdf(knots, 0.5, counts))
        yield law.pdf(0.5), _exactly(dirichlet.pdf(knots, 0.5, counts))
        outside = np.array([-INF, low - 1, low, high, high + 1, INF])
        below = np.arange(6) < 3
        yield law.cdf(outside), Target(1.0 * ~below)
        yield law.sf(outside), Target(1.0 * below)
        yield law.logcdf(outside), Target(np.where(below, -INF, 0))
        yield law.logsf(outside), Target(np.where(below, 0, -INF))
        yield law.pdf(outside), Target(np.zeros(6))
        yield law.ppf([0, 1]), Target(np.array([low, high]))
        yield law.isf([0, 1]), Target(np.array([high, low]))
        # Only against a single other knot does the density stay away from 0 at an outermost one.
        edge = relative(degree / (arb(high) - low), accuracy(degree))
        yield library.DirichletAverage([low, high], [degree, 1]).pdf(low), edge
        yield library.DirichletAverage([low, high], [1, degree]).pdf(high), edge
    wide = [-1.7e308, high, 1.6e308, 1.7e308]
    for counts in ([1, 1, 1, 1], [1, 1, 300, 1]):
        law, t = library.DirichletAverage(wide, counts), 1.5e308 + 1e306 * rng.random()
        tail = dirichlet.cdf(wide, t, counts)
        yield law.cdf(t), _exactly(tail)
        yield law.sf(t), _exactly(1 - tail)
        yield law.ppf(float(tail)), endpoint(arb(t), wide[0], wide[-1])
    # Only a huge count lifts the density above SMALLEST where the distance from the least knot overflows.
    counts, t = [1, 1, 10**12, 1], 1.6e308 * (1 - 1e-11)
    density = relative(DirichletLaw(wide, counts).pdf(t), accuracy(sum(counts)))
    yield library.DirichletAverage(wide, counts).pdf(t), density
    yield (
        library.DirichletAverage([low, 0.5, high], [0.5, 0.25, 0.5]).pdf([low, high]),
        Target(np.full(2, INF)),
    )
    # If the other counts add up to 1, the limit is the end's count over the geometric mean of the distances.
    edge = relative(arb(2.5) / ((0.5 - arb(low)) * (arb(high) - low) ** 3).root(4), accuracy(3))
    yield library.DirichletAverage([low, 0.5, high], [2.5, 0.25, 0.75]).pdf(low), edge
    point, around = library.DirichletAverage([high] * 3), np.array([low, high, 3])
    yield point.cdf(around), Target(np.array([0.0, 1, 1]))
    yield point.sf(around), Target(np.array([1.0, 0, 0]))
    yield point.logcdf(around), Target(np.array([-INF, 0, 0]))
    yield point.logsf(around), Target(np.array([0, -INF, -INF]))
    for call, value in [
        (point.ppf(0.3), high),
        (point.isf(0.3), high),
        (point.mean(), high),
        (point.var(), 0.0),
    ]:
        yield call, Target(value)


def _ends_of_the_rules(rng: Generator) -> Pairs:
    for method, n in product(RULES, [0, 1, 2, 30, 3000]):
        for e, p, log_p in [
            (rng.random(n), 1, 0),
            (np.ones(n), 1, 0),
            (np.append(np.arange(n), INF), 0, -INF),
        ]:
            if n < 3000 or method != "sympol":
                yield library.combine_evalues(e, method=method), Target(p)
                yield library.combine_evalues(e, method=method, log=True), Target(log_p)
    for n in (2, 30):
        rows = np.tile([np.zeros(n), np.ones(n), np.full(n, INF), np.arange(n) * 1e305], (100, 1))
        last = relative(gaffke_k(rows[3]), accuracy(n))
        yield library.combine_evalues(rows, axis=1), stacked([Target(1), Target(1), Target(0), last] * 100)
    yield library.symmetric_means([]), Target(np.ones(1))
    yield library.symmetric_means([0, INF, 2]), Target(np.array([1, INF, INF, 0]))
    certain = np.array([[0, 0.5, 1], [1, 1, 1], [0, INF, 2]])
    yield library.certified.combine_evalues(certain, axis=1), Target(np.array([[1, 1, 0]] * 2))
    yield library.certified.combine_evalues([]), Target(np.ones(2))
    for function in (library.bivariate.k2, library.bivariate.k2_admissible):
        yield function([0, 0.5, 1, 2, INF], INF), Target(np.zeros(5))


def _ends_of_the_interval(rng: Generator) -> Pairs:
    low, high = -rng.random(), 1 + rng.random()
    bounds = (low, high)
    for method, n in [*product(["gaffke", "sympol", "kl-inf"], [1, 30]), ("admissible", 2), ("gaffke", 5000)]:
        given = {"bounds": bounds, "method": method}
        yield library.mean_interval(np.full(n, low), **given).low, Target(low)
        yield library.mean_interval(np.full(n, high), **given).high, Target(high)
        yield library.mean_interval(rng.random(n), tails=(0, 0), **given), Target(np.array(bounds))
        yield library.mean_interval(rng.random(n), alternative="less", **given).low, Target(low)
        yield library.mean_interval(rng.random(n), alternative="greater", **given).high, Target(high)
    certified = library.certified.mean_interval
    yield certified([low] * 3, bounds=(low, INF)), Target(np.array([low, INF]))
    yield certified([high] * 3, bounds=(-INF, high)), Target(np.array([-INF, high]))
    yield certified([0.5], bounds=bounds, tails=(0, 0)), Target(np.array(bounds))
    for n in (2, 30, 5000):
        x = rng.random(n)
        for alternative, expected in [("greater", [0, 1]), ("less", [1, 0]), ("two-sided", [0, 0])]:
            test = library.mean_test(x, bounds, bounds=bounds, alternative=alternative)
            yield test.pvalue, Target(np.array(expected))
            yield test.log_pvalue, Target(np.where(expected, 0, -INF))
        yield library.mean_test(np.full(n, low), low, bounds=bounds).pvalue, Target(1)
        yield library.mean_test(np.full(n, 0.5), 0.5, bounds=bounds).log_pvalue, Target(0)
        yield library.mean_test(x, 5, bounds=(0, INF), alternative="less").pvalue, Target(1)


def _unlike_neighbours(rng: Generator) -> Pairs:
    """What suits one row, or one value, must not be applied to the next."""
    value, alpha = 0.5 + rng.random() / 2, 0.025
    test = library.mean_test([[1.5e308, 1e308], [value, 0]], [1, 1], bounds=(0, INF), axis=1)
    yield test.statistic, stacked(relative(arb(mean), accuracy(2)) for mean in (1.25e308, value / 2))
    # For n copies of a value, each of these methods gives the lower end value * alpha^(1/n).
    roots = stacked(endpoint(value * arb(alpha).root(n), 0, value) for n in (3, 5))
    for method in ("gaffke", "sympol", "kl-inf"):
        given = {"bounds": (0, INF), "tails": (alpha, 0), "counts": [[3, 0], [5, 0]], "method": method}
        yield library.mean_interval([[value, 1e9]] * 2, axis=1, **given).low, roots
    yield library.combine_evalues_randomized([[value, INF], [2, INF]], u=0.5, axis=1), Target(np.zeros(2))


def ends_of_domains(rng: Generator) -> Iterator[Comparison]:
    for pairs in (_ends_of_the_law, _ends_of_the_rules, _ends_of_the_interval, _unlike_neighbours):
        for call, target in pairs(rng):
            yield Comparison(call, target, "an end of the domain")
