"""From the two one-sided tests to the interval of Theorem 5.1, for every n."""

import sympy as sp
from sympy import And, Equivalent, Expr, Implies

from proofs.engine.decide import prove
from proofs.engine.symbolic import prove_equal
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
    prove(Equivalent(mu / theta <= 1, mu <= theta), inside, "x/theta is an e-value")
    prove(Equivalent((1 - mu) / (1 - theta) <= 1, mu >= theta), inside, "its reflection is an e-value")
    prove(Equivalent(average(x / theta) <= 1, theta >= S), inside, "the lower test")
    prove_equal(1 - average(1 - x), upper_average, "the reflected average")
    prove(Equivalent(average((1 - x) / (1 - theta)) <= 1, upper_average >= theta), inside, "the upper test")
    return {
        "summary": "The events that define the two p-values are tail events of $S$ and $T$.",
        "steps": [
            r"$X_i/\theta$ has mean at most 1 just when $\mu \le \theta$, and $(1-X_i)/(1-\theta)$ just when "
            r"$\mu \ge \theta$.",
            r"$\sum_i (x_i/\theta) D_i \le 1$ is the event $S \le \theta$.",
            r"As the weights add up to 1, $\sum_i (1-x_i) D_i = 1 - T$, so the second event is "
            r"$T \ge \theta$.",
        ],
    }


def open_interval_covers(claimed: Expr = PRINTED_COVERAGE) -> Evidence:
    """A mean on an endpoint counts as a miss. The two p-values at the true mean are `p_le` and `p_ge`."""
    low, high, p_le, p_ge = sp.symbols("L U p_le p_ge", real=True)
    # A continuous distribution function is monotone, and takes the value q at its q-quantile.
    monotone = [Implies(mu <= low, p_le <= alpha_l), Implies(mu >= high, 1 - p_ge >= 1 - alpha_u)]
    prove(And(low < mu, mu < high), [*monotone, p_le > alpha_l, p_ge > alpha_u], "a miss is a rejection")
    lower_only, upper_only, both = sp.symbols("lower_only upper_only both", nonnegative=True)
    valid = [lower_only + both <= alpha_l, upper_only + both <= alpha_u, alpha_l + alpha_u < 1]
    prove(1 - lower_only - upper_only - both >= claimed, valid, "the union bound")
    return {
        "summary": "Whenever the open interval misses the mean, one of two valid tests rejects it.",
        "steps": [
            r"Let $0 < \mu < 1$. Unless $x = 0$, $S$ has no atom, so $L \ge \mu$ gives "
            r"$P(S \le \mu) \le \alpha_L$; at $x = 0$, $L = 0 < \mu$. The upper end is the mirror image.",
            r"By Theorem 2.1 these rejections have probability at most $\alpha_L$ and $\alpha_U$.",
            r"If $\mu$ is 0 or 1 the sample is constant, and the convention closes the interval at $\mu$.",
        ],
    }


def interval_is_nonempty(total_level: Expr = sp.S.One) -> Evidence:
    """`total_level` is the strict bound on the sum of the tail levels."""
    low, high, s_at_high, t_at_high = sp.symbols("L U F_S F_T", real=True)
    prove(PRINTED_T >= S, [d0 >= 0], "T lies above S")
    facts = [
        alpha_l + alpha_u < total_level,
        t_at_high >= 1 - alpha_u,
        s_at_high >= t_at_high,
        Implies(high <= low, s_at_high <= alpha_l),
    ]
    prove(low < high, facts, "the endpoints are in strict order")
    return {
        "summary": "The lower endpoint lies strictly below the upper one.",
        "steps": [
            r"$S \le T$, so $P(S \le U) \ge P(T \le U) \ge 1 - \alpha_U > \alpha_L$.",
            r"Unless $x = 0$, $S$ has no atom, so $U \le L$ would give $P(S \le U) \le \alpha_L$.",
            r"At $x = 0$ the convention puts 0 in the interval.",
        ],
    }
