"""The exponential form of K_n, the race that evaluates it, and what can be read off from it."""

from itertools import combinations
from math import prod

import sympy as sp
from flint import fmpz_mpoly_ctx
from sympy import Derivative, Expr, Subs

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.oracle.race import race

x, raised, e0, e, total, weighted, rest = sp.symbols("x x' E_0 E T W R", real=True)
gain, loss, z = sp.symbols("y d z", positive=True)


def memoryless_step(proof: Derivation) -> None:
    proof.argue(
        "For unit exponentials, $P(dE' - yE > z)$ is the integral of $e^{-(z + yE)/d} e^{-E}$ over $E > 0$"
    )
    integrand = sp.exp(-(z + gain * e) / loss - e)
    primitive = -integrand / (1 + gain / loss)
    proof.equal(
        "Dividing that integrand by $-(1 + y/d)$ gives a primitive", Derivative(primitive, e), integrand
    )
    proof.equal(
        "At $E = 0$ the primitive is $-e^{-z/d} d/(y + d)$",
        Subs(primitive, e, 0),
        -sp.exp(-z / loss) * loss / (gain + loss),
    )
    proof.argue(
        "It vanishes at infinity, so the larger term wins in proportion to its scale, and its surplus is "
        "exponential again. That is the recurrence of the race"
    )


def events_coincide(shift: Expr = sp.S.One, max_n: int = 3) -> Evidence:
    """The Dirichlet event is that the sum of (x_i - shift) E_i is at most E_0."""
    proof = Derivation()
    for n in range(1, max_n + 1):
        weights = sp.symbols(f"d1:{n + 1}")
        exponentials = sp.Matrix([total * (1 - sum(weights)), *(total * d for d in weights)])
        density = sp.exp(-sp.expand(sum(exponentials))) * exponentials.jacobian([total, *weights]).det()
        proof.equal(
            rf"For $n \le {max_n}$, the exponentials' density times the Jacobian of their sum $T$ and their "
            "shares is $T^n e^{-T}$, whatever the shares are",
            density,
            total**n * sp.exp(-total),
        )
    proof.decide(
        r"For any $n$, with $W = \sum x_i E_i$ and $R = E_1 + \dots + E_n$: $W/(E_0 + R) \le 1$ exactly when "
        r"$W - R \le E_0$",
        sp.Equivalent(weighted / (e0 + rest) <= 1, weighted - shift * rest <= e0),
        [e0 > 0, rest >= 0, weighted >= 0],
    )
    return proof.done("The Dirichlet form and the exponential form describe one event.")


def race_equals_divided_difference(max_n: int, scale_of_e0: int = 1) -> Evidence:
    """The two forms are one rational function, whichever coordinates exceed 1."""
    proof = Derivation()
    memoryless_step(proof)
    for n in range(1, max_n + 1):
        ring = fmpz_mpoly_ctx.get(("x", n), "lex")
        knots = [*ring.gens(), ring.constant(0)]
        common = prod(u - v for u, v in combinations(knots, 2))
        residues = [
            (u - 1) ** n * (common / prod(u - v for j, v in enumerate(knots) if j != i))
            for i, u in enumerate(knots)
        ]
        for above in range(n + 1):
            losses = [(1 - u, 1) for u in knots[above:n]] + [(scale_of_e0, 1)]
            top, bottom = race([u - 1 for u in knots[:above]], losses)
            require(
                top * common == bottom * sum(residues[above:]),
                "the exponential form and the Dirichlet form are different rational functions",
                n=n,
                coordinates_above_one=above,
            )
    return proof.done(
        rf"For $n \le {max_n}$, the race between exponentials and the divided difference that gives the "
        "simplex's volume are the same rational function on each orthant about the point of ones."
    )


def nonincreasing_and_one_below(corner: Expr = sp.S.One) -> Evidence:
    proof = Derivation()
    proof.decide(
        "Whatever the other terms add up to, raising a coordinate can only shrink the event",
        (x - 1) * e + rest <= e0,
        [(raised - 1) * e + rest <= e0, raised >= x, e >= 0],
    )
    proof.decide(
        "A coordinate of at most 1 keeps a nonpositive sum nonpositive, and so at most $E_0$",
        ((x - 1) * e + rest <= 0) & ((x - 1) * e + rest <= e0),
        [x <= corner, rest <= 0, e >= 0, e0 >= 0],
    )
    proof.argue("By induction, the event is sure when no coordinate exceeds 1")
    return proof.done("In every dimension $K_n$ is nonincreasing, and is 1 on the unit cube.")


def orthants_agree(factor: Expr = 1 / x) -> Evidence:
    """On the upper orthant, each coordinate multiplies K_n by `factor`."""
    proof = Derivation()
    bet = sp.Symbol("lambda", real=True)
    wealth = 1 - bet + bet * x
    proof.equal(
        "On the upper orthant, the bet 1 multiplies the wealth by the reciprocal of each factor of $K_n$",
        Subs(wealth, bet, 1) * factor,
        1,
        {x: sp.Interval(1, sp.oo)},
    )
    proof.equal("The bet 0 leaves the wealth at 1", Subs(wealth, bet, 0), 1)
    proof.argue("So on either orthant a fixed bet reaches the wealth $w = 1/K_n$")
    gaffke, sympol, best, fixed = sp.symbols("K p M w", positive=True)
    proof.decide(
        r"If $K_n \le p_{\mathrm{SP}} \le 1/M$ for a best wealth $M \ge w$, the three p-values are then "
        "equal",
        sp.Eq(gaffke, sympol) & sp.Eq(sympol, 1 / best),
        [gaffke <= sympol, sympol <= 1 / best, best >= fixed, sp.Eq(gaffke, 1 / fixed)],
    )
    return proof.done("The three p-values are 1 on the unit cube and the reciprocal product above it.")
