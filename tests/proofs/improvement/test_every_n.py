from fractions import Fraction

import pytest

from proofs.improvement.every_n import corner
from proofs.improvement.intervals import cone_end, corner_at_level
from proofs.oracle.admissible import k2_admissible
from proofs.oracle.rules import gaffke_k

HIGHS = [Fraction(101, 100), Fraction(2), Fraction(1000)]


@pytest.mark.parametrize("B", HIGHS)
@pytest.mark.parametrize("n", [2, 3, 7, 40])
def test_the_cap_is_below_k_by_less_than_one_part_in_two_to_the_n(n, B):
    for found in (corner(n, B), corner(n, B, Fraction(999, 1000))):
        assert found.value == gaffke_k(found.x)
        assert 0 < 1 - found.cap / found.value < Fraction(1, 2**n)


@pytest.mark.parametrize("B", HIGHS)
def test_at_two_inputs_the_cap_is_above_the_admissible_rule(B):
    found = corner(2, B)
    assert found.cap > k2_admissible(*found.x)


@pytest.mark.parametrize(("n", "B", "a"), [(1, 2, None), (3, 1, None), (3, 2, Fraction(79, 100)), (3, 2, 1)])
def test_a_point_outside_the_theorem_is_refused(n, B, a):
    with pytest.raises(ValueError, match="the theorem needs"):
        corner(n, Fraction(B), a)


@pytest.mark.parametrize("level", [Fraction(1, 10**9), Fraction(1, 40), Fraction(999, 1000)])
@pytest.mark.parametrize("n", [2, 12])
def test_every_level_has_its_corner(n, level):
    found = corner_at_level(n, level)
    assert found.cap <= level < gaffke_k(found.x)


def test_the_new_end_pairs_the_sorted_sample_with_the_sorted_corner():
    x = [Fraction(1, 2), Fraction(1, 2), Fraction(70)]
    assert cone_end([1, Fraction(1, 2), Fraction(1, 1000)], x) == Fraction(1, 500)
    assert cone_end([1, Fraction(1, 2), Fraction(1, 10)], x) == Fraction(1, 70)
