"""A cap below K_n at x = (a, B, ..., B) for every n >= 2: the algebra of docs/proofs/improvement.md.

The letters are that page's: m = n - 1, u = B^-m, k(s) = K_n(s, B, ..., B) and p(s) = (1 - s) / (B - s).
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import sympy as sp

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.oracle.dirichlet import cdf

Number = Any
"""A rational or a SymPy expression: the formulas that are proved are the ones that are evaluated."""


def high_chance(low: Number, high: Number) -> Number:
    """The probability of `high` under the law of mean one on the two values."""
    return (1 - low) / (high - low)


def least_low(B: Number) -> Number:
    """The least a that the theorem allows."""
    return (B + 2) / (2 * B + 1)


def comparison_low(B: Number) -> Number:
    """z, the low atom of the law to which Theorem 2.1 is applied."""
    return (B + 1) / (2 * B)


def cap_formula(a: Number, B: Number, z: Number, u: Number, k_a: Number, k_z: Number) -> Number:
    b = a * B
    return u + (k_z - u) * high_chance(a, b) / high_chance(z, b * k_a / k_z)


class Corner(NamedTuple):
    """K_n is `value` at (a, B, ..., B), and may be capped at `cap` above it."""

    n: int
    a: Fraction
    B: Fraction
    value: Fraction
    cap: Fraction

    @property
    def x(self) -> tuple[Fraction, ...]:
        return (self.a, *[self.B] * (self.n - 1))


def corner(n: int, B: Fraction, a: Fraction | None = None) -> Corner:
    """The theorem's point and cap, from the oracle's K_n."""
    a = least_low(B) if a is None else a
    if not (n >= 2 and B > 1 and least_low(B) <= a < 1):
        raise ValueError(f"the theorem needs n >= 2, B > 1 and (B + 2)/(2B + 1) <= a < 1, not {n}, {B}, {a}")
    z = comparison_low(B)
    k_a, k_z = (cdf([0, low, B], 1, [1, 1, n - 1]) for low in (a, z))
    return Corner(n, a, B, k_a, cap_formula(a, B, z, B ** (1 - n), k_a, k_z))


def value_on_the_ray(power: int = 1) -> Evidence:
    """s k(s) = u - (1 - s)^power p(s)^m in symbolic m, from the exponential form of K_n."""
    m = sp.Symbol("m", integer=True, positive=True)
    loss, gain, g, e, rate = sp.symbols("loss gain g e rate", positive=True)
    proof = Derivation()
    proof.argue(
        r"With the loss $1 - s$, $E_0 + (1 - s) E_1 \ge g$ if $E_1$ gets there alone, or if $E_0$ makes up "
        "the rest"
    )
    density = sp.exp(-e) * sp.exp(loss * e - g)
    primitive = density / (loss - 1)
    proof.equal(
        "The density of the second case, over $-s$, is its primitive", sp.Derivative(primitive, e), density
    )
    tail = sp.expand(sp.exp(-g / loss) + primitive.subs(e, g / loss) - primitive.subs(e, 0))
    proof.argue(
        r"With $g = (B - 1)(E_2 + \dots + E_n)$, each term $e^{-rg}$ of that probability averages to the "
        "$m$-th power of one integral, which SymPy computes"
    )
    transform = sp.integrate(sp.exp(-e - rate * gain * e), (e, 0, sp.oo))
    s, B = sp.symbols("s B", positive=True)
    letters = {loss: 1 - s, gain: B - 1}

    def average(term: sp.Expr) -> sp.Expr:
        decay = sp.cancel(-sp.diff(term, g) / term)
        return term.subs(g, 0).subs(letters) * sp.factor(transform.subs(rate, decay).subs(letters)) ** m

    k = sum(map(average, sp.Add.make_args(tail)))
    claimed = (1 / B) ** m - (1 - s) ** power * sp.factor(high_chance(s, B)) ** m
    proof.equal(
        "The sum of those averages, times $s$, is $B^{-m} - (1-s) p(s)^m$",
        s * k,
        claimed,
        {s: (0, 1), B: (1, sp.oo)},
    )
    return proof.done(r"$s\,K_n(s, B, \dots, B) = B^{-m} - (1-s)\,p(s)^m$, identically in $m = n - 1$.")


def cap_bounds_the_size(shortest: Callable[[Number, Number], Number] = lambda a, B: a * B) -> Evidence:
    """Step 4, from the conclusions of steps 1 to 3: if b is at least `shortest`, P(H <= alpha) <= t."""
    B, z, a, y, b, rho = sp.symbols("B z a y b rho", real=True)
    proof = Derivation()
    proof.argue(r"Monotonicity and the scaling lemma confine $\rho = k(a)/k(z)$ to $[z/a, 1]$")
    ranges = [B > 1, z * B > 1, z < a, a <= y, y < 1, z <= a * rho, rho <= 1, b >= shortest(a, B)]
    proof.decide(
        r"With $c = \rho b$ and $b \ge aB$, $1 < c \le b$", sp.And(rho * b > 1, rho * b <= b), ranges
    )

    def share(low: Number, high: Number) -> Number:
        return high_chance(low, high) / high_chance(z, rho * high)

    proof.decide(
        r"The ratio $\lambda$ of the high atom's chance under $\{y, b\}$ to that under $\{z, c\}$ is "
        "greatest at $y = a$",
        share(y, b) <= share(a, b),
        ranges,
    )
    proof.decide("It is then greatest at $b = aB$", share(a, b) <= share(a, a * B), ranges)
    proof.decide("There it lies in $[0, 1]$", sp.And(share(a, a * B) >= 0, share(a, a * B) <= 1), ranges)

    pi, w, u, k_a, k_z, real, compared, most = sp.symbols("pi w u k_a k_z p p_c lambda", real=True)
    given = [pi <= u, pi <= w, most >= 0, most <= 1, real <= most * compared]
    vlassis_thomas = (1 - compared) * pi + compared * w <= k_z
    proof.argue(
        r"Steps 1 to 3 write the rejection probability as $(1 - p)\pi + pw$ with $\pi \le u$ and "
        r"$\pi \le w$, and "
        "Theorem 2.1 bounds the like mixture under the comparison law by $k(z)$"
    )
    proof.decide(
        r"Then the rejection probability is at most $u + \lambda (k(z) - u)$",
        (1 - real) * pi + real * w <= u + most * (k_z - u),
        [*given, vlassis_thomas],
    )
    proof.equal(
        r"At the greatest $\lambda$ that is the cap $t$",
        u + sp.Subs(share(a, a * B), rho, k_a / k_z) * (k_z - u),
        cap_formula(a, B, z, u, k_a, k_z),
    )
    return proof.done("The inequalities of step 4 hold, and they are free of $n$.")


def cap_is_below_k(least: Callable[[Number], Number] = least_low) -> Evidence:
    """Step 5: t < k(a) whenever `least`(B) <= a < 1, whatever m is."""
    B, z, a, u, q_a, q_z = sp.symbols("B z a u q_a q_z", positive=True)
    k_a, k_z = (u - (1 - a) * q_a) / a, (u - (1 - z) * q_z) / z
    b = a * B

    def gap_at(c: Number) -> Number:
        return high_chance(a, b) * (q_z * (c - 1) - q_a * (b - 1))

    proof = Derivation()
    proof.equal(
        r"With $q_s = p(s)^m$, $b = aB$ and $c = b\,k(a)/k(z)$, $k(a) - t = \frac{1-a}{b-a}\,(q_z (c - 1) - "
        "q_a (b - 1))$",
        k_a - cap_formula(a, B, z, u, k_a, k_z),
        gap_at(b * k_a / k_z),
    )

    z = comparison_low(B)
    domain = {B: (1, sp.oo), a: sp.Interval.Ropen(least(B), 1)}
    p_a, p_z = high_chance(a, B), high_chance(z, B)
    proof.sign("$zB > 1$", z * B - 1, ">", domain)
    proof.sign("$a > z$", a - z, ">", domain)
    proof.sign("$p(a) > 0$", p_a, ">", domain)
    proof.sign("$p(z) > p(a)$", p_z - p_a, ">", domain)
    proof.sign(r"$p(z)(zB - 1) \ge p(a)(aB - 1)$", p_z * (z * B - 1) - p_a * (b - 1), ">=", domain)

    left, right, larger, smaller = sp.symbols("left right larger smaller", positive=True)
    proof.decide(
        "Multiplying the larger of two positive sides by a larger factor keeps it the larger",
        larger * left > smaller * right,
        [left >= right, larger > smaller],
    )
    proof.argue(r"By induction, $q_z > q_a$ and $q_z (zB - 1) \ge q_a (aB - 1)$ for every $m \ge 1$")

    z, c = sp.symbols("z c", positive=True)
    known = [z * B > 1, z < a, a < 1, q_z > q_a, q_z * (z * B - 1) >= q_a * (b - 1), k_z > 0]
    proof.decide(
        "With these, $c > zB$ and that difference is positive",
        sp.And(c > z * B, gap_at(c) > 0),
        [*known, sp.Eq(c * k_z, b * k_a)],
    )
    return proof.done(
        r"$K_n(x) - t > 0$ for every $n \ge 2$, by an identity and an induction on $m = n - 1$."
    )
