"""The coverage of the interval under finite laws, by enumeration in rationals."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from random import Random

from proofs.evidence import Evidence, require
from proofs.intervals.samples import ONE, ZERO, reflect
from proofs.oracle.dirichlet import cdf
from proofs.oracle.laws import Law, Point, point_mass, states

GRID = 16


def law_with_mean(mean: Fraction, rng: Random) -> Law:
    """A law on [0, 1] with one, two or three atoms. Atoms at 0 and 1 are common: they make coverage tight."""
    kind = rng.choice(("point", "pair", "pair", "pair", "triple"))
    if kind == "point" or mean in (0, 1):
        return point_mass(mean)
    low = mean * Fraction(rng.choice((0, rng.randrange(GRID))), GRID)
    high = 1 - (1 - mean) * Fraction(rng.choice((0, rng.randrange(GRID))), GRID)
    p = (mean - low) / (high - low)
    if kind == "pair":
        return ((low, 1 - p), (high, p))
    return ((low, (1 - p) * 3 / 4), (mean, Fraction(1, 4)), (high, p * 3 / 4))


def designs(seed: int, cases: int, largest_n: int, identical: bool) -> Iterator[tuple[Fraction, list[Law]]]:
    """A mean in (0, 1) with independent laws that share it. The first is one fair coin."""
    rng = Random(seed)
    yield Fraction(1, 2), [((ZERO, Fraction(1, 2)), (ONE, Fraction(1, 2)))]
    for _ in range(cases - 1):
        mean, n = Fraction(rng.randrange(1, 64), 64), rng.randint(1, largest_n)
        yield (
            mean,
            [law_with_mean(mean, rng)] * n if identical else [law_with_mean(mean, rng) for _ in range(n)],
        )


def tail_probabilities(x: Point, theta: Fraction, appended: Fraction = ZERO) -> tuple[Fraction, Fraction]:
    """P(S <= theta) and P(T >= theta). The extra knots are `appended` and 1 - `appended`."""
    return cdf([appended, *x], theta), cdf([appended, *reflect(x)], 1 - theta)


def exact_coverage(
    seed: int, cases: int, largest_n: int, identical: bool = False, appended: Fraction = ZERO
) -> Evidence:
    """Coverage is a step function of each tail level, so 0 and the attained levels stand for all."""
    pairs = tight = 0
    for mean, laws in designs(seed, cases, largest_n, identical):
        outcomes = [(*tail_probabilities(x, mean, appended), mass) for x, mass in states(laws)]
        missed = []
        for side in (0, 1):
            ordered = sorted(range(len(outcomes)), key=lambda i: outcomes[i][side])
            # The states that each level rejects. Of tied states the last, with the largest set, is kept.
            sets = {ZERO: frozenset[int]()}
            sets.update({outcomes[i][side]: frozenset(ordered[: k + 1]) for k, i in enumerate(ordered)})
            missed.append(
                [(level, found, sum(outcomes[i][2] for i in found)) for level, found in sets.items()]
            )
        for (alpha_l, below, left), (alpha_u, above, right) in product(*missed):
            if alpha_l + alpha_u >= 1:
                continue
            miss = left + right - sum(outcomes[i][2] for i in below & above)
            require(
                miss <= alpha_l + alpha_u,
                "the interval covers too rarely",
                laws=laws,
                tails=(alpha_l, alpha_u),
                coverage=1 - miss,
            )
            pairs += 1
            tight += 0 < miss == alpha_l + alpha_u
    return {
        "summary": (
            f"Coverage holds at all {pairs:,} pairs of attained tail levels, with equality at {tight}."
        ),
        "level_pairs": pairs,
    }


def mean_on_an_endpoint(mean: Fraction = Fraction(1, 40), level: Fraction = Fraction(1, 40)) -> Evidence:
    """One Bernoulli observation: the miss that the printed proof does not bound takes the whole level."""
    coin = ((ZERO, 1 - mean), (ONE, mean))
    lower = [(tail_probabilities(x, mean)[0], mass) for x, mass in states([coin])]
    beyond = sum(mass for p, mass in lower if p < level)
    on = sum(mass for p, mass in lower if p == level)
    require(on == level, "the mean is not that often on the endpoint", mean=mean, probability=on)
    return {
        "summary": (
            rf"For one Bernoulli({mean}) observation and $\alpha_L = {level}$, the event $L > \mu$ that the "
            rf"proof bounds has probability {beyond}, but the open interval also misses when $L = \mu$, "
            f"which has probability {on}."
        )
    }
