import pytest

import gaffke
from proofs.evidence import Refuted
from properties import pointwise

PROPERTIES = [
    pointwise.domination,
    pointwise.monotonicity,
    pointwise.symmetry,
    pointwise.neutral_coordinates,
    pointwise.orthant_formulas,
]


@pytest.mark.parametrize("check", PROPERTIES)
@pytest.mark.parametrize("on_log_scale", [False, True])
@pytest.mark.parametrize("fault", [-1e-9, 1e-9, float("nan")])
def test_a_fault_on_either_scale_is_noticed(monkeypatch, check, on_log_scale, fault):
    true = gaffke.combine_evalues

    def faulty(e, *, log=False, **options):
        value = true(e, log=log, **options)
        return value if log != on_log_scale else value + fault if log else value * (1 + fault)

    monkeypatch.setattr(gaffke, "combine_evalues", faulty)
    with pytest.raises(Refuted, match="library"):
        check(seed=0, examples=5)
