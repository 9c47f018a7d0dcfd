"""Exact rejection probabilities under laws with many atoms, independent or not."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import prod
from random import Random

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from proofs.mean_tests.covalid import excesses
from proofs.oracle.laws import Law, Point, states, two_point
from proofs.oracle.rules import gaffke_k
from proofs.two_inputs.mixture import collect
from properties.pointwise import ORACLES
from properties.rounding import require_close
from verify.checks.mean_tests.samples import finite_null

Joint = Mapping[Point, Fraction]


def _require_valid(law: Joint, method: str, share: Fraction) -> None:
    """At every level below 1, with the library held to the exact value on every state."""
    points = list(law)
    values = [ORACLES[method](point) for point in points]  # type: ignore[arg-type]
    computed = gaffke.combine_evalues(np.array(points, dtype=float), method=method, axis=1)
    spent = Fraction(0)
    for value, point, rounded in sorted(zip(values, points, np.ravel(computed), strict=True)):
        require_close(rounded, value, method=method, x=point)
        spent += law[point]
        valid = value == 1 or spent <= share * value
        require(valid, f"{method} rejects too often", law=list(law.items()), alpha=value, probability=spent)


def _product_nulls(seed: int, count: int) -> Iterator[list[Law]]:
    generator = Random(seed)
    yield [two_point(0, 2), two_point(0, 3)]
    for case in range(count):
        n = 1 + case % 3
        yield [finite_null(generator, 7 - n, tight=generator.random() < 0.7) for _ in range(n)]


def mergers_on_finite_laws(
    *, seed: int, count: int, methods: Sequence[str], share: Fraction = Fraction(1)
) -> Evidence:
    sizes = []
    for laws in _product_nulls(seed, count):
        joint = dict(states(laws))
        sizes.append(len(joint))
        for method in methods:
            _require_valid(joint, method, share)
    return {"summary": f"No level was exceeded, over {sum(sizes):,} states in all.", "cases": len(sizes)}


def independent_laws_are_co_valid(*, seed: int, count: int, stretch: Fraction = Fraction(1)) -> Evidence:
    """The inputs are multiplied by `stretch`."""
    conditions = 0
    for laws in _product_nulls(seed, count):
        found = excesses(dict(states([collect((stretch * atom, p) for atom, p in law) for law in laws])))
        require(max(found) <= 0, "a conditional mean exceeds 1", laws=laws, stretch=stretch)
        conditions += len(found)
    return {"summary": f"All {conditions:,} conditional means are at most 1.", "cases": count + 1}


def _one_large(n: int, b: int) -> Joint:
    """At most one input is b and the rest are 0, with the greatest probability that co-validity allows."""
    each = Fraction(1, n + b - 1)
    law = {tuple(Fraction(b * (i == j)) for j in range(n)): each for i in range(n)}
    return {**law, (Fraction(0),) * n: 1 - n * each}


def _is_product(law: Joint) -> bool:
    n = len(next(iter(law)))
    marginals = [dict(collect((point[i], mass) for point, mass in law.items())) for i in range(n)]
    return all(mass == prod(map(dict.__getitem__, marginals, point)) for point, mass in law.items())


def sympol_under_dependence(*, seed: int, count: int, share: Fraction = Fraction(1)) -> Evidence:
    """One tight law, then mixtures of product nulls and of laws with at most one large input."""
    generator = Random(seed)
    laws: list[Joint] = [dict(states([two_point(0, 2)] * 2))]
    for case in range(count):
        n = 2 + case % 3
        parts = [dict(states([finite_null(generator, 2, tight=True) for _ in range(n)])) for _ in range(2)]
        weights = [generator.randint(1, 9) for _ in range(3)]
        law: defaultdict[Point, Fraction] = defaultdict(Fraction)
        for weight, part in zip(weights, [*parts, _one_large(n, generator.randint(2, 12))], strict=True):
            for point, mass in part.items():
                law[point] += mass * weight / sum(weights)
        laws.append(law)
    for joint in laws:
        require(max(excesses(joint)) <= 0, "the law is not co-valid", law=list(joint.items()))
        _require_valid(joint, "sympol", share)
    dependent = sum(not _is_product(joint) for joint in laws)
    return {"summary": f"No level was exceeded; {dependent:,} of the laws are dependent.", "cases": len(laws)}


def copies_break_validity(copies: int = 2) -> Evidence:
    """Feed K_n the same fair e-value, `copies` times over."""
    (_, _), (high, probability) = two_point(0, 2)
    level = gaffke_k([high] * copies)
    require(probability > level, "the level is kept", alpha=level, probability=probability)
    return {
        "summary": f"If {copies} inputs are all 0 or all {high} on one coin's toss, "
        f"$K_{copies} \\le {level}$ has "
        f"probability ${probability}$."
    }
