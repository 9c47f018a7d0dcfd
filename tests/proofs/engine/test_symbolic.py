import pytest
import sympy as sp

from proofs.engine.symbolic import prove_equal, prove_sign
from proofs.evidence import Refuted, Undecided

a, b = sp.symbols("a b", real=True)
n, k = sp.symbols("n k", integer=True, positive=True)
MIXED = {a: (0, 1), b: (1, sp.oo)}


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((a**2 - b**2) / (a - b), a + b),
        (2 / (1 + sp.sqrt(5)), (sp.sqrt(5) - 1) / 2),
        (n * sp.binomial(n - 1, k - 1), k * sp.binomial(n, k)),
        (sp.diff((1 - a) ** n, a), -n * (1 - a) ** (n - 1)),
    ],
)
def test_an_identity_is_proved_and_a_nudge_refuted(left, right):
    assert "identically" in prove_equal(left, right)["summary"]
    with pytest.raises(Refuted) as refuted:
        prove_equal(left, right + sp.Rational(1, 10**30))
    assert refuted.value.counterexample["left"] != refuted.value.counterexample["right"]


def test_what_algebra_cannot_settle_is_undecided():
    with pytest.raises(Undecided):
        prove_equal(sp.sin(a) ** 2 + sp.cos(a) ** 2, 1)
    with pytest.raises(Undecided):
        prove_equal(sp.nan, sp.nan)
    with pytest.raises(Undecided):
        prove_sign((a - sp.Rational(1, 2)) ** 2 + sp.Rational(1, 100), ">", MIXED)


def test_floats_and_missing_ranges_are_refused():
    with pytest.raises(TypeError, match="float"):
        prove_equal(a / 2, 0.5 * a)
    with pytest.raises(ValueError, match="no range"):
        prove_sign(a * b, ">", {a: (0, 1)})


def test_signs_notice_closed_ends_and_poles():
    closed = {**MIXED, a: sp.Interval.Ropen(0, 1)}
    prove_sign(a * (1 - b) / (b - a), "<", MIXED)
    prove_sign(a * (1 - b) / (b - a), "<=", closed)
    prove_sign(b - a, ">", {a: (0, 1), b: (a, 1)})
    for expression, sign in [(a * (1 - b), "<"), (1 / a, ">"), ((a**2 + a) / a, ">")]:
        with pytest.raises(Refuted) as refuted:
            prove_sign(expression, sign, closed)
        assert refuted.value.counterexample["at"]["a"] == 0
    with pytest.raises(Refuted):
        prove_sign(1000 - b, ">", MIXED)
