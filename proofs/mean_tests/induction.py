"""The paper's induction for Theorem 2.2, in symbolic n and k, and the two comparisons that follow it."""

from itertools import combinations
from math import comb, prod
from typing import Any

import sympy as sp
from flint import fmpz_mpoly_ctx
from sympy import Derivative, Expr, Subs, binomial

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require

a, t, average, value = sp.symbols("a t S K", real=True)
n, k = sp.symbols("n k", integer=True, positive=True)
# Positive stand-ins for 1 - t and 1 - a t, so that powers of their ratio split.
p, q = sp.symbols("p q", positive=True)

PRINTED_SCALE = (1 - a * t) / (1 - t)
PRINTED_WEIGHT = n * (1 - t) ** (n - 1)
PRINTED_END = sp.Piecewise((1, sp.Eq(a, 0)), (sp.Min(1, 1 / a), True))
PRINTED_INTEGRAND = (n - k) * p ** (n - k - 1) * q**k + k * a * p ** (n - k) * q ** (k - 1)
PRINTED_PRIMITIVE = p ** (n - k) * q**k

_IN_T = {p: 1 - t, q: 1 - a * t}


def _weight() -> Expr:
    """The density of D_n: the flat laws have densities n! and (n - 1)!, and n - 1 axes shrink by p."""
    return sp.factorial(n) / sp.factorial(n - 1) * p ** (n - 1)


def slicing(scale: Expr = PRINTED_SCALE, weight: Expr = PRINTED_WEIGHT, end: Expr = PRINTED_END) -> Evidence:
    proof = Derivation()
    proof.argue(
        "The slice $D_n = t$ is a simplex shrunk by $1 - t$ along $n - 1$ axes, and the flat laws have the "
        "densities $n!$ and $(n - 1)!$"
    )
    proof.equal(
        "So its weight is $n(1 - t)^{n-1}$", _weight().subs(_IN_T), weight, {t: sp.Interval.Ropen(0, 1)}
    )
    event = a * t + (1 - t) * average <= 1
    given = [a >= 0, average >= 0, t >= 0, t < 1]
    proof.decide(
        "Let $S$ be the average of the other inputs within the slice. For $t < u$, $c(t) > 0$ and the event "
        r"is $S/c(t) \le 1$",
        (scale > 0) & sp.Equivalent(event, average / scale <= 1),
        [t < end, *given],
    )
    proof.decide("For $t > u$ the event is impossible", ~event, [t > end, *given])
    proof.argue("Integrating over the slices gives the identity")
    return proof.done("Conditioning on the last weight gives the slicing identity in every dimension.")


def induction_step(integrand: Expr = PRINTED_INTEGRAND, primitive: Expr = PRINTED_PRIMITIVE) -> Evidence:
    proof = Derivation()
    same, previous, first, second = sp.symbols("e e' P Q", real=True)
    proof.argue(
        r"On a slice, Pascal's identity splits $e_k$ into $e + ae'$, and the induction hypothesis bounds "
        r"$Ke$ and $Ke'$ by $\binom{n-1}{j} c^j$ for $j = k$ and $j = k - 1$, with $c = q/p$, $p = 1 - t$ "
        "and $q = 1 - at$"
    )
    proof.decide(
        "Two such bounds add up with the weights 1 and $a$",
        value * (same + a * previous) <= first + a * second,
        [value * same <= first, value * previous <= second, a >= 0],
    )

    def bound(j: Expr) -> Expr:
        return binomial(n - 1, j) * q**j / p**j

    cases = [
        ("$0 < k < n$", k, bound(k) + a * bound(k - 1)),
        ("$k = 0$", sp.S.Zero, bound(sp.S.Zero)),
        ("$k = n$", n, a * bound(n - 1)),
    ]
    for name, index, total in cases:
        proof.equal(
            rf"For {name}, their sum times the slice's weight is $\binom{{n}}{{k}}$ times the printed "
            "integrand",
            _weight() * total / binomial(n, index),
            integrand.subs(k, index),
        )
    proof.equal(
        "That integrand is minus the derivative of $(1 - t)^{n-k} (1 - at)^k$",
        -Derivative(primitive.subs(_IN_T), t),
        integrand.subs(_IN_T),
    )
    proof.equal("At $t = 0$ this product is 1", Subs(primitive.subs(_IN_T), t, 0), 1)
    proof.decide(
        r"At $t = u$ both of its bases lie in $[0, 1]$",
        sp.And(*((form >= 0) & (form <= 1) for form in _IN_T.values())),
        [sp.Eq(t, PRINTED_END), a >= 0],
    )
    proof.argue("So the product is nonnegative there, and the integral from 0 to $u$ is at most 1")
    return proof.done("The bound in dimension $n - 1$ gives the bound in dimension $n$, for every $k$.")


def by_subsets(values: Any, size: int) -> Any:
    """e_size, as the paper defines it: a sum over subsets. It is 0 for a size out of range."""
    return sum(prod(subset) for subset in combinations(values, size)) if size >= 0 else 0


def pascal(max_n: int, power: int = 1) -> Evidence:
    """e_k(y, a) = e_k(y) + a^power e_(k-1)(y), and e_k is homogeneous of degree k."""
    for size in range(1, max_n + 1):
        *y, last, c = fmpz_mpoly_ctx.get(("x", size + 1), "lex").gens()
        for j in range(size + 1):
            whole = by_subsets([*y, last], j)
            split = by_subsets(y, j) + last**power * by_subsets(y, j - 1)
            require(whole == split, "Pascal's identity fails", n=size, k=j, difference=str(whole - split))
            scaled = by_subsets([c * v for v in (*y, last)], j)
            require(scaled == c**j * whole, "the polynomial is not homogeneous", n=size, k=j)
    return {"summary": rf"Both are identities between polynomials for $n \le {max_n}$ and every $k$."}


def bounds_give_domination(share: Expr = sp.S.One) -> Evidence:
    """K_n is at most `share` times the SymPol p-value."""
    proof = Derivation()
    mean, largest, alpha = sp.symbols("A M alpha", real=True)
    given = [value >= 0, mean >= 0, largest >= 1]
    proof.decide(
        r"If $M \ge 1$, $K_n M \le 1$ and $K_n A_k \le 1$, the first two also hold of $\max(M, A_k)$",
        (sp.Max(largest, mean) >= 1) & (value * sp.Max(largest, mean) <= 1),
        [value * largest <= 1, value * mean <= 1, *given],
    )
    proof.argue("By induction from $A_0 = 1$, they hold of the largest mean $M$")
    sympol = 1 / largest
    proof.decide(
        r"So $K_n \le 1/M \le 1$, and a level at which SymPol rejects is one at which $K_n$ does",
        (value <= share * sympol) & (sympol <= 1) & sp.Implies(sympol <= alpha, value <= alpha),
        [value * largest <= 1, *given],
    )
    proof.decide(
        r"Conversely, $K_n \le 1/M$ gives back $K_n A_k \le 1$ for every $k$",
        value * mean <= 1,
        [value <= sympol, mean <= largest, *given],
    )
    return proof.done("Theorem 2.2 says exactly that Gaffke's p-value never exceeds SymPol's.")


def wealth_averages_the_means(max_n: int, extra_trials: int = 0) -> Evidence:
    """The wealth of a bet is the mean of A_k for a binomial k with n + extra_trials trials."""
    proof = Derivation()
    for size in range(1, max_n + 1):
        *x, bet = fmpz_mpoly_ctx.get(("x", size + 1), "lex").gens()
        weights = [bet**j * (1 - bet) ** (size + extra_trials - j) for j in range(size + 1)]
        require(
            prod(1 - bet + bet * v for v in x) == sum(w * by_subsets(x, j) for j, w in enumerate(weights))
            and sum(comb(size, j) * w for j, w in enumerate(weights)) == 1,
            "the wealth is not this average of the symmetric means",
            n=size,
        )
    same, previous = sp.symbols("e e'", real=True)

    def term(size: Expr, j: Expr, symmetric: Expr) -> Expr:
        return symmetric * t**j * (1 - t) ** (size - j)

    proof.equal(
        r"By Pascal's identity, a further factor $1 - \lambda + \lambda a$ carries "
        r"$\sum_k e_k \lambda^k (1 - \lambda)^{n-k}$ from $n - 1$ to $n$, term by term",
        (1 - t) * term(n - 1, k, same) + t * a * term(n - 1, k - 1, previous),
        term(n, k, same + a * previous),
    )
    weight, total, weighted, mean, largest = sp.symbols("w W S A M", nonnegative=True)
    proof.decide(
        "One more term keeps a weighted sum of the $A_k$ at most their largest times the sum of the weights",
        weighted + weight * mean <= (total + weight) * largest,
        [weighted <= total * largest, mean <= largest],
    )
    proof.argue(
        r"Both steps repeat by induction, and the weights add up to the wealth at $x = (1, \dots, 1)$, "
        "which is 1"
    )
    return proof.done(
        r"The wealth is the average of the $A_k$ with weights $\binom{n}{k} \lambda^k (1 - \lambda)^{n-k}$, "
        "so it is at most the largest of them."
    )
