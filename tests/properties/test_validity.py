from fractions import Fraction

import pytest

import gaffke
from proofs.evidence import Refuted
from proofs.oracle.laws import rejection_profile
from proofs.oracle.randomized import Uniform
from proofs.oracle.rules import gaffke_k, product_rule
from properties.validity import exact_validity


def refutation(rule, **options):
    """The laws that refute the rule, once their violation has been recomputed."""
    with pytest.raises(Refuted) as caught:
        exact_validity(rule=rule, **options)
    found = caught.value.counterexample
    profile = dict(rejection_profile(rule, found["laws"]))
    assert profile[found["alpha"]] == found["probability"] > found["alpha"]
    return found["laws"]


@pytest.mark.parametrize("size", range(2, 9))
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    "faulty",
    [lambda x: min(x) > 1 and len(set(x)) == len(x), lambda x: 0 < min(x) < 1 < max(x)],
    ids=["distinct large inputs", "mixed inputs off the axes"],
)
def test_a_fault_of_a_millionth_is_found_at_every_size(faulty, seed, size):
    def rule(x):
        return gaffke_k(x) * (1 - Fraction(len(x) == size and faulty(x), 10**6))

    assert len(refutation(rule, seed=seed, examples=1, max_n=size)) == size


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_a_fault_that_no_landmark_shows(seed):
    def rule(x):
        return gaffke_k(x) / (100 if max(x) > 10 else 1)

    exact_validity(seed=seed, examples=1, rule=rule, max_n=3)
    laws = refutation(rule, seed=seed, examples=100, max_n=3)
    assert max(atom for law in laws for atom, _ in law) > 10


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
