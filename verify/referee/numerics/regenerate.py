"""Writes references.json from the oracle: `python -m verify.referee.numerics.regenerate`.

The answers are stored because a quantile to 25 digits takes the oracle far longer than a test should.
"""

import json
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from proofs.oracle import dirichlet, enclosures, rules
from verify.referee.numerics.families import FAMILIES
from verify.referee.numerics.vectors import REFERENCES, Vector, vectors

DIGITS = 25
LONGEST_EXACT_BITS = 800
MOST_EXACT_KNOTS = 40


def _outward(low: Fraction, high: Fraction) -> list[str]:
    if low == high and low.denominator.bit_length() <= LONGEST_EXACT_BITS:
        return [str(low)]
    return [
        str(Context(DIGITS, rounding).divide(Decimal(end.numerator), Decimal(end.denominator)))
        for end, rounding in ((low, ROUND_FLOOR), (high, ROUND_CEILING))
    ]


def _pvalue(e: tuple[float, ...]) -> list[str]:
    if len(e) <= MOST_EXACT_KNOTS:
        value = rules.gaffke_k(e)
        return _outward(value, value)
    ball = enclosures.gaffke_k(e)
    centre, radius = enclosures.midpoint(ball), enclosures.midpoint(ball.rad())
    return _outward(centre - radius, centre + radius)


def _endpoint(knots: list[float], tail: Fraction, upper: bool) -> list[str]:
    if len(knots) > MOST_EXACT_KNOTS:
        return _outward(*enclosures.DirichletLaw(knots).quantile(tail, upper=upper))
    low, high = Fraction(min(knots)), Fraction(max(knots))
    while (high - low) * 10**DIGITS > high:
        middle = (low + high) / 2
        low, high = (
            (low, middle) if dirichlet.cdf(knots, middle) >= (1 - tail if upper else tail) else (middle, high)
        )
    return _outward(low, high)


def reference(vector: Vector) -> list[list[str]]:
    if vector.kind == "pvalue":
        return [_pvalue(vector.values)]
    tail = (1 - Fraction(vector.confidence)) / 2
    return [_endpoint([0.0, *vector.values], tail, False), _endpoint([1.0, *vector.values], tail, True)]


def main() -> None:
    lines = [f'"{v.id}": {json.dumps(reference(v))}' for kind in FAMILIES for v in vectors(kind)]
    REFERENCES.write_text('{"schema": 1, "references": {\n' + ",\n".join(lines) + "\n}}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
