"""Reference inputs for implementations that take `bounds=` or `counts=`.

Every count is also a double, so that a language with no other numbers reads it exactly, and every total fits
a signed 64-bit integer.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

from verify.referee.numerics.cases import Case, Family, spread

Range = tuple[float, float]

_SHAPES: tuple[tuple[str, Sequence[float], float], ...] = (
    ("Three inner points", [0.2, 0.5, 0.7], 0.95),
    ("Points at both bounds and between", [0, 1, 0.25, 1, 0.75, 0.75], 0.9),
    ("Points at the lower bound alone", [0] * 4, 0.95),
    ("Points at the upper bound alone", [1] * 4, 0.95),
    ("Thirty distinct points", spread(30, 0.02, 0.9), 0.99),
)


def stretched(unit: Iterable[float], bounds: Range) -> list[float]:
    """Points of [0, 1] carried to the bounds, with one rounding and no overflow."""
    low, high = map(Fraction, bounds)
    return [float(low + (high - low) * Fraction(u)) for u in unit]


def _on(ranges: Iterable[tuple[Range, str]]) -> Iterator[Case]:
    for (low, high), what in ranges:
        for shape, unit, level in _SHAPES:
            comment = f"{shape} in [{low!r}, {high!r}], {what}."
            yield Case(comment, stretched(unit, (low, high)), level, (low, high))


def _bounds() -> Iterator[Case]:
    yield from _on(
        [
            ((0, 100), "which is only stretched"),
            ((1, 2), "which is only shifted"),
            ((1, 5), "a rating scale, where the width is not the upper bound"),
            ((-1, 1), "around 0, where the lower added knot is not 0"),
            ((-1, 0), "where an upper bound of 0 may be taken for none"),
            ((-7, -2), "all negative, where absolute values reverse the order"),
            ((0.25, 0.75), "inside [0, 1], so that ignoring the bounds raises no error"),
            ((0.1, 0.3), "where the lower bound plus the width need not be the upper bound"),
            ((-250, 1e6), "as for amounts of money"),
        ]
    )


def _extreme_bounds() -> Iterator[Case]:
    yield from _on(
        [
            ((0, 1e-9), "narrower than a usual root tolerance"),
            ((-1e-18, 3e-18), "narrower than the spacing of doubles at 1"),
            ((0, 1e-300), "where squares underflow"),
            ((0, 1e18), "where adding 1 changes nothing"),
            ((-1e200, 1e160), "where squares overflow"),
            ((0, 1.5e308), "where sums overflow"),
            ((-1.5e308, 1.5e308), "whose width is not a double"),
            ((1e6, 1e6 + 1), "far from 0, where raw moments cancel"),
            ((-1e12 - 8, -1e12), "whose bounds are equal to eleven digits"),
        ]
    )


def _counts() -> Iterator[Case]:
    for comment, x, counts in (
        ("Counts of 1 change nothing.", [0.2, 0.5, 0.7], [1, 1, 1]),
        ("Unequal counts, which must follow their values through a sort.", [0.7, 0.2, 0.5], [1, 6, 3]),
        ("Equal counts, which are not weights to be normalized.", [0.2, 0.5, 0.7], [4, 4, 4]),
        ("One value, many times.", [0.3], [12]),
        ("A binary sample as two counts: Clopper-Pearson.", [0, 1], [17, 3]),
        ("A value that is listed twice, whose counts add.", [0.4, 0.9, 0.4], [2, 1, 5]),
        ("Counts at both bounds, which the added knots join.", [0, 0.5, 1], [3, 2, 4]),
        ("A zero count on an inner value.", [0.2, 0.5, 0.7], [2, 0, 3]),
        ("A zero count on the least value.", [0.1, 0.5, 0.7], [0, 2, 3]),
        ("A zero count on the greatest value.", [0.2, 0.5, 0.9], [2, 3, 0]),
        ("Zero counts at both bounds.", [0, 0.4, 1], [0, 5, 0]),
        ("No successes, as a zero count: the lower end is exactly 0.", [0, 1], [20, 0]),
        ("No failures, as a zero count: the upper end is exactly 1.", [0, 1], [0, 20]),
        ("A single observation among zero counts.", [0.1, 0.6, 0.8], [0, 1, 0]),
        (
            "A histogram with many empty bins.",
            [i / 40 for i in range(41)],
            [i % 3 * (i % 2) for i in range(41)],
        ),
        ("Counts past 2^7 and 2^8.", [0.1, 0.8], [130, 260]),
        ("Five ratings with hundreds of observations.", [0, 0.25, 0.5, 0.75, 1], [12, 30, 95, 240, 123]),
    ):
        yield Case(comment, x, 0.95, None, counts)


def _huge_counts() -> Iterator[Case]:
    for name, count in (
        ("2^16 + 1", 2**16 + 1),
        ("10^7", 10**7),
        ("2^31 - 1", 2**31 - 1),
        ("2^31 + 5", 2**31 + 5),
        ("2^32 + 7", 2**32 + 7),
        ("10^12", 10**12),
        ("2^53 - 1", 2**53 - 1),
        ("2^53 + 2", 2**53 + 2),
        ("2^61", 2**61),
    ):
        # Among so many observations only a rare value keeps the ends sensitive to the count.
        yield Case(f"Three ones among {name} zeros.", [0, 1], 0.95, None, [count, 3])
        yield Case(f"A few small errors among {name} zeros.", [0.5, 0, 0.125], 0.9, None, [2, count, 5])
        yield Case(f"Three zeros among {name} ones.", [0, 1], 0.95, None, [3, count])
        counts = [count // 2, count, count // 4]
        yield Case(f"Three inner values, one of them {name} times.", [0.2, 0.5, 0.9], 0.99, None, counts)
    for bits in (30, 52):
        counts = [2**bits, 2**bits, 2**bits - 1]
        yield Case(f"Only the total passes 2^{bits + 1}.", [0, 0.25, 1], 0.95, None, counts)


def _both() -> Iterator[Case]:
    for low, high in ((1, 5), (-10, 10), (-3, -1)):
        x = stretched([0, 0.25, 0.5, 0.75, 1], (low, high))
        for what, counts in (("Counts", [2, 1, 7, 20, 11]), ("Zero counts at the bounds", [0, 3, 0, 8, 0])):
            yield Case(f"{what} on a five-point scale from {low} to {high}.", x, 0.95, (low, high), counts)


FAMILIES = (
    Family("bounds", "a wrong shift or stretch; added knots left at 0 and 1", _bounds, ("bounds",)),
    Family("extreme-bounds", "absolute tolerances, overflow and cancellation", _extreme_bounds, ("bounds",)),
    Family("counts", "counts ignored, normalized or missorted; zero counts", _counts, ("counts",)),
    Family("huge-counts", "32-bit integers; counts expanded or capped", _huge_counts, ("counts",)),
    Family("bounds-and-counts", "one keyword lost when both are given", _both, ("bounds", "counts")),
)
