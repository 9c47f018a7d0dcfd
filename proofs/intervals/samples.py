"""Samples in [0, 1] whose values are exact both as rationals and as doubles."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, islice
from random import Random

from proofs.oracle.laws import Point

ZERO, HALF, ONE = Fraction(0), Fraction(1, 2), Fraction(1)

EXTREME: tuple[Point, ...] = (
    (ZERO,),
    (ONE,),
    (HALF,),
    (ZERO, ONE),
    (Fraction(1, 4), ONE),
    (ZERO, ZERO, ZERO),
    (ONE, ONE, ONE),
    (HALF, HALF, HALF),
    (Fraction(1, 2**40), HALF, 1 - Fraction(1, 2**40)),
)


def unit_samples(seed: int, cases: int, largest_n: int) -> Iterator[Point]:
    """The extreme samples, then random ones on grids that range from Bernoulli data to no ties at all."""

    def draws() -> Iterator[Point]:
        rng = Random(seed)
        while True:
            steps = rng.choice((1, 4, 16, 1024, 1024))
            yield tuple(Fraction(rng.randint(0, steps), steps) for _ in range(rng.randint(1, largest_n)))

    return islice(chain(EXTREME, draws()), cases)


def reflect(x: Point) -> Point:
    return tuple(1 - value for value in x)


def sample_mean(x: Point) -> Fraction:
    return sum(x, ZERO) / len(x)


def spell(x: Point) -> str:
    return f"({', '.join(map(str, x))})"
