from fractions import Fraction as F
from math import comb

import pytest

from proofs.oracle import dirichlet, laws, rules


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        ([], 1),
        ([4], F(1, 4)),
        ([F(1, 2), 2], F(2, 3)),
        ([F(1, 2), 2, 2], F(7, 18)),
        ([F(1, 2), 2, 2, 2, 1], F(23, 108)),
        ([3, 0, 0, 0], 1 - F(2, 3) ** 4),
    ],
)
def test_known_values_of_k(x, expected):
    assert rules.gaffke_k(x) == expected


@pytest.mark.parametrize(("zeros", "ones"), [(1, 1), (3, 7), (7, 3)])
def test_two_valued_knots_give_the_beta_law(zeros, ones):
    t, n = F(2, 7), zeros + ones - 1
    tail = sum(comb(n, k) * t**k * (1 - t) ** (n - k) for k in range(ones, n + 1))
    density = n * comb(n - 1, ones - 1) * t ** (ones - 1) * (1 - t) ** (zeros - 1)
    assert dirichlet.cdf([0, 1], t, [zeros, ones]) == tail
    assert dirichlet.pdf([0, 1], t, [zeros, ones]) == density


def test_density_at_an_inner_knot_and_outside_the_range():
    assert [dirichlet.pdf([0, 1, 3], t) for t in (-1, 1, 4)] == [0, F(2, 3), 0]


def test_quantile_bracket():
    low, high = dirichlet.quantile_bracket([0, 1, 1], F(1, 9), bits=30)
    assert low < F(1, 3) <= high == low + F(1, 2**30)


def test_symmetric_means_and_the_rules_built_on_them():
    assert rules.symmetric_means([0, 2, 4]) == [1, 2, F(8, 3), 0]
    assert rules.sympol([0, 2, 4]) == F(3, 8)
    assert [rules.product_rule(x) for x in ([0, 9], [F(1, 2), 6])] == [1, F(1, 3)]


def test_rejection_profile():
    null = [laws.two_point(0, 2), laws.two_point(0, 2), laws.point_mass(1)]
    assert laws.rejection_profile(rules.gaffke_k, null) == [(F(1, 4), F(1, 4)), (F(3, 4), F(3, 4)), (1, 1)]
