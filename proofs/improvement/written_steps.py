"""The steps of the proof for every n that no solver sees, held to exact instances."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod
from random import Random

from proofs.evidence import Evidence, require
from proofs.improvement.cone import capped, pinned_laws
from proofs.improvement.every_n import Corner, comparison_low, corner, high_chance, least_low
from proofs.oracle.laws import Law, states, two_point
from proofs.oracle.rules import gaffke_k


def scaling_lemma(seed: int, cases: int, power: Fraction = Fraction(1)) -> Evidence:
    """b^power K_n(b, Y) rises with b, and K_n(y) prod y <= 1."""
    rng = Random(seed)

    def coordinate() -> Fraction:
        return Fraction(rng.randint(1, 12), rng.randint(1, 12)) ** rng.choice((1, 1, 4))

    drawn = [[coordinate() for _ in range(rng.randint(2, 9))] for _ in range(cases - 1)]
    for first, second, *rest in [[Fraction(2), Fraction(3)], *drawn]:
        c, b = sorted((first, second))
        at_c, at_b = gaffke_k([c, *rest]), gaffke_k([b, *rest])
        require(
            (at_c / at_b) ** power.denominator <= (b / c) ** power.numerator,
            "K_n falls faster than the lemma allows",
            c=c,
            b=b,
            rest=rest,
        )
        require(at_b * b * prod(rest) <= 1, "K_n exceeds the reciprocal of the product", y=[b, *rest])
    return {"summary": f"Both bounds held in all {cases:,} instances."}


def steps_under_laws(seed: int, cases: int, largest_n: int, least_b_is_B: bool = False) -> Evidence:
    """Steps 1 to 3 and the conclusion, at every level at which H and K_n reject differently."""
    levels = wide = 0
    for found, laws in _corners_and_laws(Random(seed), cases, largest_n):
        least_b = found.B if least_b_is_B else found.a * found.B
        for more_than_one in _follow_the_proof(found, laws, least_b):
            levels += 1
            wide += more_than_one
    summary = (
        f"The steps held at {levels:,} levels; at {wide:,} of them $U$ held more than the all-high state."
    )
    return {"summary": summary, "levels": levels}


def _corners_and_laws(rng: Random, cases: int, largest_n: int) -> Iterator[tuple[Corner, Sequence[Law]]]:
    # Here a mixed state is rejected although b < B, which is why step 2 claims only b >= aB.
    yield (
        corner(2, Fraction(2)),
        [two_point(Fraction(4, 5), Fraction(19, 10)), two_point(Fraction(63, 64), 2)],
    )
    for _ in range(cases - 1):
        B = 1 + Fraction(rng.randint(1, 8), 4) ** rng.choice((1, 1, 4))
        a = least_low(B) + (1 - least_low(B)) * Fraction(rng.choice((0, rng.randrange(16))), 16)
        found = corner(rng.randint(2, largest_n), B, a)
        yield found, pinned_laws(found.x, found.cap, rng)


def _follow_the_proof(found: Corner, laws: Sequence[Law], least_b: Fraction) -> Iterator[bool]:
    """For each level from the cap up to K_n at the pinned state, whether U holds a state with a low input."""
    if len(laws[0]) == 1:
        return
    (low, _), (b, p) = laws[0]
    others = dict(states(laws[1:]))
    all_high = max(others)
    pi, z = others[all_high], comparison_low(found.B)
    k_z = gaffke_k([z, *found.x[1:]])
    c = b * found.value / k_z
    h = {(first, *Y): capped([first, *Y], found.x, found.cap) for first in (low, b) for Y in others}
    ceiling = gaffke_k([low, *all_high])
    for alpha in {found.cap, *h.values()}:
        if not found.cap <= alpha < ceiling:
            continue
        where = {"x": found.x, "laws": laws, "alpha": alpha}
        U = [Y for Y in others if h[b, *Y] <= alpha]
        w = sum(others[Y] for Y in U)
        spent = sum(mass for y, mass in states(laws) if h[y] <= alpha)
        require(all_high in U and spent == (1 - p) * pi + p * w, "step 1 misses a rejected state", **where)
        if len(U) > 1:
            require(b >= least_b, "step 2 fails: the high atom is smaller", **where)
            require(all(gaffke_k([c, *Y]) <= k_z for Y in U), "step 3 fails: a state is lost", **where)
            require(pi + high_chance(z, c) * (w - pi) <= k_z, "step 3 fails: k(z) is overspent", **where)
        require(spent <= found.cap, "the capped rule spends more than its cap", **where)
        yield len(U) > 1
