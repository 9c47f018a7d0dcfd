"""Wrong and valid intervals that were written after the search of `gaffke-verify coverage` had been tuned.

Each case is a function and the keywords of `check_coverage` under which it is wrong, or valid.
"""

from functools import cache

import intervals
import numpy as np
from interval_faults import GREATER, LESS, distinct, holds_between, lower, overspending, upper
from scipy import stats
from scipy.optimize import brentq
from scipy.special import betaincinv, ndtri, stdtrit

import gaffke

BINARY = {"support": (0, 1)}


def wald(x, level):
    half = ndtri((1 + level) / 2) * np.sqrt(x.mean() * (1 - x.mean()) / len(x))
    return x.mean() - half, x.mean() + half


def agresti_coull(x, level):
    z = ndtri((1 + level) / 2)
    centre = (x.sum() + z * z / 2) / (len(x) + z * z)
    half = z * np.sqrt(centre * (1 - centre) / (len(x) + z * z))
    return centre - half, centre + half


def jeffreys(x, level):
    ones, n = x.sum(), len(x)
    low, high = betaincinv(ones + 0.5, n - ones + 0.5, [(1 - level) / 2, (1 + level) / 2])
    return low * (ones > 0), high if ones < n else 1.0


@cache
def _mid_p_lower(ones, n, tail):
    def excess(p):
        return stats.binom.sf(ones, n, p) + stats.binom.pmf(ones, n, p) / 2 - tail

    return brentq(excess, 0, 1) if ones else 0.0


def mid_p(x, level):
    ones, n, tail = int(x.sum()), len(x), (1 - level) / 2
    return _mid_p_lower(ones, n, tail), 1 - _mid_p_lower(n - ones, n, tail)


def wilson_corrected(x, level):
    return stats.binomtest(int(x.sum()), len(x)).proportion_ci(level, "wilsoncc")


def scipy_exact(x, level):
    return stats.binomtest(int(x.sum()), len(x), alternative="less").proportion_ci(level).high


def scipy_t(x, level):
    """NaN on a constant sample."""
    return stats.t.interval(level, len(x) - 1, x.mean(), x.std(ddof=1) / np.sqrt(len(x)))


def padded_t(x, level):
    """Student's t with one observation added at each bound."""
    return intervals.student(np.append(x, [0, 1]), level)


def t_or_rule_of_three(x, level):
    half = max(stdtrit(len(x) - 1, (1 + level) / 2) * x.std(ddof=1) / np.sqrt(len(x)), 3 / len(x))
    return x.mean() - half, x.mean() + half


def seeded_basic_bootstrap(x, level):
    means = np.random.default_rng(0).choice(x, (500, len(x))).mean(axis=1)
    return 2 * x.mean() - np.quantile(means, [(1 + level) / 2, (1 - level) / 2])


def bayesian_bootstrap(x, level):
    return np.quantile(np.random.default_rng().dirichlet(np.ones(len(x)), 400) @ x, 1 - level)


def monte_carlo_gaffke(x, level):
    """The plain quantile of 10 draws, where a valid bound would take an order statistic."""
    return np.quantile(np.random.default_rng().dirichlet(np.ones(len(x) + 1), 10)[:, 1:] @ x, 1 - level)


def monte_carlo_order_statistic(x, level):
    """The 2nd of 39 draws, for 95%: the bound of a valid Monte Carlo test."""
    return np.sort(np.random.default_rng().dirichlet(np.ones(len(x) + 1), 39)[:, 1:] @ x)[1]


def shrunk(interval, share):
    def narrower(x, level):
        low, high = interval(x, level)
        return low + share * (x.mean() - low), high - share * (high - x.mean())

    return narrower


def one_sided_hoeffding(x, level):
    return x.mean() + np.sqrt(np.log(1 / (1 - level)) / (2 * len(x)))


def bernstein(x, level, range_term=7 / 3):
    """Maurer and Pontil's empirical Bernstein bound."""
    n, log = len(x), np.log(2 / (1 - level))
    return x.mean() + np.sqrt(2 * x.var(ddof=1) * log / n) + range_term * log / (n - 1)


def anderson(x, level):
    band = np.sqrt(np.log(1 / (1 - level)) / (2 * len(x)))
    heights = np.maximum(np.arange(len(x) + 1) / len(x) - band, 0)
    return 1 - np.diff(np.concatenate([[0], np.sort(x), [1]])) @ heights


def markov(x, level):
    """Tight at n = 1."""
    return (1 - level) * x.mean()


def wrong_lower_bound(x, level):
    """For ratings from 1 to 5, but computed as if none could be below 1.02."""
    return gaffke.mean_interval(x.clip(1.02), level, bounds=(1.02, 5), alternative="greater").low


def scaled(x, level, bounds):
    return gaffke.mean_interval(x, level, bounds=bounds, alternative="less").high


WRONG = {
    "Wald, n = 100": (wald, {"n": 100, **BINARY}),
    "Agresti-Coull, n = 40": (agresti_coull, {"n": 40, **BINARY}),
    "Agresti-Coull, n = 1,000 at 99%": (agresti_coull, {"n": 1000, "confidence_level": 0.99, **BINARY}),
    "Jeffreys, n = 25": (jeffreys, {"n": 25}),
    "mid-p, n = 30 at 90%": (mid_p, {"n": 30, "confidence_level": 0.9, **BINARY}),
    "Wilson with continuity correction at 99%": (
        wilson_corrected,
        {"n": 50, "confidence_level": 0.99, **BINARY},
    ),
    "SciPy's t, n = 15": (scipy_t, {"n": 15}),
    "t on ratings 1 to 5, n = 100": (intervals.student, {"n": 100, "bounds": (1, 5), "support": range(1, 6)}),
    "t padded with both bounds": (padded_t, {"n": 25}),
    "t, at least 3/n wide": (t_or_rule_of_three, {"n": 200}),
    "seeded basic bootstrap": (seeded_basic_bootstrap, {"n": 20}),
    "Bayesian bootstrap": (bayesian_bootstrap, {"n": 12, **GREATER}),
    "Gaffke by 10 draws": (monte_carlo_gaffke, {"n": 10, **GREATER}),
    "Gaffke shrunk by 10%": (shrunk(gaffke.mean_interval, 0.1), {"n": 12}),
    "Gaffke's lower bound times 1.0001": (lambda x, level: 1.0001 * lower(x, level), {"n": 17, **GREATER}),
    "Clopper-Pearson's upper end less 1e-6": (
        lambda x, level: intervals.clopper_pearson(x, 2 * level - 1)[1] - 1e-6 * (x.min() == 0),
        {"n": 60, **LESS, **BINARY},
    ),
    "Gaffke rounded to 3 decimals": (lambda x, level: round(upper(x, level), 3), {"n": 8, **LESS}),
    "Bernstein with a tenth of its range term": (
        lambda x, level: bernstein(x, level, 7 / 30),
        {"n": 40, **LESS},
    ),
    "Hoeffding for [0, 1] on [-1, 1]": (intervals.hoeffding, {"n": 30, "bounds": (-1, 1)}),
    "the wrong lower bound on [1, 5]": (wrong_lower_bound, {"n": 10, "bounds": (1, 5), **GREATER}),
    "0.002 on negative values, on [-50, 200]": (
        lambda x, level, bounds: scaled(x, level - 0.002 * holds_between(x, -20, -10), bounds),
        {"n": 14, "bounds": (-50, 200), **LESS},
    ),
    "0.002 at 99% with three values": (
        overspending(upper, lambda x: distinct(x) == 3),
        {"n": 16, "confidence_level": 0.99, **LESS},
    ),
    "0.002 when the median is inside": (
        overspending(upper, lambda x: 0.15 < np.median(x) < 0.2),
        {"n": 19, "confidence_level": 0.9, **LESS},
    ),
    "0.002 with a value in (0.71, 0.712)": (
        overspending(upper, lambda x: holds_between(x, 0.71, 0.712)),
        {"n": 10, **LESS},
    ),
    "0.002 with a greatest value in (0, 1e-4)": (
        overspending(lower, lambda x: 0 < x.max() < 1e-4),
        {"n": 20, **GREATER},
    ),
    "0.002 with one 0, and values above 0.9": (
        overspending(lower, lambda x: (x == 0).sum() == 1 and 0.9 < x.max() < 1),
        {"n": 7, "confidence_level": 0.8, **GREATER},
    ),
    "0.002 with four values, n = 18": (overspending(lower, lambda x: distinct(x) > 3), {"n": 18, **GREATER}),
    "0.002 at 4 on ratings": (
        lambda x, level, bounds: scaled(x, level - 0.002 * (x == 4).any(), bounds),
        {"n": 20, "bounds": (1, 5), "support": range(1, 6), **LESS},
    ),
    "0.03 with three values 0.2 apart": (
        overspending(upper, lambda x: (np.diff(np.unique(x)) > 0.2).sum() >= 2, 0.03),
        {"n": 12, **LESS},
    ),
    "inner values rounded up when there are three": (
        lambda x, level: lower(np.ceil(x * 10) / 10 if distinct(x) >= 3 else x, level),
        {"n": 20, **GREATER},
    ),
    "ties dropped": (lambda x, level: gaffke.mean_interval(np.unique(x), level), {"n": 20}),
    "outliers dropped": (
        lambda x, level: upper(x[abs(x - x.mean()) <= 3 * x.std() + 1e-12], level),
        {"n": 30, **LESS},
    ),
    "the best of two halves": (
        lambda x, level: max(lower(x[:8], level), lower(x[8:], level)),
        {"n": 16, **GREATER},
    ),
    "Stringer, n = 200 at 35%": (intervals.stringer, {"n": 200, "confidence_level": 0.35, **LESS}),
    "Stringer, n = 30 at 20%": (intervals.stringer, {"n": 30, "confidence_level": 0.2, **LESS}),
}

VALID = {
    "Gaffke, n = 2 at 50%": (gaffke.mean_interval, {"n": 2, "confidence_level": 0.5}),
    "Gaffke's upper bound on [1e9, 1e9 + 1]": (scaled, {"n": 9, "bounds": (1e9, 1e9 + 1), **LESS}),
    "Gaffke's upper bound on [-1e-200, 3e-200]": (scaled, {"n": 6, "bounds": (-1e-200, 3e-200), **LESS}),
    "Gaffke's lower bound at 99.9999%": (lower, {"n": 15, "confidence_level": 0.999999, **GREATER}),
    "Gaffke's upper bound to 10 decimals": (lambda x, level: round(upper(x, level), 10), {"n": 20, **LESS}),
    "Gaffke on ratings": (scaled, {"n": 20, "bounds": (1, 5), "support": range(1, 6), **LESS}),
    "SciPy's exact upper bound": (scipy_exact, {"n": 45, "confidence_level": 0.9, **LESS, **BINARY}),
    "Clopper-Pearson, n = 2,000": (intervals.clopper_pearson, {"n": 2000, **BINARY}),
    "Markov, n = 1": (markov, {"n": 1, **GREATER}),
    "Hoeffding's upper bound": (one_sided_hoeffding, {"n": 5, "confidence_level": 0.6, **LESS}),
    "empirical Bernstein": (bernstein, {"n": 100, **LESS}),
    "Anderson": (anderson, {"n": 25, **LESS}),
    "Gaffke on the first half": (lambda x, level: lower(x[:6], level), {"n": 12, **GREATER}),
    "Gaffke by an order statistic": (monte_carlo_order_statistic, {"n": 10, **GREATER, **BINARY}),
}
