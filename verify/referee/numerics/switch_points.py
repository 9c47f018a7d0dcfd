"""Reference inputs at the places where implementations change their method.

A saddlepoint formula divides by zero where the threshold is the mean of the knots, which for K_n is where the
e-values add up to n + 1. Shortcuts begin at the sample mean, where they add up to n. And most code is exact
up to some round n, and approximate beyond it.
"""

from collections.abc import Iterator
from fractions import Fraction
from math import comb

from verify.referee.numerics.cases import Case, skewed

SIZES = (2, 3, 5, 8, 13, 16, 17, 20, 21, 32, 33, 40, 50, 51, 64, 65, 100, 101, 128, 129, 200, 257, 501, 1001)
FEW_SIZES = (4, 24, 75, 300)
GRID = 2**20


def _adding_to(n: int, total: int) -> list[float]:
    """Skewed e-values on a binary grid, whose sum is exact in any order."""
    shape = skewed(n, n)
    ticks = [round(u * GRID) for u in shape]
    ticks = [tick * total * GRID // sum(ticks) for tick in ticks]
    ticks[-1] += total * GRID - sum(ticks)
    return [tick / GRID for tick in ticks]


def e_values() -> Iterator[Case]:
    for extra, total, where in ((0, "n", "the sample mean"), (1, "n + 1", "the mean of the knots")):
        for n in SIZES:
            yield Case(f"{n} skewed inputs that add up to {total}: 1 is {where}.", _adding_to(n, n + extra))
        for n in (10, 30, 60, 150, 600):
            values = [(n + extra) / 4] * 4 + [0.0] * (n - 4)
            yield Case(f"Two values, n = {n}, that add up to {total}: 1 is {where}.", values)
        for n in FEW_SIZES:
            *rest, last = sorted(_adding_to(n, n + extra))
            for bits in (42, 26, 14, 6):
                for sign, word in ((-1, "less"), (1, "plus")):
                    yield Case(
                        f"{n} inputs that add up to {total} {word} 2^-{bits}: 1 is next to {where}.",
                        [*rest, last + sign * 2.0**-bits],
                    )


def _binomial_tail(n: int, k: int, p: Fraction) -> Fraction:
    return sum((comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(k, n + 1)), Fraction(0))


def _ends_at_the_mean(kind: str) -> Iterator[Case]:
    """With k points at 3/4 and the rest at 0, the level that puts the lower end at a mean is a binomial tail.

    The reflected sample does the same for the upper end.
    """
    sides = {"interval": ("lower", "upper")}.get(kind, (kind,))
    for n in (5, 20, 45, 110, 300):
        k = n * 4 // 5
        for where, share in (("sample mean", Fraction(k, n)), ("mean of the knots", Fraction(k, n + 1))):
            tail = _binomial_tail(n, k, share)
            level = float(1 - (2 if kind == "interval" else 1) * tail)
            for side in sides if level > 0 else ():
                x = [0.75] * k + [0.0] * (n - k) if side == "lower" else [0.25] * k + [1.0] * (n - k)
                what = f"the {side} end at the {where}"
                yield Case(f"Two values, n = {n}, with {what}.", x, level)
                for bits in (30, 12):
                    comment = f"Two values, n = {n}, at a level 2^-{bits} from putting {what}."
                    yield Case(comment, x, level + 2.0**-bits)


def samples(kind: str) -> Iterator[Case]:
    # An end costs dozens of p-values, and the longest sample would be too slow for honest quadratic code.
    for n in SIZES[:-1]:
        yield Case(f"{n} skewed points, for a method that begins or ends near this size.", skewed(n, n))
    yield from _ends_at_the_mean(kind)
    for n in FEW_SIZES:
        level = 2.0**-20 if kind == "interval" else 0.5
        yield Case(f"{n} skewed points at a level that asks for the median.", skewed(n, n), level)
