"""The library's randomized rules against their definitions, as functions of both x and u."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np
from hypothesis import strategies as st

import gaffke
from proofs.evidence import Evidence, require
from proofs.oracle.randomized import face_randomized, product_orthant, realized, rejection_chance
from proofs.oracle.rules import gaffke_k
from properties.rounding import RTOL, require_close
from properties.search import search
from properties.strategies import Vector, at_least_one, at_most_one, evalues, tail_level, with_ties

CELLS = 256
"""The integral over u is taken at the midpoints of this many cells."""


def _vectors(max_n: int) -> st.SearchStrategy[Vector]:
    near_faces = evalues(1, 2).flatmap(lambda x: st.permutations([*x, 1.0, 1.0][:max_n]).map(tuple))
    return evalues(1, max_n) | with_ties(at_least_one, 1, max_n) | near_faces


def randomized_definition(
    *, seed: int, examples: int, rule: Callable[[Vector], Any], faces: bool, max_n: int = 8
) -> Evidence:
    """The library gives `rule`, which is at most K_n, and is below it on the upper orthant when u < 1."""

    def examine(case: tuple[Vector, float]) -> None:
        x, u = case
        value, plain = realized(rule(x), u), gaffke_k(x)
        require_close(gaffke.combine_evalues_randomized(x, u=u, faces=faces), value, x=x, u=u)
        strict = min(x) >= 1 and u < 1
        require(value < plain if strict else value <= plain, "the rule does not dominate", x=x, u=u)

    points = [(2.0, 3.0), (1.0, 1.0), (0.5, 1.0), (0.0, 1.0), (0.5, 2.0, 1.0), (0.5, 2.0, 2.0)]
    landmarks = [(x[:max_n], u) for x in points for u in (0.25, 0.0, 1.0)]
    pairs = st.tuples(_vectors(max_n), at_most_one)
    cases = search(examine, pairs, seed=seed, examples=examples, landmarks=landmarks)
    return {
        "summary": f"The library gave the defined value at {cases:,} pairs of $x$ and $u$.",
        "cases": cases,
    }


def rejection_chances(*, seed: int, examples: int, max_n: int = 8, power: int = 1) -> Evidence:
    """With U^power for U, the share of u at which the library rejects is phi_alpha, to within a cell."""
    grid = ((np.arange(CELLS) + 0.5) / CELLS) ** power

    def examine(case: tuple[Vector, float, bool]) -> None:
        x, alpha, faces = case
        value = (face_randomized if faces else product_orthant)(x)
        pvalues = gaffke.combine_evalues_randomized(np.tile(x, (CELLS, 1)), u=grid, faces=faces, axis=1)
        share = Fraction(int(np.sum(pvalues <= alpha)), CELLS)
        # A value that does not depend on u may tie with alpha, and then rounding decides.
        low, high = (rejection_chance(value, Fraction(alpha) * (1 + d * Fraction(RTOL))) for d in (-1, 1))
        require(
            low - Fraction(1, CELLS) <= share <= high + Fraction(1, CELLS),
            "the library rejects for another share of u",
            x=x,
            alpha=alpha,
            faces=faces,
            share=share,
        )

    landmarks = [((2.0, 2.0)[:max_n], 0.125, False), ((0.5,), 0.25, True)]
    triples = st.tuples(_vectors(max_n), tail_level, st.booleans())
    cases = search(examine, triples, seed=seed, examples=examples, landmarks=landmarks)
    return {
        "summary": rf"The share of rejecting $u$ was $\phi_\alpha(x)$ in {cases:,} cases.",
        "cases": cases,
    }
