"""Exact validity: under a drawn product null, P(F <= alpha) <= alpha at every level, in rationals."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from random import Random
from typing import Any

import numpy as np
from hypothesis import strategies as st

import gaffke
from proofs.evidence import Evidence, Refuted, require
from proofs.oracle.laws import Point, mean, point_mass, states, two_point
from proofs.oracle.randomized import Spending, realized, spending
from proofs.oracle.surds import bracket
from properties.rounding import require_close
from properties.search import search
from properties.strategies import ProductNull, product_nulls

DRAWS_OF_U = (0.3125, 1.0)
TINY_ATOM = Fraction(1, 2**30)


def _library_values(method: str, points: Sequence[Point], u: float) -> Any:
    e = np.array(points, dtype=float)
    if method in ("randomized", "randomized-faces"):
        return gaffke.combine_evalues_randomized(e, u=u, faces=method == "randomized-faces", axis=1)
    return gaffke.combine_evalues(e, method=method, axis=1)


def _library_error(method: str, points: Sequence[Point], values: Sequence[Any]) -> float:
    worst = 0.0
    for u in DRAWS_OF_U if method.startswith("randomized") else (1.0,):
        for point, computed, value in zip(points, _library_values(method, points, u), values, strict=True):
            worst = max(worst, require_close(computed, realized(value, u), method=method, x=point, u=u))
    return worst


def _rational(level: Spending) -> tuple[Fraction, Fraction]:
    """The level and its probability, for steering and for the report; an irrational one to 200 bits."""
    alpha = bracket(level.alpha, 200)[1]
    return alpha, level.mass + level.slope * alpha


def _odds_ratio(level: Spending) -> float:
    """The odds of rejection over the odds allowed. The plain ratio would be near 1 at any level near 1."""
    alpha, probability = _rational(level)
    return float(probability * (1 - alpha) / (alpha * (1 - probability)))


def _landmarks(seed: int, min_n: int, max_n: int) -> list[ProductNull]:
    """Fixed laws, and for each number of inputs other than 1, two seeded ones that leave K_n no slack.

    Laws on 0 and distinct heights spend the top state's level in full. Copies of one law with a tiny low atom
    spend nearly all of every level, on states off the axes. A short search often misses both kinds.
    """
    generator = Random(seed)
    starts = [
        [two_point(0, 2)],
        [two_point(0, 2), two_point(0, 2)],
        [two_point(Fraction(1, 2), 3), two_point(0, 2)],
        [two_point(Fraction(i, max_n), 2 + i) for i in range(max_n)],
    ]
    for size in range(1, max_n + 1):
        heights = [1 + Fraction(k, 8) for k in generator.sample(range(1, 8 * max_n), size)]
        starts += [[two_point(0, b) for b in heights], [two_point(TINY_ATOM, heights[0])] * size]
    return [(*laws, *[point_mass(1)] * (min_n - len(laws))) for laws in starts if len(laws) <= max_n]


def exact_validity(
    *,
    seed: int,
    examples: int,
    rule: Callable[[Point], Any],
    method: str | None = None,
    min_n: int = 1,
    max_n: int = 8,
    factor: Fraction = Fraction(1),
    nulls: st.SearchStrategy[ProductNull] | None = None,
    landmarks: Sequence[ProductNull] = (),
) -> Evidence:
    """P(rule <= alpha) <= factor * alpha at every level attained below 1, under each drawn product null.

    `rule` maps a tuple of rationals to a Fraction, a `Surd` or, if randomized, a `Uniform`. `method`
    names the library's version, to be held to it on every state: a method of `combine_evalues`, "randomized"
    or "randomized-faces". `nulls` replaces the strategy, and `landmarks` are laws to try on every seed.
    """
    approaches: list[tuple[float, ProductNull, Spending]] = []
    totals = {"states": 0, "levels": 0, "tight": 0}
    errors = [0.0]

    def examine(laws: ProductNull) -> float:
        require(all(mean(law) <= 1 for law in laws), "the law is not a null", laws=laws)
        points, probabilities = zip(*states(laws), strict=True)
        values = [rule(point) for point in points]
        levels = list(spending(zip(values, probabilities, strict=True)))
        for level in levels:
            if not level.within(factor):
                raise Refuted(
                    "the rule rejects too often",
                    laws=laws,
                    alpha=level.alpha,
                    probability=_rational(level)[1],
                )
        if method is not None:
            errors.append(_library_error(method, points, values))
        totals["states"] += len(points)
        totals["levels"] += len(levels)
        ratios = [_odds_ratio(level) for level in levels]
        totals["tight"] += any(alpha == probability for alpha, probability in map(_rational, levels))
        # The lowest level is the top state's, which any law on {0, b} spends in full. Steering by it
        # would lead away from the mixed states, where a violation could hide.
        if _is_plain(laws):
            approaches.extend((ratio, laws, level) for ratio, level in zip(ratios, levels, strict=True))
        return max(ratios[1:], default=0.0)

    cases = search(
        examine,
        product_nulls(min_n, max_n) if nulls is None else nulls,
        seed=seed,
        examples=examples,
        landmarks=[*landmarks, *_landmarks(seed, min_n, max_n)],
    )
    summary = (
        f"No level was exceeded under {cases:,} product nulls with {totals['states']:,} states in all; "
        f"{totals['tight']:,} of them spend some level below 1 in full"
    )
    evidence: Evidence = {"cases": cases, **totals}
    if short := [entry for entry in approaches if entry[0] < 1]:
        ratio, laws, level = max(short, key=lambda entry: entry[0])
        alpha, probability = map(float, _rational(level))
        evidence["closest_approach"] = {"laws": laws, "alpha": alpha, "probability": probability}
        summary += f", and the closest other approach, with moderate atoms, was {1 - ratio:.2g} short in odds"
    if method is not None:
        evidence["library_error"] = max(errors)
    return {"summary": summary + ".", **evidence}


def _is_plain(laws: ProductNull) -> bool:
    """Atoms such as 1e-300 make any law nearly tight, and print as hundreds of digits."""
    return all(max(atom.numerator, atom.denominator) < 10**6 for law in laws for atom, _ in law)
