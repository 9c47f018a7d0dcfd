import math
from fractions import Fraction as F
from itertools import product

import mpmath
import pytest

from proofs.oracle.admissible import boundary, k2_admissible, k_bar, tau
from proofs.oracle.betting import kl_inf_bracket, wealth
from proofs.oracle.laws import rejection_profile, two_point
from proofs.oracle.surds import bracket, sqrt, to_mpf
from proofs.two_inputs.mixture import collect, decompose, recombine


def test_surds_order_as_their_values_do():
    numbers = [p + q * sqrt(r) for p, q, r in product([-2, 0, F(3, 2)], [-1, F(1, 2), 2], [2, 3, 4, 8])]
    for u, v in product(numbers, repeat=2):
        gap = round(float(u) - float(v), 12)
        assert (u < v, u <= v, u == v, u >= v, u > v) == (gap < 0, gap <= 0, gap == 0, gap >= 0, gap > 0)
        assert u != v or hash(u) == hash(v)


def test_surds_against_floats_and_other_fields():
    assert -math.inf < sqrt(2) < math.sqrt(2) < math.inf
    assert not (sqrt(2) <= math.nan or sqrt(2) >= math.nan)
    assert sqrt(8) / sqrt(2) == 2
    with pytest.raises(ArithmeticError, match="different quadratic fields"):
        sqrt(2) + sqrt(3)


def test_known_values():
    assert k2_admissible(2, 0.5) == k_bar([1, 0.5, 1, 2]) == (sqrt(5) - 1) / 2
    assert tau(0, 7) == 7
    assert boundary(1, F(1, 20)) == 20
    assert [k_bar(x) for x in ([], [1, 1], [4, 1], [0.5, 2, 2])] == [1, 1, F(1, 4), F(7, 18)]
    profile = rejection_profile(k_bar, [two_point(0.5, 2)] * 2)
    assert profile == [(F(1, 4), F(1, 9)), ((sqrt(5) - 1) / 2, F(5, 9)), (1, 1)]


def test_conversion_survives_cancellation():
    value = k2_admissible(0.5, 1e300)
    low, high = bracket(value, 200)
    assert low < value < high <= low * (1 + F(1, 2**200))
    assert float(value) == pytest.approx(4e-300 / 3, rel=1e-15, abs=0)
    with mpmath.workdps(60):
        assert abs(to_mpf(value) * mpmath.mpf(1e300) * 3 / 4 - 1) < 1e-58


@pytest.mark.parametrize("m", [F(3), F(2) + F(1, 10**40), F(10) ** 300])
def test_kl_inf_encloses_the_closed_form_tightly(m):
    low, high = kl_inf_bracket([0, m], bits=100)
    assert low <= 4 * (m - 1) / m**2 <= high <= low * (1 + F(1, 2**100))


def test_kl_inf_at_the_ends_and_with_counts():
    assert kl_inf_bracket([]) == kl_inf_bracket([0, 2]) == (1, 1)
    assert kl_inf_bracket([F(3, 4), 4]) == (F(1, 3), F(1, 3))
    low, high = kl_inf_bracket([0, 2], [100, 300])
    assert low <= 1 / wealth([0] * 100 + [2] * 300, 0.5) <= high <= low * (1 + F(1, 2**80))


def test_a_mixture_adds_back_up_and_bad_laws_are_refused():
    law = [(0, F(1, 2)), (F(1, 2), F(1, 8)), (1, F(1, 8)), (3, F(1, 8)), (3, F(1, 8)), (9, 0)]
    assert recombine(decompose(law)) == collect(law)
    for bad in ([(2, 1)], [(0, F(1, 2))], [(-1, 1)]):
        with pytest.raises(ValueError, match=r"mean|law"):
            decompose(bad)
