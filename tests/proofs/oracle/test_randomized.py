from fractions import Fraction as F

from proofs.oracle.admissible import k2_admissible
from proofs.oracle.laws import states, two_point
from proofs.oracle.randomized import Uniform, face_randomized, product_orthant, rejection_chance, spending


def test_the_two_rules_on_each_kind_of_face():
    assert product_orthant([2, 3, 1]) == face_randomized([2, 3, 1]) == Uniform(F(1, 6))
    assert product_orthant([1, 1]) == face_randomized([1, 1]) == Uniform(F(1))
    assert (product_orthant([F(1, 2), 1]), face_randomized([F(1, 2), 1])) == (1, Uniform(F(2)))
    assert face_randomized([0, 1]) == 1
    assert product_orthant([F(1, 2), 2, 1]) == F(2, 3)
    assert face_randomized([F(1, 2), 2, 1]) == k2_admissible(F(1, 2), 2)


def test_spending_is_the_average_chance_of_rejection():
    laws = [two_point(F(1, 2), 3), two_point(F(1, 4), 2), two_point(0, 5)]
    values = [(product_orthant(x), p) for x, p in states(laws)]
    values = [(value, p / 2) for value, p in values] + [(Uniform(F(3, 2)), F(1, 2))]
    levels = list(spending(values))
    assert len(levels) == 7
    for alpha, mass, slope in levels:
        assert mass + slope * alpha == sum(p * rejection_chance(value, alpha) for value, p in values)
