from proofs.oracle.laws import mean
from properties.search import search
from properties.strategies import JUST_ABOVE_ONE, JUST_BELOW_ONE, evalues, product_nulls


def test_evalues_reach_every_edge():
    seen = []
    search(seen.append, evalues(1, 10), seed=0, examples=200)
    assert {0.0, 1.0, JUST_BELOW_ONE, JUST_ABOVE_ONE, 1e-300, 1e300} <= {value for x in seen for value in x}
    assert any(x.count(value) > 1 and value not in (0, 1) for x in seen for value in x)
    assert {len(x) for x in seen} == set(range(1, 11))


def test_product_nulls_are_nulls_of_every_size_and_kind():
    seen = []
    search(seen.append, product_nulls(1, 8), seed=0, examples=200)
    laws = {law for null in seen for law in null}
    assert {len(null) for null in seen} == set(range(1, 9))
    assert all(sum(mass for _, mass in law) == 1 and mean(law) <= 1 for law in laws)
    assert {(len(law), mean(law) == 1) for law in laws} == {(1, False), (1, True), (2, True)}
