"""The interval contains the sample mean just when P(S <= mean) and P(T >= mean) exceed the levels."""

from fractions import Fraction
from itertools import accumulate

from flint import fmpz_mpoly_ctx

from proofs.evidence import Evidence, Undecided, require
from proofs.intervals.coverage import tail_probabilities
from proofs.intervals.samples import HALF, ONE, ZERO, sample_mean, spell, unit_samples
from proofs.oracle.dirichlet import cdf, quantile_bracket
from proofs.oracle.laws import Point
from proofs.oracle.race import race


def mean_is_outside(
    x: Point = (ZERO, ONE), alpha_l: Fraction = Fraction(4, 5), alpha_u: Fraction = Fraction(1, 10)
) -> Evidence:
    require(alpha_l + alpha_u < 1, "the theorem does not allow these levels", tails=(alpha_l, alpha_u))
    mean = sample_mean(x)
    below = cdf([0, *x], mean)
    require(below < alpha_l, "the lower endpoint is not above the sample mean", probability=below)
    low, high = quantile_bracket([0, *x], alpha_l)[0], quantile_bracket([*x, 1], 1 - alpha_u)[1]
    return {
        "summary": (
            rf"For $x = {spell(x)}$, $\alpha_L = {alpha_l}$ and $\alpha_U = {alpha_u}$, "
            rf"$P(S \le {mean}) = {below} < \alpha_L$: the interval is ({float(low):.4f}, {float(high):.4f}) "
            f"and the sample mean is {float(mean)}."
        ),
        "probability": below,
    }


def half_is_nearly_reached(ones: int = 32, level: Fraction = Fraction(11, 20)) -> Evidence:
    """As many ones as zeros: a level a little above 1/2 already excludes the sample mean."""
    below = cdf([0, 1], HALF, [ones + 1, ones])
    require(below < level, "the sample mean is still inside", probability=below)
    return {
        "summary": f"With {ones} ones and {ones} zeros, any tail level above {float(below):.4f} excludes 1/2."
    }


def contains_at_instances(seed: int, cases: int, largest_n: int, level: Fraction = HALF) -> Evidence:
    least = ONE
    for x in [(ZERO, ONE) * 32, *unit_samples(seed, cases - 1, largest_n)]:
        smaller = min(tail_probabilities(x, sample_mean(x)))
        require(smaller > level, "the open interval misses the sample mean", x=x, probability=smaller)
        least = min(least, smaller)
    return {"summary": f"Both tail probabilities at the sample mean are at least {float(least):.4f}."}


def contains_by_certificate(largest_n: int, level: Fraction = HALF) -> Evidence:
    """P(S <= mean) - level has a numerator without a negative coefficient, for each sign pattern.

    The distances of the knots below the mean are partial sums of free variables, the last being that of the
    knot 0. Those above share the same total in free proportions. Knots at the mean drop out.
    """
    terms = 0
    for n in range(2, largest_n + 1):
        for above in range(1, n):
            variables = fmpz_mpoly_ctx.get(("g", n + 1), "lex").gens()
            shares, steps = variables[:above], variables[above:]
            distances = list(accumulate(steps))
            ahead, behind = [s * sum(distances[:-1]) for s in shares], [d * sum(shares) for d in distances]
            top, bottom = race(ahead, [(d, 1) for d in behind])

            generic = range(2, n + 3)
            knots = [int(y(*generic)) for y in ahead] + [-int(d(*generic)) for d in behind]
            if Fraction(int(top(*generic)), int(bottom(*generic))) != cdf(knots, 0):
                raise Undecided(f"the certificate's formula disagrees with the oracle at n = {n}")

            # Bernoulli samples are the corner at which only the shares and the first step are positive. Those
            # are never 0, so a positive value there and no negative coefficient make the sign strict.
            excess = level.denominator * top - level.numerator * bottom
            corner = [1] * (above + 1) + [0] * (n - above)
            require(excess(*corner) > 0, "the interval misses a Bernoulli sample's mean", n=n, ones=above)
            if any(coefficient < 0 for coefficient in excess.coeffs()):
                raise Undecided(f"a negative coefficient at n = {n}, with {above} above the mean")
            terms += len(excess)
    return {"summary": f"None of the {terms:,} coefficients is negative.", "coefficients": terms}
