"""The recurrence (R) for G(L) = P(sum of (x - 1) E_x <= 0), and what follows from it by induction on L.

Each function checks the base and the step of one induction. The values of G on shorter lists are free
symbols, so a step holds for lists of every length. docs/proofs/validity.md joins the steps.
"""

import sympy as sp
from sympy import Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.intervals.expectations import laplace_transform

a, b, c, x, y = sp.symbols("a b c x y", real=True)
g_a, g_b, g_c, g_x, g_y, g_xy = sp.symbols("G_a G_b G_c G_x G_y G_xy", real=True)
"""G of the shorter list L with the named knots put in front."""

STRADDLE = (a < 1, b > 1)


def low_share(low: Expr, high: Expr) -> Expr:
    """The chance that the low knot's term outweighs the high knot's."""
    return (1 - low) / (high - low)


def recur(low: Expr, high: Expr, with_low: Expr, with_high: Expr) -> Expr:
    """(R): G(low, high, L) from G(low, L) and G(high, L). It is the same if the two knots change places."""
    return low_share(low, high) * with_low + (1 - low_share(low, high)) * with_high


def identity(first: Expr, second: Expr, both: Expr, with_first: Expr, with_second: Expr, pivot: Expr) -> Expr:
    """The left side of (I) less its right side. (I) has the pivot 1."""
    return (first - second) * both - (first - pivot) * with_first + (second - pivot) * with_second


def identity_by_induction(pivot: Expr = sp.S.One) -> Evidence:
    """(I): (x - y) G(x, y, L) = (x - 1) G(x, L) - (y - 1) G(y, L), for all knots."""
    proof = Derivation()
    z = sp.Symbol("z", real=True)
    of_a, of_b = (laplace_transform(z * (knot - 1)) for knot in (a, b))
    proof.equal(
        r"The Laplace transform of $(a - 1) E_a + (b - 1) E_b$ is the mean of those of its two terms, with "
        r"the weight $p = (1 - a)/(b - a)$ of (R) on the first",
        of_a * of_b,
        recur(a, b, of_a, of_b),
    )
    proof.decide("For $a < 1 < b$, $0 < p < 1$", (low_share(a, b) > 0) & (low_share(a, b) < 1), STRADDLE)
    proof.equal(
        "For knots on opposite sides of 1, (R) gives (I)",
        identity(a, b, recur(a, b, g_a, g_b), g_a, g_b, pivot),
        0,
    )
    proof.decide(
        "If the knot $x = 1$ drops out, (I) holds",
        sp.Eq(identity(x, y, g_xy, g_x, g_y, pivot), 0),
        [sp.Eq(x, 1), sp.Eq(g_xy, g_y)],
    )
    proof.decide(
        "If the three values of $G$ are equal, as when no two knots lie on opposite sides of 1, (I) holds",
        sp.Eq(identity(x, y, g_xy, g_x, g_y, pivot), 0),
        [sp.Eq(g_x, g_xy), sp.Eq(g_y, g_xy)],
    )
    with_x, with_y = recur(c, x, g_c, g_x), recur(c, y, g_c, g_y)
    proof.decide(
        "If $x$ and $y$ lie on one side of 1 and $c$ on the other, (R) carries (I) from $L$ to $(c, L)$",
        sp.Eq(identity(x, y, recur(c, x, with_y, g_xy), with_x, with_y, pivot), 0),
        [sp.Eq(identity(x, y, g_xy, g_x, g_y, pivot), 0), (x - 1) * (c - 1) < 0, (y - 1) * (c - 1) < 0],
    )
    proof.argue(r"So (I) holds for every list, by induction on its length")
    return proof.done("The base cases and the step of the induction for (I) hold for lists of any length.")


def deficit_by_induction(swap: bool = False) -> Evidence:
    """Theorem 2.2 once more: D_k = C(n, k) - K_n e_k is nonnegative. `swap` exchanges two of the factors."""
    proof = Derivation()
    e_k, e_1, e_2, c_k, c_1, product = sp.symbols("e_k e_{k-1} e_{k-2} C_k C_{k-1} P", real=True)

    def shorter(knot: Expr, value: Expr, factor: Expr) -> Expr:
        """D_k + factor D_(k-1) at (knot, L)."""
        return c_k - value * (e_k + knot * e_1) + factor * (c_1 - value * (e_1 + knot * e_2))

    factors = (a, b) if swap else (b, a)
    proof.equal(
        r"By (R) and Pascal's rule, $D_k(a, b, L)$ is the $p$-weighted mean of $D_k + b D_{k-1}$ at $(a, L)$ "
        r"and $D_k + a D_{k-1}$ at $(b, L)$",
        c_k + c_1 - recur(a, b, g_a, g_b) * (e_k + (a + b) * e_1 + a * b * e_2),
        recur(a, b, shorter(a, g_a, factors[0]), shorter(b, g_b, factors[1])),
    )
    deficits = sp.symbols("D_1:5", real=True)
    proof.decide(
        "That mean is nonnegative if the four shorter deficits are",
        recur(a, b, deficits[0] + b * deficits[1], deficits[2] + a * deficits[3]) >= 0,
        [*STRADDLE, a >= 0, *(deficit >= 0 for deficit in deficits)],
    )
    proof.decide(
        r"On the unit cube, where $K_n = 1$, one more input keeps $e_k \le \binom{n}{k}$",
        e_k + x * e_1 <= c_k + c_1,
        [x <= 1, e_1 >= 0, e_k <= c_k, e_1 <= c_1],
    )
    proof.decide(
        r"Above it, where $K_n$ is 1 over the product $P$, one more input keeps $e_k \le \binom{n}{k} P$",
        e_k + x * e_1 <= (c_k + c_1) * product * x,
        [x >= 1, e_k >= 0, e_k <= c_k * product, e_1 <= c_1 * product],
    )
    proof.argue(r"So no deficit is negative, by induction on the number of inputs")
    return proof.done("A second induction for the bound, which needs no calculus, holds for all $n$ and $k$.")
