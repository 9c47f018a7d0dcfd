"""Integrals and derivatives of the functions that a formula spells out."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import pairwise

from flint import arb, fmpq, fmpq_mat

from verify.paper.deciding.numbers import ZERO, Real, finite
from verify.paper.formulas.parser import Unreadable

_NODES = 11
_STEP = fmpq(1, 2**50)


@cache
def _weights(skipped: int) -> list[Real]:
    """Of the open Newton-Cotes rule on [0, 1], without this many nodes at each end."""
    nodes = [fmpq(k + 1, _NODES + 1) for k in range(skipped, _NODES - skipped)]
    powers = fmpq_mat([[node**degree for node in nodes] for degree in range(len(nodes))])
    moments = fmpq_mat([[fmpq(1, degree + 1)] for degree in range(len(nodes))])
    return [ZERO] * skipped + powers.solve(moments).entries() + [ZERO] * skipped


def integral(function: Callable[[Real], Real], low: Real, high: Real, breaks: Iterable[Real]) -> Real:
    """Exact for a polynomial of degree at most 9 between the breaks, which two rules must agree in showing.

    Otherwise it is a ball, whose radius is twenty times the rules' difference.
    """
    if not (isinstance(finite(low), fmpq) and isinstance(finite(high), fmpq)):
        raise Unreadable("an integral has an irrational limit")
    if high < low:
        return -integral(function, high, low, breaks)
    total = ZERO
    for left, right in pairwise(sorted({low, high, *(point for point in breaks if low < point < high)})):
        values = [finite(function(left + (right - left) * (k + 1) / (_NODES + 1))) for k in range(_NODES)]
        fine, coarse = (
            (right - left) * sum(w * value for w, value in zip(_weights(skipped), values, strict=True))
            for skipped in (0, 1)
        )
        total += fine if fine == coarse else arb(fine) + arb(0, 20) * abs(fine - coarse)
    return total


def derivative(function: Callable[[Real], Real], at: Real) -> Real:
    """A central difference, as a ball whose radius is ten times the change from doubling the step."""
    fine, coarse = (
        (finite(function(at + h)) - finite(function(at - h))) / (2 * h) for h in (_STEP, 2 * _STEP)
    )
    return arb(fine) + arb(0, 10) * abs(fine - coarse)
