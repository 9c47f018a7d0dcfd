"""What the failures of a run have in common. Each hint states its evidence, and without any there is none."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from verify.referee.numerics.judging import CLASSES, Outcome, shown
from verify.referee.numerics.mistakes import name_the_mistake
from verify.referee.numerics.vectors import UNIT, Vector

FEWEST_FAILURES = 3
BY_CHANCE = 1e-4
"""The most probable that it may be for failures scattered at random to share a feature that is reported."""
LEAST_SHARE = 0.5
"""Of the inputs that have a feature, the share that must fail."""
ABSOLUTE_NOISE = 1e-10

Feature = Callable[[Vector], bool]


def _gaps(vector: Vector) -> list[float]:
    """Between neighbouring knots, the added ones included."""
    added = {"pvalue": [0.0], "lower": vector.range[:1], "upper": vector.range[1:]}.get(
        vector.kind, vector.range
    )
    return [b - a for a, b in pairwise(sorted([*vector.values, *added]))]


def _width(vector: Vector) -> float:
    return vector.range[1] - vector.range[0]


def _adds_to(extra: int, within: float) -> Feature:
    return lambda v: v.kind == "pvalue" and abs(sum(v.values) - v.n - extra) <= within


def _asks_for_the_centre(vector: Vector) -> bool:
    return vector.kind != "pvalue" and abs(vector.tail - 0.5) < 0.2


def _is_deep(vector: Vector) -> bool:
    return (vector.expected[0] if vector.kind == "pvalue" else vector.tail) < 1e-6


def _is_extreme(vector: Vector) -> bool:
    return vector.range == UNIT and any(not 1e-5 < value < 1e5 for value in vector.values if value)


FEATURES: dict[str, Feature] = {
    "e-values that add up to exactly n": _adds_to(0, 0),
    "e-values that add up to exactly n + 1": _adds_to(1, 0),
    "e-values that add up to nearly n, so that the sample mean is tested": _adds_to(0, 1e-3),
    "e-values that add up to nearly n + 1, so that the mean of the knots is tested": _adds_to(1, 1e-3),
    "e-values that add up to within 0.02 of n, so that the sample mean is tested": _adds_to(0, 0.02),
    "e-values that add up to within 0.02 of n + 1, so that the mean of the knots is tested": _adds_to(
        1, 0.02
    ),
    "e-values that add up to at most n": lambda v: v.kind == "pvalue" and sum(v.values) <= v.n,
    "a tail probability from 0.3 to 0.7, which puts an end near the mean": _asks_for_the_centre,
    "a constant sample": lambda v: len(set(v.values)) == 1,
    "a value of 0": lambda v: 0 in v.values,
    "a value at a bound": lambda v: v.kind != "pvalue" and not set(v.range).isdisjoint(v.values),
    "an e-value of exactly 1": lambda v: v.kind == "pvalue" and 1 in v.values,
    "tied values": lambda v: len(set(v.values)) < len(v.values),
    "tied knots": lambda v: 0 in _gaps(v),
    "knots that nearly tie": lambda v: any(0 < gap < 2e-4 * _width(v) for gap in _gaps(v)),
    "knots that tie or nearly tie": lambda v: min(_gaps(v)) < 2e-4 * _width(v),
    "a tail probability below 1e-6": _is_deep,
    "a value below 1e-5 or above 1e5": _is_extreme,
    "a value above 1e150, whose square overflows": lambda v: max(map(abs, v.values)) > 1e150,
    "bounds other than [0, 1]": lambda v: v.range != UNIT,
    "a lower bound other than 0": lambda v: v.range[0] != 0,
    "a negative lower bound": lambda v: v.range[0] < 0,
    "an upper bound of 0": lambda v: v.range[1] == 0,
    "bounds whose distance is not 1": lambda v: _width(v) != 1,
    "bounds less than 1e-5 apart": lambda v: _width(v) < 1e-5,
    "bounds more than 1e150 apart": lambda v: _width(v) > 1e150,
    "bounds whose distance overflows": lambda v: math.isinf(_width(v)),
    "a count of 0": lambda v: 0 in (v.counts or ()),
    "a count other than 1": lambda v: set(v.counts or [1]) != {1},
    "counts that add up to 2^31 or more": lambda v: v.n >= 2**31,
    "counts that add up to 2^32 or more": lambda v: v.n >= 2**32,
    "counts that add up to 2^53 or more": lambda v: v.n >= 2**53,
}


def _candidates(failing: Sequence[Vector], every: Sequence[Vector]) -> Iterator[tuple[str, int]]:
    """The features that all the failing inputs share, each with the number of inputs that have it."""
    least, most = min(v.n for v in failing), max(v.n for v in failing)
    shared = {
        name: [v for v in every if feature(v)]
        for name, feature in FEATURES.items()
        if all(map(feature, failing))
    }
    yield from ((name, len(having)) for name, having in shared.items())
    yield f"n of {least:,} or more", sum(v.n >= least for v in every)
    yield (
        f"n = {most}" if least == most else f"n from {least:,} to {most:,}",
        sum(least <= v.n <= most for v in every),
    )
    for name, having in shared.items():
        yield f"n of {least:,} or more, and {name}", sum(v.n >= least for v in having)


def _common_feature(failures: Sequence[Outcome], every: Sequence[Vector], label: str) -> str | None:
    count, best, fewest = len(failures), None, math.inf
    if count < FEWEST_FAILURES:
        return None
    for name, having in _candidates([outcome.vector for outcome in failures], every):
        # The plainer descriptions come first, and give way only to one that is clearly sharper.
        if having < 0.9 * fewest:
            best, fewest = name, having
    if count < LEAST_SHARE * fewest or (fewest / len(every)) ** count > BY_CHANCE:
        return None
    return (
        f"All {count} {label} have {best}. There are {fewest} such inputs, "
        f"and none of the other {len(every) - fewest} fails in this way."
    )


def _common_error(failures: Sequence[Outcome]) -> str | None:
    if len(failures) < FEWEST_FAILURES or not all(outcome.returned for outcome in failures):
        return None
    if len({o.returned for o in failures}) == 1 < len({tuple(o.vector.expected) for o in failures}):
        return f"All {len(failures)} failures returned {shown(failures[0].returned or ())}."
    largest = max(
        abs(value - true) / min(_width(outcome.vector), 1e308)
        for outcome in failures
        for value, true in zip(outcome.returned or (), outcome.vector.expected, strict=True)
    )
    if largest <= ABSOLUTE_NOISE and any(outcome.failure != "rounding" for outcome in failures):
        return (
            f"No error exceeds {largest:.1e} of the range, so the code is accurate in absolute terms but not "
            "in relative ones. If that is enough, say so with atol."
        )
    return None


def hints(outcomes: Sequence[Outcome]) -> tuple[str, ...]:
    """About the failures that are not accepted: all together if they fit one account, or else by class."""
    failures = [outcome for outcome in outcomes if outcome.failed and not outcome.accepted]
    every = [outcome.vector for outcome in outcomes if not outcome.accepted]
    if mistake := name_the_mistake(failures):
        return (mistake,)
    found = [_common_feature(failures, every, "failures")]
    if not found[0]:
        found = [
            _common_feature([o for o in failures if o.failure == name], every, f"failures of class {name}")
            for name in CLASSES
        ]
    return tuple(filter(None, [*found, _common_error(failures)]))
