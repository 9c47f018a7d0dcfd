"""What a family of reference inputs is, and the samples that families are made from.

Ids are positions within a family and other projects rely on them: add at the end, and change nothing.
Only exactly rounded arithmetic is used, so that the inputs are the same doubles on every machine.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

ULP = 2.0**-52


class Case(NamedTuple):
    comment: str
    values: Sequence[float]
    confidence: float = 0.95
    bounds: tuple[float, float] | None = None
    counts: Sequence[int] | None = None


class Family(NamedTuple):
    name: str
    catches: str
    cases: Callable[[], Iterator[Case]]
    needs: tuple[str, ...] = ()
    """The keywords that an implementation must take to be asked."""


def spread(n: int, low: float, high: float, start: int = 0) -> list[float]:
    """n distinct decimals in no order that fill the range evenly, by steps of the golden ratio."""
    return [round(low + (high - low) * ((start + i + 1) * 61803 % 100003 / 100003), 6) for i in range(n)]


def skewed(n: int, start: int = 0) -> list[float]:
    return [round(u * u * u, 9) for u in spread(n, 0.05, 1, start)]
