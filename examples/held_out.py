"""Wrong rules that were written after the search, and on which it was not tuned.

Keep it so: a rule that leads to a change in the search moves to rules.py.
"""

import math

import numpy as np
from rules import ANY, capped, k, k2_admissible, markov, product
from scipy.special import betainc, gammaincc

# Mistakes of statistics.


def self_weighted(e):
    """Weights each e-value by its own size."""
    return markov(e @ e / e.sum()) if e.any() else 1.0


def fisher_short(e):
    """Fisher's method on the p-values 1/e, with two degrees of freedom too few."""
    return gammaincc(len(e) - 1, -sum(math.log(markov(x)) for x in e))


def two_moments(e):
    """Replaces the Dirichlet average by the beta law of the same mean and variance."""
    if max(e) <= 1:
        return 1.0
    knots = np.append(e, 0.0) / max(e)
    centre, variance = knots.mean(), knots.var() / (len(knots) + 1)
    size = centre * (1 - centre) / variance - 1
    return betainc(centre * size, (1 - centre) * size, 1 / max(e))


def best_rotation(e):
    """Multiplies the best pair of neighbours."""
    return markov(max(e * np.roll(e, 1)))


def first_twice(e):
    return k([e[0], *e])


def outlier_removed(e):
    """Drops an input that is under a thousandth of the largest."""
    return k([x for x in e if x >= max(e) / 1000])


def pulled_together(e):
    """Shrinks the inputs 1% toward their mean."""
    return k(0.99 * e + 0.01 * e.mean())


def best_pairing(e):
    """K_2^ad of one input and the product of the others, for the best choice of the one."""
    return min(k2_admissible([e[i], math.prod(np.delete(e, i))]) for i in range(len(e)))


# Mistakes of code.


def two_decimals(e):
    return k(np.round(e, 2))


def half_precision(e):
    return float(np.float16(max(k(e), 1e-4)))


def knot_off_zero(e):
    """Puts the extra knot at 0.005 to keep it from tying with an input."""
    return k((e - 0.005) / 0.995)


def jittered(e):
    """Breaks ties by adding 0.002 to each repeat."""
    return k([x + 0.002 * list(e[:i]).count(x) for i, x in enumerate(e)])


def powered(e):
    return k(e) ** 1.003


def stars(e):
    """Reports the nearest conventional level."""
    p = max(k(e), 1e-300)
    return min((0.001, 0.01, 0.05, 0.1, 1.0), key=lambda level: abs(math.log(level / p)))


def huge_is_certain(e):
    return 0.0 if max(e) > 1e7 else k(e)


def capped_below_one(e):
    return min(k(e), 0.999)


def close_is_tied(e):
    """Merges the largest input with a neighbour within 2% of it."""
    return k([max(e) if x > 0.98 * max(e) else x for x in e])


# Small regions at places that are not round.


def window(e):
    """1% low when the last input is between 7.3 and 7.5."""
    return k(e) * (0.99 if 7.3 < e[-1] < 7.5 else 1)


def low_box(e):
    """Wrong only where no input is above 1."""
    return 0.998 if 0.41 < e[0] < 0.44 and 0.83 < e[1] < 0.87 else product(e)


def high_box(e):
    return 0.98 * product(e) if 2.6 < e[0] < 2.8 and 5.3 < e[1] < 5.7 else product(e)


def dimple(e):
    """A smooth dip in the product rule around (1.7, 3.3)."""
    return product(e) * (1 - 0.01 * math.exp(-50 * ((e[0] - 1.7) ** 2 + (e[1] - 3.3) ** 2)))


def ratio_band(e):
    """Wrong where one input is close to e times the other."""
    return k(e) * (0.99 if 2.7 * e[0] < e[1] < 2.74 * e[0] else 1)


def level_band(e):
    p = k(e)
    return 0.2715 if 0.2715 < p < 0.273 else p


def neutral_bonus(e):
    """Counts an input of exactly 1 as 1.005, if another is above 3."""
    return k(np.where((e == 1) & (max(e) > 3), 1.005, e))


def dent_low(e):
    """0.002 under K_2^ad, above (0.3, 5)."""
    return capped((0.3, 5), k2_admissible((0.3, 5)) - 0.002)(e)


def dent_near_one(e):
    return capped((0.83, 1.47), k2_admissible((0.83, 1.47)) - 0.002)(e)


def dent_tied(e):
    """This and the next two go 0.0015 under the floor that `gaffke-verify improve` finds."""
    return capped((0.7, 3, 3), 0.134)(e)


def dent_far(e):
    return capped((0.4, 2.5, 7), 0.0760)(e)


def dent_spread(e):
    return capped((0.35, 1.3, 3.6), 0.2929)(e)


def boxed(corner, side):
    """K_n, but in a box 0.001 under the probability that a null can give its lowest corner."""
    low, high = list(corner), [x * (1 + side) for x in corner]
    value = math.prod(map(markov, low)) - 0.001

    def rule(e):
        return value if all(a <= x <= b for a, x, b in zip(low, e, high, strict=True)) else k(e)

    rule.__name__ = f"box at {low}"
    return rule


def boxes(n, side, count=8):
    """Boxes at random places, with corners from 0.2 to 8."""
    corners = np.round(0.2 * 40 ** np.random.default_rng(100 + n).random((count, n)), 3)
    return {boxed(corner, side): (n,) for corner in corners.tolist()}


WRONG = {
    **dict.fromkeys([self_weighted, two_moments, first_twice], ANY),
    **dict.fromkeys([outlier_removed, pulled_together, two_decimals, half_precision, knot_off_zero], ANY),
    **dict.fromkeys([jittered, powered, stars, huge_is_certain, capped_below_one, close_is_tied], ANY),
    **dict.fromkeys([window, low_box, high_box, dimple, ratio_band], ANY),
    **dict.fromkeys([level_band, neutral_bonus], ANY),
    fisher_short: (2, 3),
    **dict.fromkeys([best_rotation, best_pairing], (3, 8)),
    **dict.fromkeys([dent_low, dent_near_one], (2,)),
    **dict.fromkeys([dent_tied, dent_far, dent_spread], (3,)),
}
