"""Seeded points and laws. Every atom is a double, so the library and the oracle see the same number."""

from fractions import Fraction
from math import nextafter
from random import Random

from proofs.oracle.laws import Law, mean
from proofs.two_inputs.mixture import collect

BELOW = (0.0, 5e-324, 1e-300, 1e-17, 1e-8, 0.5, 1 - 1e-8, nextafter(1, 0))
ABOVE = (nextafter(1, 2), 1 + 1e-8, 2.0, 1e8, 1e17, 1e160, 1e300)
EDGES = (*BELOW, 1.0, *ABOVE)

Vector = tuple[float, ...]

_LANDMARKS: list[Vector] = [
    (),
    (0.0,),
    (1.0, 1.0),
    (0.5, 0.75),
    (2.0, 3.0),
    (0.5, 2.0),
    (0.75, 4.0),
    (0.0, 2.0),
    (0.0, 3.0, 3.0, 1.0),
    (ABOVE[0], BELOW[-1]),
    (1e300, 1e-300, 1e300),
]


def evalue(generator: Random, extreme: bool = True) -> float:
    """An edge, a multiple of 1/4 (for ties, zeros and ones) or an ordinary double."""
    kind = generator.random()
    if extreme and kind < 0.2:
        return generator.choice(EDGES)
    return generator.randrange(13) / 4 if kind < 0.6 else generator.lognormvariate(0, 1)


def vectors(seed: int, count: int, max_n: int) -> list[Vector]:
    """Fixed points of every kind, then `count` drawn ones, of which every third may reach the edges."""
    generator = Random(seed)
    drawn = [
        tuple(evalue(generator, extreme=i % 3 == 0) for _ in range(generator.randint(1, max_n)))
        for i in range(count)
    ]
    return list(dict.fromkeys([*(x for x in _LANDMARKS if len(x) <= max_n), *drawn]))


def finite_null(generator: Random, most_atoms: int, tight: bool) -> Law:
    """A law of mean at most one; of mean exactly one if `tight`."""
    atoms = [evalue(generator, extreme=False) for _ in range(generator.randint(1, most_atoms - 1))]
    weights = [generator.randint(1, 9) for _ in atoms]
    law = collect((atom, Fraction(w, sum(weights))) for atom, w in zip(atoms, weights, strict=True))
    if mean(law) == 1 or (mean(law) < 1 and not tight):
        return law
    # One more atom, on the far side of 1, brings the mean there.
    far = Fraction(generator.randrange(4) if mean(law) > 1 else generator.randrange(5, 40), 4)
    share = (1 - mean(law)) / (far - mean(law))
    return collect([(far, share), *((atom, (1 - share) * mass) for atom, mass in law)])
