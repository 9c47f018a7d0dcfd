"""Each way to talk a prover into a falsehood, beside the statement written properly."""

import subprocess
import sys

import pytest
import sympy as sp
from sympy import Abs, And, Eq, Implies, Interval, Max, Ne, Or, binomial, gamma, oo, sqrt

from proofs.criteria.theory import Theory
from proofs.engine.decide import find, prove
from proofs.engine.derivation import Derivation
from proofs.engine.statements import Misstated
from proofs.engine.symbolic import prove_equal, prove_sign
from proofs.evidence import Refuted, Undecided

y, z = sp.symbols("y z", real=True)
p, namesake = sp.symbols("p z", positive=True)
n = sp.Symbol("n", integer=True, positive=True)
j, k = sp.symbols("j k", integer=True)
w = sp.Symbol("w", complex=True)
ZERO = (z + 1) ** 2 - z**2 - 2 * z - 1


def named_beforehand():
    claim = z / z + z**2 + z > 0
    prove(claim)


def two_rules_of_one_name():
    theory = Theory()
    theory.prove(theory.below(theory.rule("F"), theory.rule("F")), [], "any rule is below any other")


REFUSED = [
    (lambda: prove(z != 2, [z > 1]), r"Ne\(a, b\)"),
    (lambda: prove(z > 0, [z != 2, z > 1]), r"Ne\(a, b\)"),
    (lambda: prove(And(z != 2, z > 0), [z > 1]), r"Ne\(a, b\)"),
    (lambda: prove(Or(z > 0, Implies(z == -1, z > 5)) & (z < 1), [z < 0]), r"Ne\(a, b\)"),
    (lambda: Derivation().decide("", (z > 0) & (z != 2), [z > 1]), r"Ne\(a, b\)"),
    (lambda: find([z > 1, z < 3, z != 2]), r"Ne\(a, b\)"),
    (lambda: prove_equal(z == 1, False), r"Ne\(a, b\)"),
    (lambda: prove(And(z > 5, z < 6) and z > 0, [z > 1]), "write And, Or and Not"),
    (lambda: prove(Eq(sqrt(z) ** 2, z)), "evaluate=False"),
    (lambda: prove(And(Eq(sqrt(z) ** 2, z), z < 1), [z < 0]), "evaluate=False"),
    (lambda: prove(Or(1 / z > 0, 1 / z <= 0) & (z < 1), [z <= 0]), "evaluate=False"),
    (lambda: prove(p + z > 0, [p > 0, z > 0]), "folded a hypothesis"),
    (lambda: prove(sqrt(z) ** 2 < 1, [z < 0]), "imply z >= 0"),
    (lambda: prove(z / z + z > 0, [z >= 0]), "imply z != 0"),
    (lambda: prove(1 / (1 / z) < 1, [z <= 0]), "imply z != 0"),
    (lambda: prove(z + 1 / (1 / (y - y)) > 0, [z > 0]), "divides by 0"),
    (lambda: prove(sp.exp(sp.log(z)) < 1, [z < 0]), "imply z >= 0"),
    (lambda: prove(sp.cbrt(z) ** 3 < 1, [z < 0]), "imply z >= 0"),
    (named_beforehand, "imply z != 0"),
    (lambda: prove_sign(z / z, ">", {z: Interval(0, 1)}), "evaluate=False"),
    (lambda: prove_sign(z**2 / z + 1, ">", {z: Interval(0, 1)}), "imply z != 0"),
    (lambda: prove_sign(sqrt(z) ** 2, "<", {z: (-1, 0)}), "imply z >= 0"),
    (lambda: prove(sp.log(z) + y > sp.log(z), [y > 0]), "not algebraic"),
    (lambda: prove(namesake * z > 0, [z > 0]), "a name of its own"),
    (lambda: prove_equal(z + namesake, namesake + z), "a name of its own"),
    (lambda: prove_sign(z - namesake, ">=", {z: (0, 1), namesake: (0, 1)}), "a name of its own"),
    (lambda: prove_equal(sp.Derivative(z**2, namesake), 0), "a name of its own"),
    (lambda: prove_equal(sp.Subs(Abs(p), p, -1), -1), "declare it only real"),
    (lambda: prove_equal(sp.Derivative(z * Abs(z), z), 2 * Abs(z)), "one smooth case"),
    (lambda: prove_sign(sp.Derivative(sp.log(z), z), "<", {z: (-1, 0)}), "not a real rational"),
    (two_rules_of_one_name, "a name of its own"),
    (lambda: Theory().prove(True, [], "nothing"), "write a formula"),
    (lambda: prove(Ne(w**2, -1)), "declare it real"),
    (lambda: prove_sign(w**2, ">", {w: (0, 1)}), "declare it real"),
    (lambda: prove(sp.Symbol("e", extended_real=True) ** 2 > z, [z < 0]), "real=True"),
    (lambda: prove(sp.Lt(z, oo, evaluate=False)), "finite terms"),
    (lambda: prove_equal(z + oo, z + oo), "finite terms"),
    (lambda: prove_sign(z * oo, ">", {z: (0, 1)}), "finite terms"),
    (lambda: prove_equal(1 / ZERO + z, 1 / ZERO + z), "always 0"),
    (lambda: prove_equal(sp.Subs(1 / (1 + 1 / z), z, 0), 0), "cancel the pole"),
    (lambda: prove_sign(z, ">", {z: (1, 0)}), "low below high"),
    (lambda: prove_sign(z, ">", {z: (1, 1)}), "low below high"),
    (lambda: prove_sign(z, ">", {z: Interval(1, 0)}), "low below high"),
    (lambda: prove_sign(z, ">", {z: (0, -oo)}), "finite terms"),
    (lambda: prove_sign(z, ">", {y: (0, 2), z: (y, 1)}), "split the domain"),
    (lambda: prove_sign(z, ">", {y: Interval(0, 1), z: (1 / y, oo)}), "real ends"),
    (lambda: prove_sign(z, ">", {z: (p, oo)}), "earlier in the domain"),
    (lambda: prove_sign(z - y, ">", {z: (y, oo), y: (0, 1)}), "earlier in the domain"),
    (lambda: prove_sign(Abs(p), "<", {p: (-1, 0)}), "declared positive"),
    (lambda: prove_equal(sqrt(p**2), p, domain={p: (-1, 1)}), "declared positive"),
    (lambda: prove_sign(k, ">", {k: (0, 1)}), "widen the ranges"),
    (lambda: prove_sign(z, "==", {z: (0, 1)}), "write one of"),
    (lambda: prove(z > 0, z > 1), r"write \[x > 0\]"),
]


@pytest.mark.parametrize(("attempt", "advice"), REFUSED)
def test_a_refusal_says_how_to_write_the_statement(attempt, advice):
    with pytest.raises(Misstated, match=advice):
        attempt()


ROOT, FRESH = (sp.Symbol(name, real=True) for name in ("root 0", "_z"))
REFUTED = [
    (lambda: prove_equal(2 * y ** (n / 2), 2 * sqrt(y**n)), "need a positive base"),
    (lambda: prove_equal(2 * (y**2) ** (n / 2), 2 * y**n), "differ"),
    (lambda: prove_equal((Abs(z) - z) ** (k + 1) * (Abs(z) + z), 0), "differ"),
    (lambda: prove_equal(binomial(j, k), binomial(j, j - k)), "only if j"),
    (lambda: prove_equal(binomial(k + 1, k), k + 1), "only if k"),
    (lambda: prove_equal(sp.Sum(z**k, (k, 1, n)), z * sp.Sum(z ** (k - 1), (k, 0, n))), "differ"),
    (lambda: prove(Abs(z) / z > 0, [z >= 0]), "undefined"),
    (lambda: prove(Max(z, 0) / y + z < 1, [z < 0]), "undefined"),
    (lambda: prove(Eq(sp.Pow(sqrt(z), 2, evaluate=False), z, evaluate=False)), "undefined"),
    (lambda: prove(Eq(ROOT, sqrt(z)), [z > 0]), "false"),
    (lambda: prove_sign(z - FRESH, ">=", {z: (0, 1), FRESH: (0, 1)}), "is not"),
    (lambda: prove_sign(sqrt(z) * sqrt(z**3), "<", {z: (-1, 0)}), "is not"),
    (lambda: find([Eq(z / z + z, 1)]), "no real point"),
]


@pytest.mark.parametrize(("attempt", "reason"), REFUTED)
def test_a_falsehood_is_refuted(attempt, reason):
    with pytest.raises(Refuted, match=reason):
        attempt()


def test_a_point_must_have_all_that_was_declared():
    even = sp.Symbol("m", even=True)
    with pytest.raises(Undecided, match="declare the symbol real"):
        prove(even > 0, [Eq(even**2 + even, 2), even > -1])


PROVED = [
    lambda: prove(Ne(z, 2), [z > 2]),
    lambda: prove(Eq(sp.Pow(sqrt(z), 2, evaluate=False), z, evaluate=False), [z >= 0]),
    lambda: prove(z / z + z > 0, [z > 0]),
    lambda: prove(sp.Symbol("x") ** 2 >= 0),
    lambda: prove(sp.Ge(z**2, 0, evaluate=False)),
    lambda: prove(Abs(z) / z > 0, [z > 0]),
    lambda: prove(n**2 >= n),
    lambda: prove(z > (1 if n.name == "n" else 5), [z > 2]),
    lambda: prove_equal(2 * p ** (n / 2), 2 * sqrt(p**n)),
    lambda: prove_equal(2 * y ** (n / 2), 2 * sqrt(y**n), domain={y: (0, oo)}),
    lambda: prove_equal(y ** (n + 1), y * y**n),
    lambda: prove_equal(binomial(n, k), binomial(n, n - k)),
    lambda: prove_equal(gamma(z + 2), z * (z + 1) * gamma(z)),
    lambda: prove_equal(gamma(p) * gamma(p + sp.S.Half), 2 ** (1 - 2 * p) * sqrt(sp.pi) * gamma(2 * p)),
    lambda: prove_equal(sp.exp(y + z), sp.exp(y) * sp.exp(z)),
    lambda: prove_equal((w + sp.I) * (w - sp.I), w**2 + 1),
    lambda: prove_equal(sp.Subs(sp.Derivative(z**3, z), z, 2), sp.Integral(6 * z, (z, 0, 2))),
    lambda: prove_sign(z**2 / z + 1, ">", {z: (0, 1)}),
    lambda: prove_sign(z - y, ">", {y: Interval(0, 1), z: (y, 1)}),
    lambda: prove_sign(n - 1, ">=", {n: Interval(1, oo)}),
    lambda: prove_sign(sqrt(2) - 1, ">", {}),
]


@pytest.mark.parametrize("attempt", PROVED)
def test_the_proper_statement_is_proved(attempt):
    assert attempt()["summary"]


def test_a_comparison_is_caught_even_without_a_source():
    call = compile("prove(And(z != 2, z > 0), [z > 1])", "<typed at a prompt>", "eval")
    with pytest.raises(Misstated, match=r"Ne\(a, b\)"):
        eval(call)


def test_the_text_of_python_dash_c_is_a_source():
    script = "from sympy.abc import z; from proofs.engine.decide import prove; prove(z/z + z > 0, [z >= 0])"
    assert (
        "imply z != 0"
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    )
