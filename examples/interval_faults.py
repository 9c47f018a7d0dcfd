"""Wrong and valid intervals on which the search of `gaffke-verify coverage` was tuned.

Each case is a function and the keywords of `check_coverage` under which it is wrong, or valid.
"""

import intervals
import numpy as np

import gaffke


def lower(x, confidence_level):
    return gaffke.mean_interval(x, confidence_level, alternative="greater").low


def upper(x, confidence_level):
    return gaffke.mean_interval(x, confidence_level, alternative="less").high


def overspending(bound, when, by=0.002):
    """A tight bound, computed at too low a level on the samples that `when` picks."""
    return lambda x, level: bound(x, level - by * bool(when(x)))


def distinct(x):
    return len(set(x.tolist()))


def holds_between(x, low, high):
    return ((low < x) & (x < high)).any()


def first_counts_twice(x, confidence_level):
    return lower(np.append(x, x[0]), confidence_level)


def randomized_clopper_pearson(x, confidence_level):
    """The exact randomized lower bound for 0/1 data, whose coverage is the level itself at most means."""
    from scipy.optimize import brentq
    from scipy.special import bdtrc

    n, ones, u = len(x), int(x.sum()), np.random.default_rng().random()

    def excess(p):
        return u * bdtrc(ones - 1, n, p) + (1 - u) * bdtrc(ones, n, p) - (1 - confidence_level)

    return 0.0 if excess(0) >= 0 else 1.0 if excess(1) <= 0 else brentq(excess, 0, 1, xtol=1e-12)


GREATER, LESS = {"alternative": "greater"}, {"alternative": "less"}

WRONG = {
    "0.002 everywhere": (overspending(lower, lambda x: True), {"n": 20, **GREATER}),
    "0.002 with an inner value": (overspending(upper, lambda x: holds_between(x, 0, 1)), {"n": 20, **LESS}),
    "0.002 with a value in (0.6, 0.62)": (
        overspending(lower, lambda x: holds_between(x, 0.6, 0.62)),
        {"n": 20, **GREATER},
    ),
    "0.002 with three values": (overspending(lower, lambda x: distinct(x) >= 3), {"n": 20, **GREATER}),
    "0.002 with three values, n = 5": (overspending(upper, lambda x: distinct(x) >= 3), {"n": 5, **LESS}),
    "0.002 with four values": (overspending(upper, lambda x: distinct(x) >= 4), {"n": 20, **LESS}),
    "0.002 with five values": (overspending(lower, lambda x: distinct(x) >= 5), {"n": 12, **GREATER}),
    "0.002 with three values, one in (0.3, 0.4)": (
        overspending(lower, lambda x: distinct(x) >= 3 and holds_between(x, 0.3, 0.4)),
        {"n": 15, **GREATER},
    ),
    "0.002 at seven halves": (
        overspending(lower, lambda x: (x == 0.5).sum() == 7),
        {"n": 20, **GREATER},
    ),
    "0.002 with a sum near 4": (
        overspending(lower, lambda x: 4.1 < x.sum() < 4.15),
        {"n": 20, **GREATER},
    ),
    "0.05 with 0, 1 and a middle value": (
        overspending(lower, lambda x: x.min() == 0 and x.max() == 1 and holds_between(x, 0.3, 0.7), 0.05),
        {"n": 10, **GREATER},
    ),
    "0.1 without ties": (overspending(lower, lambda x: distinct(x) == len(x), 0.1), {"n": 20, **GREATER}),
    "Student's t with three values": (
        lambda x, level: (intervals.student if distinct(x) >= 3 else gaffke.mean_interval)(x, level),
        {"n": 20},
    ),
    "Stringer, n = 50": (intervals.stringer, {"n": 50, "confidence_level": 0.3, **LESS}),
    "Stringer, n = 100": (intervals.stringer, {"n": 100, "confidence_level": 0.35, **LESS}),
    "Clopper-Pearson beyond 0 and 1": (
        lambda x, level: intervals.clopper_pearson(x.round(), level),
        {"n": 20},
    ),
    "the first value counts twice": (first_counts_twice, {"n": 10, **GREATER}),
    "randomized, 0.01 short": (
        lambda x, level: randomized_clopper_pearson(x, level - 0.01),
        {"n": 10, "support": (0, 1), **GREATER},
    ),
}

VALID = {
    "Gaffke's lower bound": (lower, {"n": 20, **GREATER}),
    "Gaffke's upper bound at 30%": (upper, {"n": 50, "confidence_level": 0.3, **LESS}),
    "randomized Clopper-Pearson": (randomized_clopper_pearson, {"n": 10, "support": (0, 1), **GREATER}),
}
