"""What the search for the floor finds: K_2^ad at n = 2, and at n = 3 a map and a formula."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random
from typing import Any

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from proofs.improvement.cone import least_cap
from proofs.improvement.every_n import high_chance
from proofs.intervals.samples import spell
from proofs.oracle.admissible import k2_admissible
from proofs.oracle.laws import Point, two_point
from proofs.oracle.rules import gaffke_k
from verify.checks.improvement.caps import Cap, certified
from verify.exhibits import Figure, Heatmap
from verify.improve.floor import Floor, best_floor, rough_floors, search_floors

SLICES = (0.0, 0.5, 1.0, 2.0)
TOLERANCE = 1e-6
_ROUNDING = 1e-9


@cache
def _floor(x: Point, seed: int) -> Floor:
    return best_floor(search_floors(x, seed))


def _above_one(rng: Random) -> Fraction:
    """From 1.03 to 65, evenly in the logarithm of the excess."""
    return 1 + Fraction(round(100 * 2 ** rng.uniform(-5, 6)), 100)


def rediscovers(
    seed: int, points: int, rule: Callable[[Point], Any] = lambda x: k2_admissible(*x)
) -> Evidence:
    """The floor at n = 2, found from K_2 alone, is `rule`."""
    rng = Random(seed)
    drawn = [(Fraction(rng.randrange(100), 100), _above_one(rng)) for _ in range(points - 1)]
    worst = 0.0
    for x in [(Fraction(1, 2), Fraction(2)), *drawn]:
        floor, claimed = _floor(x, seed).cap, rule(x)
        error = float(1 - floor / claimed)
        require(
            floor <= claimed and error <= TOLERANCE,
            "the floor differs",
            x=x,
            floor=floor,
            rule=float(claimed),
        )
        worst = max(worst, error)
    return {"summary": f"The largest relative difference was {worst:.2g}.", "worst_error": worst}


def conjectured_floor(x: Point) -> Floor:
    """At a < 1 < B <= C, what laws on {a, b}, {0, B} and {0, C} spend when (b, 0, B) is just rejected."""
    a, B, C = x

    def spent(b: Fraction) -> Fraction:
        return (1 + high_chance(a, b) * (B + C - 2)) / (B * C)

    low, high = Fraction(1), 3 * C
    while high - low > Fraction(1, 2**40):
        b = (low + high) / 2
        low, high = (low, b) if (3 - 1 / b - 1 / B) / (b * B) < spent(b) else (b, high)
    return Floor(spent(high), (two_point(a, high), two_point(0, B), two_point(0, C)))


def formula_fits(seed: int, points: int, least_a: Fraction = Fraction(1, 2)) -> Evidence:
    """The formula's laws refute every lower cap, and the search finds no laws that refute more."""
    rng = Random(seed)
    drawn = [
        (
            least_a + (1 - least_a) * Fraction(rng.randrange(50), 50),
            *sorted((_above_one(rng), _above_one(rng))),
        )
        for _ in range(points - 1)
    ]
    worst = 0.0
    for x in [(least_a, Fraction(3), Fraction(5)), *drawn]:
        formula, laws = conjectured_floor(x)
        require(least_cap(x, laws) == formula, "the formula is not what its laws spend", x=x)
        found = _floor(x, seed)
        require(found.cap <= formula * (1 + TOLERANCE), "other laws are worse", x=x, laws=found.laws)
        worst = max(worst, abs(float(found.cap / formula - 1)))
    return {"summary": f"The search came within {worst:.2g} of the formula, relatively, and did not beat it."}


def floor_is_confined(cap: Cap, share: Fraction = Fraction(1)) -> Evidence:
    """The floor lies between what the formula's laws spend and a certified cap."""
    low = least_cap(cap.x, conjectured_floor(cap.x).laws)
    certified([cap], share)
    return {"summary": f"At {spell(cap.x)} the floor lies between {float(low):.6f}... and {float(cap.t)}."}


def _is_mixed(x: tuple[float, ...]) -> bool:
    return min(x) < 1 < max(x)


@cache
def _shares(seed: int, axis: tuple[float, ...], generations: int) -> dict[tuple[float, ...], float]:
    """floor / K_3 at each point of the slices, sorted."""
    points = sorted({tuple(sorted(x)) for x in product(SLICES, axis, axis)})
    mixed = np.array([x for x in points if _is_mixed(x)])
    floors = rough_floors(mixed, seed, 12, generations) / gaffke.combine_evalues(mixed, axis=1)
    shares = dict(zip(map(tuple, mixed.tolist()), floors.tolist(), strict=True))
    for x in points:
        if not _is_mixed(x):
            exact = tuple(map(Fraction, x))
            shares[x] = float(_floor(exact, seed).cap / gaffke_k(exact))
    return shares


def room_map(seed: int, steps: int, generations: int, room_at_zero: bool = False) -> Evidence:
    """Where the search leaves room, on grids with `steps` points to each doubling."""
    axis = tuple(2 ** (k / steps) for k in range(-3 * steps, 4 * steps + 1))
    shares = _shares(seed, axis, generations)
    for x, share in shares.items():
        require(share <= 1 + _ROUNDING, "a law refutes K_3 itself", x=x, share=share)
        if not _is_mixed(x):
            require(share == 1, "the search leaves room on one side of 1", x=x, share=share)
        elif x[0] > 0 or room_at_zero:
            require(share < 1 - _ROUNDING, "the search leaves no room", x=x)
    panels = [
        Heatmap(
            f"x1 = {first:g}",
            "x2",
            "x3",
            "floor / K_3",
            axis,
            axis,
            [[round(shares[tuple(sorted((first, u, v)))], 5) for u in axis] for v in axis],
            "log",
            "log",
        )
        for first in SLICES
    ]
    caption = (
        "The floor as a share of $K_3$, from a short search that can only err downward. At 1 (yellow) "
        "$K_3$ has no room; the darker the cell, the more room the search left."
    )
    lowest = min(shares, key=shares.__getitem__)
    where = ", ".join(f"{v:.3g}" for v in lowest)
    return {
        "summary": f"The lowest share was {shares[lowest]:.3f}, at ({where}).",
        "figures": [Figure(caption, panels)],
        "points": len(shares),
    }
