from fractions import Fraction as F

import pytest

from proofs.oracle.volume import induced_mean_cdf, simplex_cdf, volume

SQUARE = [((1, 0), 2), ((-1, 0), -1), ((0, 1), 3), ((0, -1), -1)]


@pytest.mark.parametrize(
    ("cuts", "area"),
    [
        ([], 2),
        ([((2, 0), 4)], 2),
        ([((1, 1), 3)], F(1, 2)),
        ([((1, 1), 2)], 0),
        ([((1, 0), 1)], 0),
        ([((1, 0), 0)], 0),
        ([((0, 0), -1)], 0),
    ],
    ids=["rectangle", "repeated side", "triangle", "point", "segment", "empty", "impossible"],
)
def test_volume(cuts, area):
    assert volume([*SQUARE, *cuts], 2) == area


def test_probabilities_as_volumes():
    assert simplex_cdf([F(0), F(1, 2), F(2)], F(1)) == F(2, 3)
    assert induced_mean_cdf([F(0), F(0), F(0)], F(1, 2)) == F(7, 8)
