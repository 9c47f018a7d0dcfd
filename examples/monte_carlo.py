"""K_n and the interval by simulation: good to a digit or two, and blind in the tails."""

import numpy as np

DRAWS = 20_000


def averages(knots):
    rng = np.random.default_rng(0)
    total, weight = np.zeros(DRAWS), np.zeros(DRAWS)
    for knot, count in zip(*np.unique(knots, return_counts=True), strict=True):
        draw = rng.standard_gamma(count, DRAWS)
        total += knot * draw
        weight += draw
    return total / weight


def pvalue(e):
    return np.mean(averages(np.append(e, 0.0)) <= 1)


def interval(x, confidence_level):
    tail = (1 - confidence_level) / 2
    return np.quantile(averages(np.append(x, 0.0)), tail), np.quantile(averages(np.append(x, 1.0)), 1 - tail)
