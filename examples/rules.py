"""Rules for `gaffke-verify rule`: valid ones, and a gallery of plausible ones that are not.

Each takes a 1-D array of e-values. `VALID` and `WRONG` give the numbers of inputs at which to try them.
"""

import math

import numpy as np


def markov(e):
    return 1 / max(1.0, e)


# Valid rules.


def k(e):
    """Gaffke's K_n, by a recurrence that subtracts nothing."""
    values = [float(x) for x in e]
    above = [x - 1 for x in values if x > 1]
    race = [1.0] + [0.0] * len(above)
    for d in [1.0] + [1 - x for x in values if x < 1]:
        for i, y in enumerate(above, 1):
            race[i] = (y * race[i] + d * race[i - 1]) / (y + d)
    return race[-1]


def k2_as_printed(e):
    """K_2 in closed form. It cancels to 0 for huge inputs, which is rounding and no violation."""
    a, b = sorted(e)
    return 1 - (b - 1) ** 2 / (b * (b - a)) if a < 1 < b else markov(a * b)


def k2_admissible(e):
    a, b = sorted(e)
    if not a < 1 < b:
        return markov(a * b)
    tau = (b * (1 + a) + math.sqrt(max(0.0, (b * (1 + a)) ** 2 - 4 * a * b))) / 2
    return 2 / tau - 1 / tau**2


def product(e):
    return markov(math.prod(e))


def mean(e):
    return markov(sum(e) / len(e))


def running_product(e):
    """Valid by Ville's inequality, though not symmetric."""
    return markov(np.cumprod(e).max())


def product_or_mean(e):
    """Picks the better of two after seeing them, yet is valid: it is never below K_n."""
    return min(product(e), mean(e))


def all_or_nothing(e):
    """Valid and tight at 0.05, though not continuous."""
    return 0.05 if math.prod(e) >= 20 else 1.0


# Wrong rules.


def largest(e):
    """Picks the best e-value after seeing them all."""
    return markov(max(e))


def product_of_p_values(e):
    return math.prod(map(markov, e))


def drop_zeros(e):
    """Treats a zero as missing."""
    return k([x for x in e if x > 0])


def drop_smallest(e):
    return k(sorted(e)[1:])


def smoothed(e):
    """Guards against log(0) by adding 0.001."""
    return product(e + 0.001)


def median(e):
    return markov(np.median(e))


def root_mean_square(e):
    return markov(math.hypot(*e) / math.sqrt(len(e)))


def best_of_two(e):
    """The smaller of two valid p-values, uncorrected."""
    return min(k(e), running_product(e))


def running_k(e):
    """Stops at the best prefix, as one may with a product."""
    return min(k(e[: i + 1]) for i in range(len(e)))


def no_zero_knot(e):
    """The Bayesian bootstrap: K_n without its extra knot at 0."""
    if min(e) >= 1:
        return float(max(e) == 1)
    low, *rest = sorted(e)
    return k([(x - low) / (1 - low) for x in rest])


def mid_p(e):
    """Averages K_n with the Bayesian bootstrap, as a mid-p correction would."""
    return (k(e) + no_zero_knot(e)) / 2


def t_test(e):
    """A one-sided test of mean 1 by the normal approximation."""
    spread = np.std(e, ddof=1) / math.sqrt(len(e))
    return math.erfc((np.mean(e) - 1) / spread / math.sqrt(2)) / 2 if spread > 0 else 1.0


def rounded(e):
    """Reports three decimals."""
    return round(k(e), 3)


def shaved(e):
    return 0.999 * k(e)


def inflated_inputs(e):
    return k(1.001 * e)


def ties_once(e):
    """Removes duplicates, which the closed formula cannot take."""
    return k(set(e))


def nearly_neutral(e):
    """Drops inputs within 1% of 1 as uninformative."""
    return k([x for x in e if abs(x - 1) > 0.01])


def flushed(e):
    """Reports anything below one in a million as 0."""
    p = k(e)
    return p if p >= 1e-6 else 0.0


def borderline(e):
    """Lets a near miss count as significant."""
    p = k(e)
    return 0.05 if 0.05 < p <= 0.051 else p


def two_sided(e):
    """Also takes very small e-values for evidence, though the null allows any mean below 1."""
    return 0.5 if 0 < max(e) < 0.1 else k(e)


def beyond_admissible(e):
    """Goes 1% further from K_2 than K_2^ad does."""
    return max(0.0, k2_admissible(e) - 0.01 * (k(e) - k2_admissible(e)))


def admissible_pair(e):
    """Applies the gain of K_2^ad over K_2 at the smallest and largest inputs to K_n."""
    ends = [min(e), max(e)]
    return min(1.0, k(e) * k2_admissible(ends) / k(ends))


def capped(corner, cap):
    """K_n lowered to `cap` above `corner`."""
    return lambda e: min(k(e), cap) if all(x >= c for x, c in zip(sorted(e), corner, strict=True)) else k(e)


def dent_2(e):
    """Lowers K_2 to 0.617 above (1/2, 2), where no valid rule below K_2 goes under 0.61803."""
    return capped((0.5, 2), 0.617)(e)


def dent_3(e):
    """Lowers K_3 to 0.342 above (1/2, 2, 2). With 0.35 it would be valid."""
    return capped((0.5, 2, 2), 0.342)(e)


def dent_two_low(e):
    return capped((0.25, 0.75, 6), 0.2729)(e)


def dent_two_high(e):
    return capped((0.6, 1.5, 4), 0.2002)(e)


def dent_close(e):
    return capped((0.55, 0.9, 2.2), 0.5689)(e)


def high_step(e):
    """Flat on a box, and below K_n only at its lowest corner."""
    return 0.185 if 1.83 <= e[0] <= 2 and 2.939 <= e[1] <= 3.2 else k(e)


def narrow_window(e):
    return k(e) * (0.9 if 13.37 < e[0] < 13.39 else 1)


def mixed_box(e):
    return 0.32 if 0.61 < e[0] < 0.64 and 3.03 < e[1] < 3.11 else k(e)


ANY = (2, 3, 8)
VALID = {
    **dict.fromkeys([k, product, mean, running_product, product_or_mean, all_or_nothing], ANY),
    **dict.fromkeys([k2_as_printed, k2_admissible], (2,)),
}
WRONG = {
    **dict.fromkeys(
        [largest, product_of_p_values, drop_zeros, drop_smallest, smoothed, root_mean_square], ANY
    ),
    **dict.fromkeys([best_of_two, running_k, no_zero_knot, mid_p, t_test, rounded, shaved], ANY),
    **dict.fromkeys([inflated_inputs, nearly_neutral, flushed, borderline, two_sided], ANY),
    **dict.fromkeys([median, ties_once, admissible_pair], (3, 8)),
    **dict.fromkeys([beyond_admissible, dent_2], (2,)),
    **dict.fromkeys([dent_3, dent_two_low, dent_two_high, dent_close], (3,)),
    **dict.fromkeys([narrow_window, mixed_box, high_step], ANY),
}
