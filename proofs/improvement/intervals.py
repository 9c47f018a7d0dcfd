"""The interval that inverts the capped rule: where it is shorter than Gaffke's, and how often it covers."""

from collections.abc import Sequence
from fractions import Fraction
from random import Random

from proofs.evidence import Evidence, require
from proofs.improvement.cone import pinned_laws
from proofs.improvement.every_n import Corner, corner
from proofs.intervals.samples import reflect, spell
from proofs.oracle.dirichlet import cdf, quantile_bracket
from proofs.oracle.laws import Point, states, two_point


def cone_end(sample: Sequence[Fraction], x: Sequence[Fraction]) -> Fraction:
    """The greatest mean that puts the sample, divided by it, in the cone above a positive x."""
    return min(s / v for s, v in zip(sorted(sample), sorted(x), strict=True))


def corner_at_level(n: int, level: Fraction) -> Corner:
    """A corner with cap <= level < K_n, so that the capped rule rejects there and K_n does not."""
    if not 0 < level < 1:
        raise ValueError(f"the level must lie strictly between 0 and 1, not at {level}")
    low, high = Fraction(1), Fraction(2 * int(1 / level) + 2)
    while True:
        found = corner(n, (low + high) / 2)
        if found.cap <= level < found.value:
            return found
        low, high = (found.B, high) if found.cap > level else (low, found.B)


def sample_is_shortened(sample: Point, x: Point, level: Fraction) -> Evidence:
    """The new lower end lies above Gaffke's, which is the `level`-quantile of S."""
    end = cone_end(sample, x)
    require(cdf([0, *sample], end) > level, "Gaffke's lower end is no lower", sample=sample, new_end=end)
    old = quantile_bracket([0, *sample], level, bits=40)
    return {
        "summary": f"For the sample {spell(sample)} the lower end rises from {float(old[0]):.4g} to "
        f"{end} = {float(end):.4g}.",
        "gaffke_end_between": old,
        "new_end": end,
    }


def some_sample_is_shortened(
    sizes: Sequence[int], level: Fraction, stretch: Fraction = Fraction(1)
) -> Evidence:
    """For each n, the sample x / x_n of a corner at this level, with its cone moved up by `stretch`."""
    ends = {}
    for n in sizes:
        x = corner_at_level(n, level).x
        shown = sample_is_shortened(tuple(v / x[-1] for v in x), tuple(v * stretch for v in x), level)
        ends[n] = float(shown["new_end"])
    summary = (
        f"At the tail level {level}, a sample with a higher lower end was found for all {len(ends)} sizes."
    )
    return {"summary": summary, "new_lower_ends": ends}


def _is_below(mean: Fraction, sample: Point, x: Point, level: Fraction) -> bool:
    """Whether the mean is at or below the new lower end, and so outside the open interval."""
    return mean <= cone_end(sample, x) or cdf([0, *sample], mean) <= level


def exact_coverage(seed: int, cases: int, x: Point, level: Fraction) -> Evidence:
    """Each end misses with probability at most `level`, under laws that put an atom in the cone."""
    rng = Random(seed)
    # Nearly the worst laws for x = (1/2, 1/2, B): one high atom rejects alone.
    nearly_worst = [*(two_point(v, Fraction(7, 4) * x[-1]) for v in x[:-1]), two_point(0, x[-1])]
    most = Fraction(0)
    for laws in [nearly_worst, *(pinned_laws(x, level, rng) for _ in range(cases - 1))]:
        mean = 1 / max(atom for law in laws for atom, _ in law)
        samples = [(tuple(mean * v for v in y), mass) for y, mass in states(laws)]
        below = sum(mass for s, mass in samples if _is_below(mean, s, x, level))
        above = sum(mass for s, mass in samples if _is_below(1 - mean, reflect(s), x, level))
        require(
            max(below, above) <= level, "an end misses too often", laws=laws, mean=mean, miss=below + above
        )
        most = max(most, Fraction(below))
    return {"summary": f"The lower end missed the mean with probability {float(most):.4g} at most."}
