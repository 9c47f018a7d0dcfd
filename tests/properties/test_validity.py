from fractions import Fraction

import pytest

import gaffke
from proofs.evidence import Refuted
from proofs.oracle.laws import rejection_profile
from proofs.oracle.randomized import Uniform
from proofs.oracle.rules import gaffke_k, product_rule
from properties.validity import exact_validity


def too_small_with_three_distinct_large_inputs(x):
    return gaffke_k(x) / (10 if len({value for value in x if value > 1}) == 3 and min(x) > 1 else 1)


def test_the_search_finds_a_fault_that_no_landmark_shows():
    with pytest.raises(Refuted) as caught:
        exact_validity(seed=0, examples=100, rule=too_small_with_three_distinct_large_inputs, max_n=4)
    found = caught.value.counterexample
    profile = dict(rejection_profile(too_small_with_three_distinct_large_inputs, found["laws"]))
    assert profile[found["alpha"]] == found["probability"] > found["alpha"]
    assert len(found["laws"]) == 3


def test_a_rule_of_zero_is_refuted():
    with pytest.raises(Refuted):
        exact_validity(seed=0, examples=5, rule=lambda x: Fraction(0))


def test_the_closest_approach_can_be_recomputed():
    evidence = exact_validity(seed=0, examples=40, rule=gaffke_k, max_n=3)
    closest = evidence["closest_approach"]
    profile = {float(alpha): float(p) for alpha, p in rejection_profile(gaffke_k, closest["laws"])}
    assert profile[closest["alpha"]] == closest["probability"] < closest["alpha"]
    assert evidence == exact_validity(seed=0, examples=40, rule=gaffke_k, max_n=3)


@pytest.mark.parametrize("fault", [1 - 1e-9, 1 + 1e-9, float("nan")])
def test_a_fault_in_the_library_is_noticed(monkeypatch, fault):
    true = gaffke.combine_evalues
    monkeypatch.setattr(gaffke, "combine_evalues", lambda *args, **kwargs: fault * true(*args, **kwargs))
    with pytest.raises(Refuted, match="library"):
        exact_validity(seed=0, examples=5, rule=gaffke_k, method="gaffke")


@pytest.mark.parametrize(
    "rule",
    [lambda x: Uniform(gaffke_k(x)), lambda x: Uniform(product_rule(x)) if max(x) > 1 else gaffke_k(x)],
    ids=["U times K everywhere", "U times the product rule wherever an input exceeds 1"],
)
def test_randomizing_beyond_the_orthant_is_refuted(rule):
    with pytest.raises(Refuted, match="too often"):
        exact_validity(seed=0, examples=50, rule=rule)
