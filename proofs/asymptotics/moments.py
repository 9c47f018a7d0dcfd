"""Means and variances, and the algebra that carries them to the limits, with the sample size a symbol."""

import sympy as sp
from sympy import And, Equivalent, Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.intervals.expectations import TAIL_OF_A_WEIGHT, summed, weight_exceeds

n, m = sp.symbols("n m", positive=True, integer=True)
a, mean = sp.symbols("a xbar", real=True)
spread = sp.Symbol("s", positive=True)
variance = sp.Symbol("v", nonnegative=True)

PRINTED_MOMENTS = {
    0: (n * mean / (n + 1), n / (n + 1) * variance + n / (n + 1) ** 2 * mean**2),
    1: ((1 + n * mean) / (n + 1), n / (n + 1) * variance + n / (n + 1) ** 2 * (1 - mean) ** 2),
}
"""For each appended knot, the mean and the variance of all n + 1 knots."""

PRINTED_SCALE = spread / sp.sqrt(m + 1)


def power_sums(count: Expr, centre: Expr, mean_square_deviation: Expr) -> dict[Expr | int, Expr]:
    return {1: count, a: count * centre, a**2: count * (mean_square_deviation + centre**2)}


def knot_moments(sample_variance: Expr = variance) -> Evidence:
    """`sample_variance` is the mean squared deviation in terms of the printed estimate."""
    sums = power_sums(n, mean, sample_variance)
    proof = Derivation()
    proof.equal(
        "Sums over the sample are taken by linearity from its first two power sums, which give back its "
        "variance",
        summed((a - mean) ** 2, (a,), sums) / n,
        sample_variance,
    )
    for knot, (printed_mean, printed_variance) in PRINTED_MOMENTS.items():
        centre = (knot + summed(a, (a,), sums)) / (n + 1)
        scatter = ((knot - centre) ** 2 + summed((a - centre) ** 2, (a,), sums)) / (n + 1)
        proof.equal(f"With the knot {knot}, the mean is ${sp.latex(printed_mean)}$", centre, printed_mean)
        proof.equal(f"The variance is then ${sp.latex(printed_variance)}$", scatter, printed_variance)
    return proof.done("All four formulas follow from the sample's power sums.")


def average_moments(scale: Expr = PRINTED_SCALE) -> Evidence:
    """The centre and scale in Lemma 6.1 are the exact mean and standard deviation of W."""
    rest = sp.Symbol("y", positive=True)
    tail = weight_exceeds(1 - rest, n)
    first, second = (
        sp.integrate(sp.expand(k * (1 - rest) ** (k - 1) * tail), (rest, 0, 1)).subs(n, m - 1) for k in (1, 2)
    )
    cross = (first - second) / (m - 1)
    sums = power_sums(m, mean, spread**2)
    proof = Derivation()
    proof.argue(TAIL_OF_A_WEIGHT)
    proof.argue(
        rf"SymPy's integrals of that tail give $E D_j = {sp.latex(sp.factor(first))}$ and "
        rf"$E D_j^2 = {sp.latex(sp.factor(second))}$. The weights add up to 1, so "
        rf"$E D_i D_j = {sp.latex(sp.factor(cross))}$"
    )
    proof.equal(r"With these moments, $W_m$ has the mean $\bar a_m$", first * sums[a], mean)
    proof.equal(
        "It has the variance $s_m^2/(m+1)$",
        second * sums[a**2] + cross * (sums[a] ** 2 - sums[a**2]) - mean**2,
        scale**2,
    )
    return proof.done(r"$W_m$ has mean $\bar a_m$ and variance $s_m^2/(m+1)$, exactly.")


def normalized_sum(scale: Expr = PRINTED_SCALE) -> Evidence:
    e, total, bound = sp.symbols("E G C", positive=True)
    weighted = sp.Symbol("H", real=True)
    sums = {**power_sums(m, mean, spread**2), e: total, a * e: weighted}
    b = (a - mean) / (spread * sp.sqrt(m))
    deviation = weighted / total - mean
    proof = Derivation()
    proof.equal(
        r"With $G = \sum_j E_j$ and $H = \sum_j a_j E_j$, $W - \bar a = \sum_j (a_j - \bar a)(E_j - 1)/G$",
        deviation,
        summed((a - mean) * (e - 1), (a, e), sums) / total,
    )
    proof.equal(r"With $b_j = (a_j - \bar a)/(s\sqrt m)$, $\sum_j b_j^2 = 1$", summed(b**2, (a,), sums), 1)
    proof.decide(
        r"For knots bounded by $C$, $m s^2 b_j^2 \le 4C^2$",
        m * (b * spread) ** 2 <= 4 * bound**2,
        [abs(a) <= bound, abs(mean) <= bound],
    )
    proof.argue("So no term dominates, which gives Lindeberg's condition")
    proof.equal(
        r"$\sqrt{m+1}(W - \bar a)/s = \sqrt{(m+1)/m} \cdot (m/G) \cdot \sum_j b_j (E_j - 1)$",
        deviation / scale,
        sp.sqrt((m + 1) / m) * m / total * summed(b * (e - 1), (a, e), sums),
    )
    return proof.done("The standardized average is a normalized sum of independent terms, times two factors.")


def remainders_are_small(constant: Expr = sp.S.One) -> Evidence:
    """From the knots' moments to the sample's: each difference is at most `constant` / n."""
    size, root = sp.symbols("size root", positive=True)
    sample = [size >= 1, mean >= 0, mean <= 1, variance <= mean * (1 - mean)]
    proof = Derivation()
    for centre, scatter in PRINTED_MOMENTS.values():
        for difference in (centre - mean, scatter - variance):
            proof.decide(
                r"For a sample in $[0, 1]$, the knots' mean and variance are within $1/n$ of $\bar X_n$ and "
                r"$\hat\sigma_n^2$",
                abs(size * difference.subs(n, size)) <= constant,
                sample,
            )
    proof.decide(
        r"$\sqrt{n/(n+2)}$ is within $1/n$ of 1",
        abs(1 - root / sp.sqrt(root**2 + 2)) <= constant / root**2,
        [root >= 1],
    )

    mu, z_l, z_u = sp.symbols("mu z_L z_U", real=True)
    low, high = mean + spread / root * z_l, mean + spread / root * -z_u
    student = root * (mean - mu) / spread
    proof.decide(
        r"The leading terms cover $\mu$ just when the studentized mean lies between $z_{\alpha_U}$ and "
        r"$z_{1-\alpha_L}$",
        Equivalent(And(low < mu, mu < high), And(z_u < student, student < -z_l)),
    )
    return proof.done("The knots' moments are within $1/n$ of the sample's, uniformly over samples.")
