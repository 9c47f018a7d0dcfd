"""The inputs of the reference vectors, by family, each with the fault that it is there to catch."""

from collections.abc import Iterator
from functools import partial
from math import isqrt

from verify.referee.numerics import keywords, switch_points
from verify.referee.numerics.cases import ULP, Case, Family, skewed, spread


def _ordinary_e() -> Iterator[Case]:
    yield Case("One input on each side of 1; K_2^ad or SymPol in place of K_2 shows here.", [0.5, 2])
    yield Case("The same inputs reversed, for code that assumes them sorted.", [2, 0.5])
    yield Case("A single input, where K_1 is Markov's 1/x.", [4])
    yield Case("A single input below 1, where 1/x must be capped.", [0.25])
    yield Case("Both above 1, so the product rule; without the knot at 0 the answer would be 0.", [2, 3])
    yield Case("Three above 1; an exponent off by one shows here.", [1.5, 2, 4])
    yield Case("None above 1, so exactly 1; the wrong tail gives 0.", [0.2, 0.5, 0.9])
    yield Case("The product is below 1, and yet K_n is too.", [0.125, 3])
    for n in range(3, 13):
        for high in (1.7, 2.1, 2.9):
            yield Case(f"The plain formula on {n} distinct inputs under {high}.", spread(n, 0.1, high, 7 * n))


def _tied_e() -> Iterator[Case]:
    yield Case("The smallest tie: the closed formula divides by zero.", [2, 2])
    yield Case("A tie below 1, where the answer needs no formula.", [0.5, 0.5])
    yield Case("A tie above 1 in a mixed point; K_3 is 7/18.", [0.5, 2, 2])
    yield Case("A tie below 1 in a mixed point.", [0.5, 0.5, 3])
    yield Case("Tied inputs that are not adjacent.", [2, 0.5, 2, 0.75])
    for n in (3, 5, 10, 20):
        yield Case(f"One input {n} times; removing duplicates changes the answer.", [1.125] * n)
    for low, high in ((2, 2), (1, 4), (4, 1), (5, 3), (3, 5), (10, 6), (20, 10), (29, 1)):
        yield Case(f"Poles of order {low} below 1 and {high} above.", [0.5] * low + [2.25] * high)
    for k in (2, 3, 5):
        yield Case(
            f"Four values, each {k} times; jitter gives a few digits at best.", [0.3, 0.8, 1.4, 2.1] * k
        )
    for n in (4, 6, 8, 12):
        distinct = spread(n - 1, 0.2, 2.4, n)
        yield Case(f"{n} inputs, distinct but for the largest two.", [*distinct, max(distinct)])
        yield Case(f"{n} inputs, distinct but for the smallest two.", [*distinct, min(distinct)])


def _nearly_tied_e() -> Iterator[Case]:
    for gap in (1e-4, 1e-6, 1e-8, 1e-10, 1e-13, 2 * ULP):
        yield Case(
            f"Two inputs above 1, {gap:.0e} apart, cancel in a sum over high knots.", [0.5, 2, 2 + gap]
        )
        yield Case(
            f"Two inputs below 1, {gap:.0e} apart, cancel in a sum over low knots.", [0.5, 0.5 + gap, 3]
        )
        cluster = [centre + i * gap for centre in (0.6, 1.7) for i in range(3)]
        yield Case(f"Clusters of spacing {gap:.0e} on both sides leave no safe side to sum over.", cluster)
        yield Case(f"Inputs within {gap:.0e} of 1 on both sides.", [1 - gap, 1 + gap, 0.25, 3])
        yield Case(
            f"Five inputs above 1 at spacing {gap:.0e}: the product rule.", [1.5 + i * gap for i in range(5)]
        )
        yield Case(f"A true tie with a third input {gap:.0e} away.", [0.25, 1.75, 1.75, 1.75 + gap])
    for gap in (1e-3, 1e-6, 1e-8):
        yield Case(f"An input {gap:.0e} above 1 is not neutral.", [1 + gap, 0.5, 3])
        yield Case(f"An input {gap:.0e} below 1 is not neutral.", [1 - gap, 0.5, 3])
    for gap in (1e-2, 1e-3, 1e-4):
        yield Case(f"The largest input is {gap:.0e} above 1, so K_n is nearly 1, but not 1.", [0.5, 1 + gap])


def _neutral_e() -> Iterator[Case]:
    yield Case("W <= 1 surely, with the threshold at the last knot.", [1])
    yield Case("All neutral: a strict inequality or an empty sum must still give 1.", [1, 1, 1])
    yield Case("All knots coincide at 0, so there is no spline.", [0])
    yield Case("Several zeros and nothing else.", [0, 0, 0])
    yield Case("Only zeros and ones.", [0, 1, 0, 1])
    yield Case("A zero ties with the added knot; dropping it gives 1/2, not 3/4.", [0, 2])
    yield Case("Negative zero is a zero.", [-0.0, 2])
    yield Case("A neutral input changes nothing.", [1, 2])
    for k in (1, 2, 3, 5, 10, 20):
        yield Case(
            f"Neutral inputs, {k} in all, lie on the threshold and must drop out.", [0.5, 2, 3] + [1] * k
        )
        yield Case(f"Zeros, {k} in all, each count against one large input.", [0] * k + [30])
        yield Case(f"Zeros and ones, {k} of each, among others.", [0, 1] * k + [0.5, 4, 9])
    yield Case("Zeros and one repeated value: a binomial tail.", [0] * 6 + [2.5] * 6)


def _extreme_e() -> Iterator[Case]:
    for big in (1e8, 1e17, 1e100, 1e200, 1e300):
        yield Case(f"1/x at {big:.0e}; one minus the other tail cancels.", [big])
        yield Case(f"Powers of {big:.0e} lose the small input, or overflow.", [0.5, big])
        yield Case(f"An input of {1 / big:.0e} nearly ties with the knot at 0.", [1 / big, 2])
        yield Case(f"Inputs from {1 / big:.0e} to {big:.0e} at once.", [1 / big, 0.5, 3, big])
    yield Case("The smallest positive double.", [5e-324, 2])
    yield Case("Tiny inputs whose product underflows; the answer is 1.", [1e-200, 2e-200, 3e-200])
    yield Case(
        "A product of the inputs overflows on the way, though K_n does not.", [1e155, 1e145, 0.5, 0.25]
    )
    yield Case(
        "Sums of inputs overflow; K_n underflows, and the answer is 0, not NaN.", [1.7e308, 1.6e308, 0.5]
    )
    yield Case("One ulp above 1 is not 1, and the answer must not exceed 1.", [1 + ULP, 0.5])


def _deep_e() -> Iterator[Case]:
    for n in (4, 6, 8, 12, 16, 20, 25, 30):
        yield Case(f"The product rule in the tail, n = {n}; a floor on p shows here.", spread(n, 5, 50, n))
        yield Case(f"{n} large inputs and two small; 1 - P(W > 1) cancels.", [0.2, 0.7, *spread(n, 3, 40, n)])
        yield Case(
            f"{n} inputs near 10^6 and a zero; absolute accuracy is no help.", [0, *spread(n, 1e5, 2e6, n)]
        )
        yield Case(f"A binomial tail: {n} equal large inputs and three zeros.", [0] * 3 + [100] * n)
    yield Case("Near the smallest normal double, where an early underflow shows.", [0.5] + [1e10] * 30)
    yield Case("Below every double: the answer is 0.", [0.5] + [1e20] * 30)


def _large_e() -> Iterator[Case]:
    for n in (30, 50, 100, 200, 500, 1000):
        lift = 1 / isqrt(n)
        yield Case(
            f"{n} distinct inputs; the closed formula loses every digit as n grows.", spread(n, 0, 2 + lift)
        )
        yield Case(f"{n} skewed inputs, for a normal approximation.", [round(3.9 * u, 6) for u in skewed(n)])
        binomial = [0.0] * (n // 2) + [2 + 2 * lift] * (n // 2)
        yield Case(f"Two values, n = {n}; factorials and binomial coefficients overflow.", binomial)
    yield Case("One high input among many; the tail is far from normal.", [*spread(499, 0.5, 1), 400])
    yield Case("One low input among many just above 1.", [0.1, *spread(499, 1.001, 1.01)])
    yield Case("Over 1,024 inputs, with the evidence last, for a fixed buffer.", [0] * 1197 + [500, 700, 900])


def _ordinary_x(two_sided: bool) -> Iterator[Case]:
    yield Case("Three points; a missing knot at 0 or 1 makes the interval too short.", [0.2, 0.5, 0.7])
    yield Case("The same sample in another order.", [0.7, 0.2, 0.5])
    yield Case("One point, where the endpoints are linear in the tail level.", [0.6], 0.8)
    yield Case("Two points; the admissible interval differs here.", [0.05, 0.8], 0.8)
    split = "an unsplit alpha" if two_sided else "a halved alpha"
    for n in range(3, 13):
        for level, check in ((0.8, "a fixed 95%"), (0.9, split), (0.99, "a loose root finder")):
            yield Case(
                f"{n} distinct points at {level}, against {check}.", spread(n, 0.05, 0.95, 5 * n), level
            )


def _tied_x() -> Iterator[Case]:
    yield Case("The smallest tie: the closed formula divides by zero.", [0.5, 0.5])
    yield Case("A tie at the bottom of the sample.", [0.25, 0.25, 0.75])
    yield Case("A tie at the top of the sample.", [0.25, 0.75, 0.75])
    for n in (3, 10, 30):
        yield Case(f"A constant sample of {n} has no variance, but its interval has width.", [0.3] * n)
    for k in (2, 3, 4, 6):
        yield Case(
            f"Three ratings, each {k} times; removing duplicates widens the interval.", [0.2, 0.6, 0.8] * k
        )
        yield Case(f"A five-point scale with both bounds, each {k} times.", [0, 0.25, 0.5, 0.75, 1] * k, 0.9)
    for low, high in ((1, 9), (9, 1), (5, 5), (20, 3)):
        yield Case(f"Poles of order {low} and {high}.", [0.1] * low + [0.7] * high)
    for n in (4, 6, 8, 12):
        distinct = spread(n - 1, 0.1, 0.9, n)
        yield Case(f"{n} points, distinct but for the largest two.", [*distinct, max(distinct)], 0.8)
        yield Case(f"{n} points, distinct but for the smallest two.", [*distinct, min(distinct)], 0.8)


def _nearly_tied_x() -> Iterator[Case]:
    for gap in (1e-4, 1e-6, 1e-8, 1e-10, 1e-13, ULP):
        yield Case(f"The lowest points are {gap:.0e} apart.", [0.2, 0.2 + gap, 0.6, 0.7, 0.8, 0.9], 0.8)
        yield Case(f"The highest points are {gap:.0e} apart.", [0.1, 0.2, 0.3, 0.4, 0.8 - gap, 0.8], 0.8)
        yield Case(f"A sample constant to within {gap:.0e}.", [0.5 + i * gap for i in range(5)])
        yield Case(
            f"Two clusters of spacing {gap:.0e}.", [c + i * gap for c in (0.3, 0.7) for i in range(4)], 0.9
        )
        yield Case(f"A true tie with a third point {gap:.0e} away.", [0.1, 0.6, 0.6, 0.6 + gap], 0.9)


def _boundary_x() -> Iterator[Case]:
    for n in (1, 2, 3, 5, 10, 30, 50):
        yield Case(f"All zeros, n = {n}: the lower end is exactly 0 and has no bracket.", [0] * n)
        yield Case(f"All ones, n = {n}: the upper end is exactly 1 and has no bracket.", [1] * n)
    for ones, n in ((1, 2), (1, 3), (2, 3), (1, 10), (5, 10), (9, 10), (1, 30), (3, 30), (15, 30), (29, 30)):
        yield Case(f"{ones} of {n}: the Clopper-Pearson interval.", [1] * ones + [0] * (n - ones))
    yield Case("A point at 0 ties with the lower added knot.", [0, 0.4, 0.7])
    yield Case("A point at 1 ties with the upper added knot.", [0.4, 0.7, 1])
    yield Case("Points at both bounds and one between.", [0, 0.5, 1])
    yield Case("Mostly zeros, as in an audit.", [0] * 27 + [0.1, 0.35, 0.8])
    yield Case("Mostly ones.", [1] * 27 + [0.1, 0.35, 0.8])
    yield Case("Negative zero is a zero.", [-0.0, 0.5])


def _extreme_x() -> Iterator[Case]:
    for tiny in (1e-6, 1e-9, 1e-12, 1e-17, 1e-30, 1e-100, 1e-200, 1e-300):
        yield Case(
            f"A sample of scale {tiny:.0e}; an absolute root tolerance fails.", [tiny, 2 * tiny, 5 * tiny]
        )
        yield Case(f"A point at {tiny:.0e} nearly ties with the bound.", [tiny, 0.4, 0.7])
        yield Case(f"Zeros and one point at {tiny:.0e}; 1 - x loses it.", [0, 0, tiny])
    for gap in (1e-6, 1e-9, 1e-12, ULP):
        yield Case(
            f"A sample within {gap:.0e} of 1; the upper end must not pass it.",
            [1 - gap, 1 - 2 * gap, 1 - 5 * gap],
        )


def _deep_x(two_sided: bool) -> Iterator[Case]:
    # These levels are doubles whose distance from 1 is exact, so every reading of them agrees.
    for bits in (10, 14, 19, 24, 29, 34, 44, 52):
        level, tails = 1 - 2.0**-bits, f"Tails of 2^-{bits + two_sided}"
        yield Case(f"{tails} on three points; a floor on alpha shows.", [0.2, 0.5, 0.7], level)
        yield Case(f"{tails} on 20 points; 1 - CDF cancels.", spread(20, 0.05, 0.6, bits), level)
        yield Case(f"{tails} on binary data.", [0] * 25 + [1] * 5, level)
    where = "both ends near medians" if two_sided else "the bound lies past the median"
    for level in (0.25, 2.0**-10):
        yield Case(f"The other extreme, a confidence of {level:.2g}: {where}.", [0.1, 0.3, 0.9], level)


def _large_x() -> Iterator[Case]:
    for n in (30, 50, 100, 200, 500):
        yield Case(f"{n} distinct points; the closed formula loses every digit as n grows.", spread(n, 0, 1))
        yield Case(f"{n} skewed points, for a normal approximation.", skewed(n), 0.9)
        yield Case(f"Binary data, n = {n}: Clopper-Pearson.", [1] * (n // 10) + [0] * (n - n // 10), 0.99)
    yield Case("A tight cluster, whose width comes from the added knots alone.", spread(200, 0.499, 0.501))
    yield Case("A thousand points, nearly all 0.", [0] * 997 + [0.2, 0.5, 1])
    yield Case("Over 1,024 points, for a fixed buffer or a thinned sample.", [0] * 1197 + [0.1, 0.4, 0.9])


_TIES = "division by a zero difference; duplicates removed or jittered"
_NEAR_TIES = "cancellation between close knots; close knots merged"
_LARGE = "unstable sums, overflow, a switch to an approximation"

_SWITCHES = "a formula that is singular at the mean; a shortcut or a method that begins at some n"


def _families_of_samples(kind: str) -> tuple[Family, ...]:
    two_sided = kind == "interval"
    return (
        Family(
            "ordinary",
            "a wrong level, a missing added knot, a loose root finder",
            partial(_ordinary_x, two_sided),
        ),
        Family("ties", _TIES, _tied_x),
        Family("near-ties", _NEAR_TIES, _nearly_tied_x),
        Family(
            "boundary-samples", "points that tie with the added knots; a root with no bracket", _boundary_x
        ),
        Family("extreme-scales", "absolute tolerances; small points lost in 1 - x", _extreme_x),
        Family(
            "deep-tails", "an upper tail taken as 1 - CDF; simulated quantiles", partial(_deep_x, two_sided)
        ),
        Family("large-n", _LARGE, _large_x),
        Family("switch-points", _SWITCHES, partial(switch_points.samples, kind)),
        *keywords.FAMILIES,
    )


FAMILIES = {
    "pvalue": (
        Family("ordinary", "a wrong formula, the wrong tail, a missing knot at 0", _ordinary_e),
        Family("ties", _TIES, _tied_e),
        Family("near-ties", _NEAR_TIES, _nearly_tied_e),
        Family("neutral-and-zero", "knots on the threshold; zeros dropped; a degenerate law", _neutral_e),
        Family("extreme-scales", "overflow, underflow and small inputs absorbed by large", _extreme_e),
        Family("deep-tails", "a p-value taken as one minus the other tail, floored, or simulated", _deep_e),
        Family("large-n", _LARGE, _large_e),
        Family("switch-points", _SWITCHES, switch_points.e_values),
    ),
    **{kind: _families_of_samples(kind) for kind in ("interval", "lower", "upper")},
}
