"""The independent routes that the interval's checks rely on, at known values."""

from fractions import Fraction as F
from random import Random

import sympy as sp

from proofs.computation.splines import knots_and_points
from proofs.intervals.coverage import designs, law_with_mean
from proofs.intervals.expectations import summed, weight_exceeds
from proofs.intervals.samples import unit_samples
from proofs.oracle.laws import mean


def test_sums_and_tails_with_a_symbolic_size():
    a, n, total = sp.symbols("a n total")
    assert summed(3 * a - 2, (a,), {1: n, a: total}) == 3 * total - 2 * n
    assert weight_exceeds(sp.Rational(1, 3), n) == sp.Rational(2, 3) ** n


def test_laws_share_their_mean():
    rng = Random(0)
    pairs = [(mu, law) for mu, laws in designs(0, 50, 4, identical=False) for law in laws]
    for mu, law in [*pairs, *((F(end), law_with_mean(F(end), rng)) for end in (0, 1))]:
        assert mean(law) == mu
        assert sum(mass for _, mass in law) == 1
        assert all(0 <= atom <= 1 and mass > 0 for atom, mass in law)


def test_inputs_survive_conversion_to_doubles():
    assert all(float(value) == value for x in unit_samples(0, 100, 10) for value in x)
    for knots, t in knots_and_points(0, 100, 10):
        assert min(knots) < t < max(knots)
        assert t not in knots
        assert float(t) == t
