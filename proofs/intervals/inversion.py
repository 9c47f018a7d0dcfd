"""From the two one-sided tests to the interval of Theorem 5.1, for every n."""

import sympy as sp
from sympy import Equivalent, Expr, Implies

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.intervals.expectations import summed

x, weight, d0, S, theta, mu = sp.symbols("x D D_0 S theta mu", real=True)
alpha_l, alpha_u = sp.symbols("alpha_L alpha_U", nonnegative=True)

PRINTED_T = d0 + S
PRINTED_COVERAGE = 1 - alpha_l - alpha_u


def average(value: Expr) -> Expr:
    """The sum of value(x_i) D_i over i = 1..n."""
    return summed(value * weight, (x, weight), {weight: 1 - d0, x * weight: S})


def tests_are_tails(upper_average: Expr = PRINTED_T) -> Evidence:
    inside = [theta > 0, theta < 1]
    proof = Derivation()
    proof.decide(
        r"The mean $\mu/\theta$ of $X_i/\theta$ is at most 1 just when $\mu \le \theta$",
        Equivalent(mu / theta <= 1, mu <= theta),
        inside,
    )
    proof.decide(
        r"That of $(1-X_i)/(1-\theta)$ is at most 1 just when $\mu \ge \theta$",
        Equivalent((1 - mu) / (1 - theta) <= 1, mu >= theta),
        inside,
    )
    proof.decide(
        r"$\sum_i (x_i/\theta) D_i \le 1$ is the event $S \le \theta$",
        Equivalent(average(x / theta) <= 1, theta >= S),
        inside,
    )
    proof.equal(
        r"As the weights add up to 1, $1 - \sum_i (1-x_i) D_i = T$", 1 - average(1 - x), upper_average
    )
    proof.decide(
        r"So the second test's event is $T \ge \theta$",
        Equivalent(average((1 - x) / (1 - theta)) <= 1, upper_average >= theta),
        inside,
    )
    return proof.done("The events that define the two p-values are tail events of $S$ and $T$.")


def open_interval_covers(claimed: Expr = PRINTED_COVERAGE) -> Evidence:
    """A mean on an endpoint counts as a miss."""
    proof = Derivation()
    proof.argue(
        r"Let $0 < \mu < 1$. Unless $x = 0$, $S$ has no atom, so $L \ge \mu$ gives "
        r"$P(S \le \mu) \le \alpha_L$; at $x = 0$, $L = 0 < \mu$. The upper end is the mirror image. So a "
        "miss is a rejection by one test"
    )
    proof.argue(r"By Theorem 2.1 these rejections have probability at most $\alpha_L$ and $\alpha_U$")
    lower_only, upper_only, both = sp.symbols("lower_only upper_only both", nonnegative=True)
    valid = [lower_only + both <= alpha_l, upper_only + both <= alpha_u, alpha_l + alpha_u < 1]
    proof.decide(
        r"Two events with such probabilities leave at least $1 - \alpha_L - \alpha_U$ outside their union",
        1 - lower_only - upper_only - both >= claimed,
        valid,
    )
    proof.argue(r"If $\mu$ is 0 or 1 the sample is constant, and the convention closes the interval at $\mu$")
    return proof.done("Whenever the open interval misses the mean, one of two valid tests rejects it.")


def interval_is_nonempty(total_level: Expr = sp.S.One) -> Evidence:
    """`total_level` is the strict bound on the sum of the tail levels."""
    low, high, s_at_high, t_at_high = sp.symbols("L U F_S F_T", real=True)
    proof = Derivation()
    proof.decide(r"$S \le T$", PRINTED_T >= S, [d0 >= 0])
    proof.argue(
        r"So $P(S \le U) \ge P(T \le U) \ge 1 - \alpha_U$. Unless $x = 0$, $S$ has no atom, so $U \le L$ "
        r"would give $P(S \le U) \le \alpha_L$"
    )
    facts = [
        alpha_l + alpha_u < total_level,
        t_at_high >= 1 - alpha_u,
        s_at_high >= t_at_high,
        Implies(high <= low, s_at_high <= alpha_l),
    ]
    proof.decide(r"With $\alpha_L + \alpha_U < 1$, these facts leave only $L < U$", low < high, facts)
    proof.argue("At $x = 0$ the convention puts 0 in the interval")
    return proof.done("The interval is not empty.")
