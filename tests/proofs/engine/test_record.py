import re
from fractions import Fraction
from pathlib import Path

import pytest
import sympy as sp

import proofs
from proofs.criteria.theory import Theory
from proofs.engine.decide import find, prove
from proofs.engine.linear import Linear, prove_linear
from proofs.engine.record import recording
from proofs.engine.symbolic import prove_equal, prove_sign
from proofs.evidence import Refuted, Undecided
from verify.claims import Check, Control
from verify.ledger import CLAIMS
from verify.outcome import run_check

x = sp.Symbol("x", real=True)
p = sp.Symbol("p", positive=True)


def test_each_prover_records_its_hypotheses_and_goal():
    with recording() as obligations:
        prove(sp.Implies(x > p, sp.Ne(x, 0)), [x < 2], "A")
        find([sp.Eq(x**2, 4), x < 0], "B")
        prove_equal(sp.Subs(1 / x, x, 1 / p), p, "C")
        prove_sign(sp.Derivative(x**2, x), ">=", {x: sp.Interval.Ropen(0, 1)}, "D")
        prove_linear([Linear({"u": 1}, "<=", 2)], [Linear({"u": Fraction(1, 2), "v": 1}, "=", 1)], "E")
    assert [tuple(entry.values()) for entry in obligations] == [
        ("A", "Z3", ["p, x real", "p > 0", "x < 2"], "x > p implies x != 0"),
        ("B", "Z3", ["x real"], "at some point: x^2 = 4; x < 0"),
        ("C", "SymPy", ["p real", "p > 0"], "[1/x at x = 1/p] = p"),
        ("D", "SymPy", ["x real", "0 <= x < 1"], "d/dx (x^2) >= 0"),
        ("E", "Z3", ["every unknown is real and >= 0", "1/2*u + v = 1"], "u <= 2"),
    ]


def test_a_first_order_step_records_its_axioms():
    theory = Theory()
    f, g = theory.rule("F"), theory.rule("G")
    theory.compare(f.region(theory.alpha), g.region(theory.alpha))
    with recording() as obligations:
        theory.prove(theory.valid(f), [theory.valid(g), theory.below(g, f)], "up")
    (entry,) = obligations
    assert entry["goal"] == "for all a in Level: le(cap(R_F(a)), a)"
    assert entry["given"][0] == "for all a in Level, b in Level: le(a, b) or le(b, a)"
    assert entry["given"][-1] == "for all y in Point: le(G(y), F(y))"


def test_a_long_goal_is_whole_and_a_missing_sentence_is_supplied():
    terms = sp.symbols("v:300", positive=True)
    with recording() as obligations:
        prove_equal(2 * sum(terms), sum(2 * v for v in terms))
    assert obligations[0]["sentence"]
    assert len(re.findall(r"v\d+", obligations[0]["goal"])) == 600


def test_linear_goals_need_a_point_and_can_be_refuted():
    with pytest.raises(Undecided):
        prove_linear([Linear({"u": 1}, "<=", 0)], [Linear({"u": 1}, "=", -1)], "empty")
    with pytest.raises(Refuted) as refuted:
        prove_linear([Linear({"u": 1}, "<=", 3), Linear({"u": 1}, "<=", 1)], [Linear({"u": 1}, "=", 2)], "u")
    assert refuted.value.counterexample == {"goal": 1, "at": {"u": 2}}


def exceeds(bound=0):
    return prove(x > bound, [x > 1], "It is large")


def test_a_result_has_the_checks_own_queries_and_marks_a_failed_one():
    def run(**args):
        check = Check("c", "proved", "", exceeds, Control("more", bound=5), args)
        return [
            (entry["sentence"], entry["goal"]) for entry in run_check("id", check, "quick", 0).obligations
        ]

    assert run() == [("It is large", "x > 0")]
    assert run(bound=2) == [("Not established: It is large", "x > 2")]


@pytest.mark.parametrize("label", ["eq:Kexp", "lem:ad-dominance", "cor:CP", "prop:ad-capacity"])
def test_every_checked_step_has_its_query_on_a_second_run_too(label):
    for check in (check for check in CLAIMS[label].checks if check.grade == "proved"):
        first, second = (run_check(label, check, "quick", 0) for _ in range(2))
        assert first.obligations == second.obligations
        checked = {step for step in first.evidence.get("steps", ()) if step.endswith(("(Z3).", "(SymPy)."))}
        assert checked <= {f"{entry['sentence']} ({entry['engine']})." for entry in second.obligations}


def test_no_solver_is_started_outside_the_engine():
    root = Path(proofs.__file__).parent.parent
    files = [path for package in ("proofs", "verify") for path in (root / package).rglob("*.py")]
    starts = [path for path in files if re.search(r"Solver(For)?\(", path.read_text(encoding="utf-8"))]
    assert {path.parent.name for path in starts} == {"engine"}
