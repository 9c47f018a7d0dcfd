from fractions import Fraction as F

import pytest

from proofs.evidence import Refuted
from proofs.mean_tests.certificate import coefficients_are_nonnegative
from proofs.mean_tests.covalid import valid_on_grids
from proofs.oracle.rules import gaffke_k, sympol


def test_a_spoilt_certificate_names_a_point_that_breaks_the_bound():
    with pytest.raises(Refuted) as refuted:
        coefficients_are_nonnegative(3, share=F(1, 2))
    found = refuted.value.counterexample
    assert found["k"] == 0
    assert gaffke_k(found["x"]) == found["value"] > found["bound"]


def test_a_dependent_counterexample_can_be_rechecked():
    with pytest.raises(Refuted) as refuted:
        valid_on_grids(sympol, [("0 1/2 3", 2)], conditional=False)
    law, alpha = refuted.value.counterexample["law"], refuted.value.counterexample["alpha"]
    assert sum(mass for _, mass in law) == 1
    assert all(sum(mass * point[i] for point, mass in law) <= 1 for i in range(2))
    assert sum(mass for point, mass in law if sympol(point) <= alpha) > alpha
