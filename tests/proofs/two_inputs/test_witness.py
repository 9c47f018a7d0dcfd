from fractions import Fraction as F

import pytest

from proofs.oracle.laws import two_point
from proofs.two_inputs.witness import adjoined_probability, witness


def test_the_witness_is_the_papers_where_its_atom_is_rational():
    laws = witness(2, F(1, 2), F(5, 9))
    assert laws == (two_point(0, 2), two_point(F(1, 2), 3))
    assert adjoined_probability(laws, (2, F(1, 2)), F(5, 9)) == F(3, 5)


@pytest.mark.parametrize("point_and_level", [(0.5, 2, 0.62), (2, 2, 0.25), (0, 0, 1), (0, 2, -0.1)])
def test_no_witness_outside_the_range_of_levels(point_and_level):
    with pytest.raises(ValueError, match="no witness"):
        witness(*point_and_level)
