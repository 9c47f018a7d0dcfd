from fractions import Fraction as F

from proofs.computation.splines import b_spline, truncated_powers


def test_cardinal_splines():
    assert b_spline([F(k) for k in range(5)], F(2)) == F(2, 3)
    assert b_spline([F(0), F(0), F(1), F(1)], F(1, 2)) == F(3, 2)
    assert truncated_powers([F(0), F(1), F(2)], F(3, 2), 2) == F(7, 8)
