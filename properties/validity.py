"""Exact validity: under a drawn product null, P(F <= alpha) <= alpha at every level, in rationals."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

import gaffke
from proofs.evidence import Evidence, Refuted, require
from proofs.oracle.laws import Point, mean, point_mass, states, two_point
from proofs.oracle.randomized import Spending, realized, spending
from properties.rounding import require_close
from properties.search import search
from properties.strategies import ProductNull, product_nulls

DRAWS_OF_U = (0.3125, 1.0)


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


def _probability(level: Spending) -> Fraction | float:
    if not level.slope:
        return level.mass
    return level.mass + level.slope * (
        level.alpha if isinstance(level.alpha, Fraction) else float(level.alpha)
    )


def _unspent(level: Spending) -> float:
    """1 - P / alpha, for steering and for the report. It decides nothing."""
    alpha = level.alpha if isinstance(level.alpha, Fraction) else Fraction(float(level.alpha))
    return max(0.0, float(1 - level.slope - level.mass / alpha))


def _landmarks(min_n: int, max_n: int) -> list[ProductNull]:
    """Markov's tight law, two laws with mixed states, and one that uses all 2^n states."""
    starts = [
        [two_point(0, 2)],
        [two_point(0, 2), two_point(0, 2)],
        [two_point(Fraction(1, 2), 3), two_point(0, 2)],
        [two_point(Fraction(i, max_n), 2 + i) for i in range(max_n)],
    ]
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

    `rule` maps a tuple of rationals to a number that compares and hashes exactly, or to a `Uniform`. `method`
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
                    probability=_probability(level),
                )
        if method is not None:
            errors.append(_library_error(method, points, values))
        totals["states"] += len(points)
        totals["levels"] += len(levels)
        totals["tight"] += any(level.slope < 1 and level.alpha == _probability(level) for level in levels)
        # The lowest level is the top state's, which any law on {0, b} spends in full. Steering by it
        # would lead away from the mixed states, where a violation could hide.
        if len(levels) < 2:
            return 0.0
        unspent, index = min((_unspent(level), i) for i, level in enumerate(levels) if i)
        approaches.append((unspent, laws, levels[index]))
        return 1 - unspent

    cases = search(
        examine,
        product_nulls(min_n, max_n) if nulls is None else nulls,
        seed=seed,
        examples=examples,
        landmarks=[*landmarks, *_landmarks(min_n, max_n)],
    )
    summary = (
        f"No level was exceeded under {cases:,} product nulls with {totals['states']:,} states in all; "
        f"{totals['tight']:,} of them spend some level below 1 in full"
    )
    evidence: Evidence = {"cases": cases, **totals}
    # Atoms such as 1e-300 make any law nearly tight, and print as hundreds of digits.
    plain = [entry for entry in approaches if entry[0] > 1e-12 and _is_plain(entry[1])]
    if plain:
        unspent, laws, level = min(plain, key=lambda entry: entry[0])
        evidence["closest_approach"] = {"laws": laws, "alpha": float(level.alpha), "ratio": 1 - unspent}
        summary += (
            f", and short of that, with moderate atoms, the closest left {unspent:.2g} of a level unspent"
        )
    if method is not None:
        evidence["library_error"] = max(errors)
    return {"summary": summary + ".", **evidence}


def _is_plain(laws: ProductNull) -> bool:
    return all(max(atom.numerator, atom.denominator) < 10**6 for law in laws for atom, _ in law)
