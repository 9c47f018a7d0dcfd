"""Writes references.json from the oracle: `python -m verify.referee.numerics.regenerate`.

The answers are stored because a quantile to 25 digits takes the oracle far longer than a test should.
"""

import json
from fractions import Fraction

from proofs.oracle import dirichlet, rules
from verify.referee.numerics.families import FAMILIES
from verify.referee.numerics.oracle import DIGITS, outward, solved
from verify.referee.numerics.vectors import KEYWORDS, REFERENCES, Vector, vectors
from verify.referee.questions import OUTPUTS

MOST_EXACT_KNOTS = 40


def _by_bisection(knots: list[float], tail: Fraction, upper: bool) -> list[str]:
    low, high = Fraction(min(knots)), Fraction(max(knots))
    while (high - low) * 10**DIGITS > high:
        middle = (low + high) / 2
        low, high = (
            (low, middle) if dirichlet.cdf(knots, middle) >= (1 - tail if upper else tail) else (middle, high)
        )
    return outward(low, high)


def reference(vector: Vector) -> list[list[str]]:
    """In rationals for a small sample in [0, 1], and in ball arithmetic otherwise."""
    if vector.kind == "pvalue" and len(vector.values) <= MOST_EXACT_KNOTS:
        value = rules.gaffke_k(vector.values)
        return [outward(value, value)]
    if vector.bounds or vector.counts or len(vector.values) >= MOST_EXACT_KNOTS:
        return solved(vector).references
    sides = [name == "high" for name in OUTPUTS[vector.kind]]
    return [_by_bisection([float(upper), *vector.values], vector.tail, upper) for upper in sides]


def main() -> None:
    every = [vector for kind in FAMILIES for vector in vectors(kind, KEYWORDS, defaults=False)]
    lines = [f'"{vector.id}": {json.dumps(reference(vector))}' for vector in every]
    REFERENCES.write_text('{"schema": 1, "references": {\n' + ",\n".join(lines) + "\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
