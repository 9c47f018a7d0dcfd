from fractions import Fraction

import pytest
import sympy as sp

from proofs.engine.decide import find, prove
from proofs.evidence import Refuted, Undecided

x, y = sp.symbols("x y", real=True)
STEP = sp.Piecewise((1, x <= 1), (1 / x, True))


@pytest.mark.parametrize(
    ("conclusion", "needed"),
    [
        (x + 1 / x >= 2, [x > 0]),
        (1 / x < 0, [x < 0]),
        (1 / (1 - 1 / x) + 1 / (x - 1) ** 3 > 0, [x > 1]),
        (1 / (x - 1) - 1 / (x - 1) ** 2 < 0, [x < 2, sp.Ne(x, 1)]),
        (1 / x**2 > 0, [sp.Ne(x, 0)]),
        (sp.sqrt(x * y) <= (x + y) / 2, [x >= 0, y >= 0]),
        (sp.sqrt(x) + 1 > 0, [x >= 0]),
        (sp.Eq(STEP, sp.Min(1, 1 / x)), [x > 0]),
        (sp.Eq(sp.Max(x, y), sp.Abs(x)), [x >= 0, y <= 0]),
        (sp.Equivalent(x**2 > 2, x > sp.sqrt(2)), [x > -1]),
        (sp.Implies(x > y, x**2 > y**2), [y >= 0]),
        (sp.ITE(x > 0, 1 / x > 0, y > 0), [y > 0]),
    ],
)
def test_a_statement_needs_its_hypotheses(conclusion, needed):
    assert "no real counterexample" in prove(conclusion, needed)["summary"]
    with pytest.raises(Refuted):
        prove(conclusion, needed[:-1])


def test_a_guard_protects_a_division():
    prove(STEP > 0)
    prove(sp.Or(sp.Eq(x, 0), 1 / x**2 > 0))
    with pytest.raises(Refuted):
        prove(sp.Piecewise((x, x > 0)) > 0)


def test_assumptions_are_hypotheses():
    positive = sp.Symbol("p", positive=True)
    prove(positive**2 - positive + y > -1, [y >= positive - 1])
    with pytest.raises(Refuted):
        prove(sp.Eq(positive, x))


def test_no_pass_without_a_decision():
    with pytest.raises(Undecided, match="contradict"):
        prove(x > 5, [x > 1, x < 0])
    whole = sp.Symbol("n", integer=True)
    with pytest.raises(Undecided, match="over the reals"):
        prove(whole**2 >= whole)
    z = sp.symbols("z:7", positive=True)
    with pytest.raises(Undecided, match="gave up"):
        prove(sum(v**7 for v in z) >= 7 * sp.Mul(*z), timeout=0.05)
    with pytest.raises(TypeError, match="not algebraic"):
        prove(sp.exp(x) >= 1 + x)


def test_find_gives_a_point_or_refutes():
    assert find([sp.Eq(3 * x, 1)]) == {"x": Fraction(1, 3)}
    assert find([sp.Eq(x**2, 2), x > 0])["x"].startswith("1.41421356")
    with pytest.raises(Refuted):
        find([x**2 + y < 0, y > 0])
