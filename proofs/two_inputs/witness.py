"""Theorem 3.7's least favourable null, for any rational point and level."""

from fractions import Fraction

from proofs.oracle.admissible import k2_admissible
from proofs.oracle.laws import Law, Point, point_mass, states, two_point
from proofs.oracle.rationals import Exact
from proofs.oracle.rules import gaffke_k
from proofs.oracle.surds import bracket, sqrt


def witness(x: Exact, y: Exact, q: Exact) -> tuple[Law, Law]:
    """Two rational laws of mean at most one under which {K_2 <= q} and (x, y) together have more than q."""
    point, level = (Fraction(x), Fraction(y)), Fraction(q)
    if not 0 <= level < k2_admissible(x, y):
        raise ValueError(f"no witness exists unless 0 <= q < K_2^ad({x}, {y}), and q = {q}")
    a, b = sorted(point)
    if level == 0 or not a < 1 < b:
        first, second = (point_mass(value) if value <= 1 else two_point(0, value) for value in point)
        return first, second
    # The paper's t_q is irrational. Its inequality is strict, so a rational just above t_q serves too.
    t_q, bits = 1 / (1 - sqrt(1 - level)), 4
    while True:
        low, high = two_point(a, bracket(t_q, bits)[1]), two_point(0, b)
        laws = (low, high) if x < y else (high, low)
        if adjoined_probability(laws, point, level) > level:
            return laws
        bits *= 2


def adjoined_probability(laws: tuple[Law, Law], point: Point | None, q: Fraction) -> Fraction:
    """The probability that K_2 <= q or that the inputs are `point`."""
    return sum((mass for state, mass in states(laws) if state == point or gaffke_k(state) <= q), Fraction(0))
