"""Lemma 3.2: a law of mean at most one, as a mixture of point masses and mean-one two-point laws."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

from proofs.oracle.laws import Law, mean, point_mass, two_point
from proofs.oracle.rationals import Exact

Mixture = Sequence[tuple[Fraction, Law]]
"""Pairs of a positive weight and a component."""


def collect(pairs: Iterable[tuple[Exact, Exact]]) -> Law:
    """The same measure, with each atom once, in increasing order, and no atom of mass 0."""
    total: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
    for atom, mass in pairs:
        total[Fraction(atom)] += Fraction(mass)
    return tuple(sorted((atom, mass) for atom, mass in total.items() if mass))


def decompose(law: Iterable[tuple[Exact, Exact]]) -> Mixture:
    """The mixture that the lemma's proof builds."""
    atoms = collect(law)
    if any(atom < 0 or mass < 0 for atom, mass in atoms) or sum(mass for _, mass in atoms) != 1:
        raise ValueError("a law needs nonnegative atoms, and nonnegative probabilities that add up to 1")
    if mean(atoms) > 1:
        raise ValueError(f"the mean must be at most 1, not {mean(atoms)}")
    below = [(a, mass) for a, mass in atoms if a < 1]
    above = [(b, mass) for b, mass in atoms if b > 1]
    deficit = sum((1 - a) * mass for a, mass in below)
    excess = sum((b - 1) * mass for b, mass in above)
    theta = Fraction(excess, deficit) if excess else Fraction(0)
    parts = [((b - a) * theta * p * q / excess, two_point(a, b)) for a, p in below for b, q in above]
    parts += [((1 - theta) * p, point_mass(a)) for a, p in below if theta < 1]
    return parts + [(mass, point_mass(1)) for atom, mass in atoms if atom == 1]


def recombine(mixture: Mixture) -> Law:
    """The law that a mixture adds up to."""
    return collect((atom, weight * mass) for weight, component in mixture for atom, mass in component)
