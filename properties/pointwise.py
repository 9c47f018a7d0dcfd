"""Order and invariance of the rules: exactly on the oracle, and up to rounding on the library."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise
from math import prod
from typing import Any, NamedTuple

from hypothesis import strategies as st

import gaffke
from proofs.evidence import Evidence, require
from proofs.oracle.admissible import k_bar
from proofs.oracle.rules import gaffke_k, product_rule, sympol
from properties.rounding import exact_log, log_allowance, require_close
from properties.search import search
from properties.strategies import (
    JUST_ABOVE_ONE,
    JUST_BELOW_ONE,
    Vector,
    at_least_one,
    at_most_one,
    evalue,
    evalues,
    with_ties,
)

ORACLES: dict[str, Callable[[Sequence[float]], Any]] = {
    "gaffke": gaffke_k,
    "admissible": k_bar,
    "sympol": sympol,
    "product": product_rule,
}


class PValue(NamedTuple):
    """The library's logarithm, and the exact value for a method that has an oracle."""

    log: float
    exact: Any

    def at_most(self, other: "PValue") -> bool:
        if self.exact is not None and other.exact is not None:
            return bool(self.exact <= other.exact)
        return self.log <= other.log + log_allowance(other.log)

    def same_as(self, other: "PValue") -> bool:
        return self.at_most(other) and other.at_most(self)


def _evaluate(method: str, x: Vector) -> PValue:
    """The p-value, once the library has been held to the oracle on both of its scales."""
    log_p = float(gaffke.combine_evalues(x, method=method, log=True))
    if method not in ORACLES:
        return PValue(log_p, None)
    exact = ORACLES[method](x)
    require_close(gaffke.combine_evalues(x, method=method), exact, method=method, x=x)
    reference = exact_log(exact)
    require(
        abs(log_p - reference) <= log_allowance(reference),
        "the library's log p-value differs from the exact one",
        method=method,
        x=x,
        computed=log_p,
        exact=reference,
    )
    return PValue(log_p, exact)


def _landmarks(min_n: int, max_n: int) -> list[Vector]:
    """A mixed point, a neutral face, and the ends of the doubles, cut or padded to an allowed length."""
    points = [
        (2.0, 0.5),
        (2.0, 0.5, 1.0),
        (3.0, 0.0, 3.0, 0.5),
        (JUST_ABOVE_ONE, JUST_BELOW_ONE, 1.0),
        (1e300, 1e-300, 1e300, 0.0),
    ]
    return [(*x[:max_n], *[1.0] * (min_n - len(x))) for x in points]


def domination(
    *,
    seed: int,
    examples: int,
    methods: Sequence[str] = ("gaffke", "sympol"),
    min_n: int = 1,
    max_n: int = 10,
) -> Evidence:
    """Each of `methods` gives a p-value no larger than the next one's."""
    strict = 0

    def examine(x: Vector) -> None:
        nonlocal strict
        values = [(method, _evaluate(method, x)) for method in methods]
        for (first, p), (second, q) in pairwise(values):
            require(p.at_most(q), f"{first} exceeds {second}", x=x, log_pvalues=[p.log, q.log])
        strict += not values[-1][1].at_most(values[0][1])

    landmarks = _landmarks(min_n, max_n)
    cases = search(examine, evalues(min_n, max_n), seed=seed, examples=examples, landmarks=landmarks)
    return {
        "summary": f"The order {', '.join(methods)} held at {cases:,} vectors, strictly at {strict:,}.",
        "cases": cases,
        "strict": strict,
    }


def monotonicity(
    *, seed: int, examples: int, method: str = "gaffke", min_n: int = 1, max_n: int = 10, strict: bool = False
) -> Evidence:
    """Raising one coordinate never raises the p-value; with `strict`, it always lowers it."""

    def examine(case: tuple[Vector, int, float]) -> None:
        x, position, value = case
        i = position % len(x)
        low, high = ((*x[:i], end, *x[i + 1 :]) for end in sorted((x[i], value)))
        before, after = _evaluate(method, low), _evaluate(method, high)
        require(
            not before.at_most(after) if strict and low != high else after.at_most(before),
            "the p-value does not fall as a coordinate rises",
            lower=low,
            higher=high,
            log_pvalues=[before.log, after.log],
        )

    landmarks = [(x, len(x) - 1, 1.0078125) for x in _landmarks(min_n, max_n)] + [((0.5,) * min_n, 0, 0.75)]
    moves = st.tuples(evalues(min_n, max_n), st.integers(0, max_n - 1), evalue)
    cases = search(examine, moves, seed=seed, examples=examples, landmarks=landmarks)
    return {"summary": f"The p-value rose in none of {cases:,} upward moves of a coordinate.", "cases": cases}


def symmetry(
    *, seed: int, examples: int, method: str = "gaffke", min_n: int = 2, max_n: int = 10, nudge: float = 0.0
) -> Evidence:
    """The p-value is unchanged by a permutation, after which `nudge` is added to the first coordinate."""

    def examine(case: tuple[Vector, Vector]) -> None:
        x, (first, *rest) = case
        y = (first + nudge, *rest)
        p, q = _evaluate(method, x), _evaluate(method, y)
        require(p.same_as(q), "the order of the inputs matters", x=x, y=y, log_pvalues=[p.log, q.log])

    pairs = evalues(min_n, max_n).flatmap(lambda x: st.tuples(st.just(x), st.permutations(x).map(tuple)))
    landmarks = [(x, x[::-1]) for x in _landmarks(min_n, max_n)]
    cases = search(examine, pairs, seed=seed, examples=examples, landmarks=landmarks)
    return {"summary": f"The p-value was unchanged by {cases:,} rearrangements.", "cases": cases}


def neutral_coordinates(
    *, seed: int, examples: int, method: str = "gaffke", max_n: int = 8, neutral: float = 1.0
) -> Evidence:
    """Inserting coordinates equal to `neutral`, anywhere, leaves the p-value as it is."""

    def examine(case: tuple[Vector, tuple[int, ...]]) -> None:
        x, positions = case
        padded = list(x)
        for position in positions:
            padded.insert(position, neutral)
        p, q = _evaluate(method, x), _evaluate(method, tuple(padded))
        require(p.same_as(q), "the insertion changes the p-value", x=padded, log_pvalues=[p.log, q.log])

    insertions = st.tuples(evalues(0, max_n), with_ties(st.integers(0, max_n), 1, 4))
    landmarks: list[tuple[Vector, tuple[int, ...]]] = [(x, (1,)) for x in _landmarks(0, max_n)]
    cases = search(examine, insertions, seed=seed, examples=examples, landmarks=landmarks)
    return {"summary": f"The p-value was unchanged by {cases:,} insertions of ones.", "cases": cases}


def orthant_formulas(
    *, seed: int, examples: int, methods: Sequence[str] = ("gaffke",), max_n: int = 10, corner: float = 1.0
) -> Evidence:
    """Each method gives 1 / prod x where no coordinate is below `corner`, and 1 where none is above it."""

    def examine(x: Vector) -> None:
        expected = 1 / prod(map(Fraction, x)) if min(x) >= corner else Fraction(1)
        for method in methods:
            p = _evaluate(method, x)
            require(
                p.same_as(PValue(exact_log(expected), expected)),
                f"{method} departs from the orthant's formula",
                x=x,
                log_pvalues=[p.log, exact_log(expected)],
            )

    orthants = with_ties(at_least_one, 1, max_n) | with_ties(at_most_one, 1, max_n)
    landmarks = [(corner, 2.0)[:max_n], (corner, 0.5)[:max_n], (1e300,) * max_n, (0.0,) * max_n]
    cases = search(examine, orthants, seed=seed, examples=examples, landmarks=landmarks)
    return {"summary": f"The formulas held at {cases:,} points of the two orthants.", "cases": cases}
