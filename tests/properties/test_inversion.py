import pytest

import gaffke
from proofs.evidence import Refuted
from properties.inversion import clopper_pearson, interval_inverts_test


@pytest.mark.parametrize("check", [interval_inverts_test, clopper_pearson])
@pytest.mark.parametrize("end", [0, 1])
@pytest.mark.parametrize("fault", [1 - 1e-9, 1 + 1e-9, float("nan")])
def test_a_fault_in_either_endpoint_is_noticed(monkeypatch, check, end, fault):
    true = gaffke.mean_interval

    def faulty(*args, **options):
        ends = list(true(*args, **options))
        ends[end] *= fault
        return tuple(ends)

    monkeypatch.setattr(gaffke, "mean_interval", faulty)
    with pytest.raises(Refuted, match=r"disagree|does not cross|out of order"):
        check(seed=0, examples=5)
