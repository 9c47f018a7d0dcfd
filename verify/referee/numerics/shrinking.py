"""A failing input made short and round, for as long as it keeps failing in the same way."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from verify.referee.numerics.judging import Outcome
from verify.referee.numerics.keywords import stretched
from verify.referee.numerics.vectors import UNIT, Vector

MOST_TRIES = 1500
LONGEST_BY_VALUE = 40
"""A longer input is simplified only as a whole, and in blocks."""
DIGITS = (1, 2, 3, 4, 6, 9, 12)


class Enough(Exception):
    """Raised by the function that asks, when no more may be asked."""


def _keeping(vector: Vector, positions: Sequence[int]) -> Vector:
    counts = vector.counts and tuple(vector.counts[i] for i in positions)
    return replace(vector, values=tuple(vector.values[i] for i in positions), counts=counts)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def _shorter(vector: Vector) -> Iterator[Vector]:
    n = len(vector.values)
    block = n // 2
    while block:
        starts = range(0, n, block)
        for start in starts if n <= LONGEST_BY_VALUE else dict.fromkeys([starts[-1], starts[0]]):
            yield _keeping(vector, [*range(start), *range(start + block, n)])
        block //= 2


def _plainer_settings(vector: Vector) -> Iterator[Vector]:
    alpha = 1 - vector.confidence
    for level in (0.95, 0.9, *(float(1 - Fraction(f"{alpha:.{digits}g}")) for digits in DIGITS)):
        yield replace(vector, confidence=level)
    if vector.bounds:
        low, high = map(Fraction, vector.bounds)
        unit = [float((Fraction(value) - low) / (high - low)) for value in vector.values]
        ranges = [UNIT, (0.0, 2.0), (1.0, 2.0), (-1.0, 0.0), (-1.0, 1.0), (1.0, 3.0)]
        for bounds in ranges + [(_rounded(float(low), d), _rounded(float(high), d)) for d in DIGITS]:
            yield replace(vector, bounds=bounds, values=tuple(stretched(unit, bounds)))
    if counts := vector.counts:
        yield replace(vector, counts=(1,) * len(counts))
        for i, count in enumerate(counts[:LONGEST_BY_VALUE]):
            for less in (1, count // 1024, count // 2, 1 << count.bit_length() >> 1, count - 1):
                yield replace(vector, counts=(*counts[:i], int(float(less)), *counts[i + 1 :]))


def _rounder(vector: Vector) -> Iterator[Vector]:
    values = vector.values
    for digits in DIGITS:
        yield replace(vector, values=tuple(_rounded(value, digits) for value in values))
    for i, value in enumerate(values if len(values) <= LONGEST_BY_VALUE else ()):
        for simple in (0.5, 2.0, *(_rounded(value, digits) for digits in DIGITS)):
            yield replace(vector, values=tuple(simple if other == values[i] else other for other in values))


def _complexity(vector: Vector) -> tuple[int, ...]:
    settings = (
        len(repr(vector.bounds)) + (vector.range != UNIT),
        len(repr(vector.confidence)) * (vector.confidence != 0.95),
    )
    return (
        len(vector.values),
        *settings,
        sum(abs(c - 1) for c in vector.counts or ()),
        len(repr(vector.values)),
    )


def _is_legal(vector: Vector) -> bool:
    low, high = (0.0, 1.7e308) if vector.kind == "pvalue" else vector.range
    inside = low < high and all(low <= value <= high for value in vector.values)
    return inside and vector.n > 0 and 0 < vector.confidence < 1 and min(vector.counts or [0]) >= 0


def _has_ties(vector: Vector) -> bool:
    return len(set(vector.values)) < len(vector.values)


def _signature(outcome: Outcome) -> tuple[str | None, str | None]:
    return outcome.failure, outcome.fault.kind if outcome.fault else None


def shrink(failure: Outcome, ask: Callable[[Vector], Outcome | None], may_tie: bool) -> Outcome:
    """`may_tie` lets rounding make values equal, which is unfair to code that is excused from ties."""
    best, tried = failure, set[Vector]()
    may_tie = may_tie or _has_ties(failure.vector)

    def improves(steps: Callable[[Vector], Iterator[Vector]]) -> bool:
        nonlocal best
        for vector in steps(best.vector):
            if vector in tried or not _is_legal(vector) or _complexity(vector) >= _complexity(best.vector):
                continue
            if len(tried) >= MOST_TRIES:
                raise Enough
            tried.add(vector)
            outcome = ask(vector) if may_tie or not _has_ties(vector) else None
            if outcome and _signature(outcome) == _signature(failure):
                best = outcome
                return True
        return False

    with suppress(Enough):
        while any(map(improves, (_shorter, _plainer_settings, _rounder))):
            pass
    return replace(best, shrunk_from=len(failure.vector.values))
