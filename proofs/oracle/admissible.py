"""The admissible two-input rule and its extension to neutral faces, exactly, at rational points.

A value is a Fraction or a `Surd`. The two compare, hash and subtract exactly with each other, and convert
with `float`, `proofs.oracle.surds.to_mpf` and `proofs.oracle.surds.bracket`.
"""

from collections.abc import Sequence
from fractions import Fraction

from proofs.oracle.rationals import Exact
from proofs.oracle.rules import gaffke_k
from proofs.oracle.surds import Quadratic, sqrt


def tau(a: Exact, b: Exact) -> Quadratic:
    """The larger root of t^2 - b (1 + a) t + a b."""
    low, high = Fraction(a), Fraction(b)
    if not 0 <= low <= 1 <= high:
        raise ValueError(f"tau needs 0 <= a <= 1 <= b, not a = {low}, b = {high}")
    middle = high * (1 + low) / 2
    return middle + sqrt(middle**2 - low * high)


def boundary(a: Exact, alpha: Exact) -> Quadratic:
    """B_alpha(a): the least b at which K_2^ad(a, b) <= alpha."""
    if not (0 <= a <= 1 and 0 < alpha <= 1):
        raise ValueError(f"the boundary needs 0 <= a <= 1 and 0 < alpha <= 1, not a = {a}, alpha = {alpha}")
    s = sqrt(1 - Fraction(alpha))
    return 1 / ((1 - s) * (1 + Fraction(a) * s))


def k2_admissible(x: Exact, y: Exact) -> Quadratic:
    """K_2^ad(x, y)."""
    a, b = sorted((Fraction(x), Fraction(y)))
    if a < 0:
        raise ValueError(f"an e-value is nonnegative, not {a}")
    if b <= 1:
        return Fraction(1)
    if a >= 1:
        return 1 / (a * b)
    inverse = 1 / tau(a, b)
    return inverse * (2 - inverse)


def k_bar(x: Sequence[Exact]) -> Quadratic:
    """K-bar_n(x), which is K_2^ad at n = 2."""
    active = [value for value in x if value != 1]
    return k2_admissible(*active) if len(active) == 2 else gaffke_k(active)
