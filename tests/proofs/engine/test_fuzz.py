"""Whatever a prover accepts must survive exact evaluation, as it was typed, at awkward points.

FUZZ_ROUNDS and FUZZ_SEED in the environment make a longer or another run.
"""

import linecache
import os
from contextlib import suppress
from fractions import Fraction
from itertools import product
from random import Random

import pytest
import sympy as sp

from proofs.engine.decide import prove
from proofs.engine.symbolic import prove_equal, prove_sign
from proofs.evidence import Refuted, Undecided
from tests.proofs.engine.evaluator import VOCABULARY, Inexact, evaluate, undefined

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1"))
SEED = int(os.environ.get("FUZZ_SEED", "0"))

REALS = [Fraction(v) for v in ("-4", "-1", "-1/4", "0", "1/4", "1/2", "1", "2", "4")]
KINDS = {
    "x": ({"real": True}, REALS),
    "y": ({}, REALS),
    "p": ({"positive": True}, [v for v in REALS if v > 0]),
    "n": ({"integer": True, "positive": True}, [1, 2, 3, 4]),
    "k": ({"integer": True}, [-3, -2, -1, 0, 1, 2, 3]),
}
SYMBOLS = {name: sp.Symbol(name, **assumptions) for name, (assumptions, _) in KINDS.items()}
CONSTANTS = ["S(0)", "S(1)", "S(1)", "S(2)", "S(-1)", "(S(1)/S(2))"]
SIGNS = {">": "Gt", ">=": "Ge", "<": "Lt", "<=": "Le"}

RATIONAL = ["(A + B)", "(A - B)", "(A*B)", "(A/B)", "(A**S(2))", "(A/A)", "(S(1)/(S(1)/A))"]
ALGEBRAIC = [
    *RATIONAL, "sqrt(A)", "(sqrt(A)**S(2))", "Abs(A)", "(Abs(A)/A)", "Min(A, B)", "Max(A, B)",
    "(Max(A, S(0))/B)", "Piecewise((A, Gt(x, S(0))), (B, True))",
]  # fmt: skip
# Rules from school: some hold everywhere, and some only for positive or whole numbers.
RULES = [
    ("(A**(E/S(2)))", "sqrt(A**E)"), ("((A**E)**F)", "(A**(E*F))"), ("(A**(E + F))", "(A**E*A**F)"),
    ("((A*B)**E)", "(A**E*B**E)"), ("((A/B)**E)", "(A**E/B**E)"), ("(A**(E + S(1)))", "(A*A**E)"),
    ("(A**(E - S(1)))", "(A**E/A)"), ("sqrt(A*B)", "(sqrt(A)*sqrt(B))"), ("sqrt(A**S(2))", "A"),
    ("sqrt(S(1)/A)", "(S(1)/sqrt(A))"), ("((A**S(2))**(E/S(2)))", "(A**E)"), ("Abs(A*B)", "(Abs(A)*B)"),
    ("((A + B)**S(2))", "(A**S(2) + S(2)*A*B + B**S(2))"), ("(A**(E + S(1))*B)", "(A**E*(A*B))"),
    ("((Abs(A) - A)**(E + S(1))*(Abs(A) + A))", "S(0)"), ("(S(0)**(E + S(1)))", "S(0)"),
    ("binomial(E, F)", "binomial(E, E - F)"), ("gamma(E + S(1))", "(E*gamma(E))"),
    ("binomial(E, F)", "(binomial(E - S(1), F) + binomial(E - S(1), F - S(1)))"),
    ("(F*binomial(E, F))", "(E*binomial(E - S(1), F - S(1)))"), ("binomial(E, E)", "S(1)"),
    ("binomial(E + S(1), E)", "(E + S(1))"), ("((E - F)*binomial(E, F))", "(E*binomial(E - S(1), F))"),
]  # fmt: skip
EXPONENTS = ["n", "k", "k", "(n - S(1))", "(n - k)", "(k/S(2))", "(S(0) - n)", "x", "S(2)"]


def fill(template, **parts):
    # No name in the templates has one of these capitals, but Abs.
    return "Abs".join(piece.translate(str.maketrans(parts)) for piece in template.split("Abs"))


def random_term(rng, names, forms, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(names if rng.random() < 0.7 else CONSTANTS)
    return fill(rng.choice(forms), **{part: random_term(rng, names, forms, depth - 1) for part in "AB"})


def random_statement(rng, names, depth):
    if depth and rng.random() < 0.4:
        parts = [random_statement(rng, names, depth - 1) for _ in range(2)]
        word = rng.choice(["And", "Or", "Or", "Implies", "Equivalent", "Not"])
        return f"{word}({', '.join(parts[: 1 if word == 'Not' else 2])})"
    left, right = (random_term(rng, names, ALGEBRAIC, rng.choice(depths)) for depths in ((1, 2), (0, 0, 1)))
    if rng.random() < 0.4:  # True wherever it is defined, so that only the poles and roots are at stake.
        return f"Gt({left}**S(2) + {names[0]}**S(2) + {names[0]} + S(1), S(0))"
    return f"{rng.choice(['Eq', 'Ne', *SIGNS.values()])}({left}, {right})"


def accepted(call):
    """Whether the call, typed into a file, ends in a proof."""
    linecache.cache["<fuzz>"] = (len(call), None, [call], "<fuzz>")
    names = {name: getattr(sp, name) for name in (*VOCABULARY, "S", "Interval", "oo")}
    provers = {"prove": prove, "prove_equal": prove_equal, "prove_sign": prove_sign}
    try:
        eval(compile(call, "<fuzz>", "eval"), {**names, **SYMBOLS, **provers})
    except (Refuted, Undecided):
        return False
    except Exception as error:
        # SymPy will not build some terms, such as Max(1/0, x). Once a prover has the call, it must not crash.
        if error.__traceback__.tb_next.tb_next.tb_frame.f_globals["__name__"].startswith("proofs"):
            raise AssertionError(call) from error
        return False
    return True


def points(names):
    names = sorted(set(names))
    return (dict(zip(names, values, strict=True)) for values in product(*(KINDS[name][1] for name in names)))


def inequality(rng):
    names = ["x", *rng.sample("xypnk", 1)]
    goal = random_statement(rng, names, 2)
    bounds = [f"{rng.choice(['Gt', 'Ge', 'Le', 'Ne'])}({name}, {rng.choice(CONSTANTS)})" for name in names]
    given = rng.sample([*bounds, random_statement(rng, names, 0)], rng.randint(0, 2))

    def holds(point):
        return not all(evaluate(text, point) for text in given) or evaluate(goal, point) is True

    return f"prove({goal}, [{', '.join(given)}], timeout=2)", names, holds


def identity(rng):
    names = rng.sample("xxyp", 2)
    parts = {part: random_term(rng, names, RATIONAL[:5], rng.randint(0, 1)) for part in "AB"}
    parts |= {part: rng.choice(EXPONENTS) for part in "EF"}
    around = rng.choice(["A", "(S(2)*A)", "(A + B)", "(B/A)", "(A*A)", "sqrt(A)", "Abs(A)"])
    left, right = (fill(around, A=fill(side, **parts), B=parts["B"]) for side in rng.choice(RULES))
    low = rng.choice([None, None, 0, -1]) if "x" in names else None

    def holds(point):
        if low is not None and point["x"] < low:
            return True
        ours, theirs = (evaluate(side, point, real=False) for side in (left, right))
        return undefined(ours, theirs) or (ours.re, ours.im) == (theirs.re, theirs.im)

    domain = "{}" if low is None else f"{{x: Interval({low}, oo)}}"
    used = [name for name in "nkx" if name in parts["E"] + parts["F"]]
    return f"prove_equal({left}, {right}, domain={domain})", [*names, *used], holds


def sign(rng):
    names = rng.sample("xxypk", 2)
    names = names[:1] if names[0] == names[1] else names
    expression, wanted = random_term(rng, names, [*RATIONAL, *ALGEBRAIC[:-1]], 2), rng.choice(list(SIGNS))
    ranges, inside = [], []
    for i, name in enumerate(names):
        low = rng.choice(["S(0)", "S(0)", "S(1)", "S(-1)", "S(-4)", *names[:i]])
        high, closed = rng.choice(["S(0)", "S(1)", "S(4)", "oo", "oo", *names[:i]]), rng.random() < 0.5
        ranges.append(f"{name}: {'Interval' if closed else ''}({low}, {high})")
        inside += [
            f"{'Le' if closed else 'Lt'}({a}, {b})" for a, b in ((low, name), (name, high)) if b != "oo"
        ]

    def holds(point):
        outside = not all(evaluate(text, point) for text in inside)
        return outside or evaluate(f"{SIGNS[wanted]}({expression}, S(0))", point) is True

    return f"prove_sign({expression}, {wanted!r}, {{{', '.join(ranges)}}})", names, holds


@pytest.mark.parametrize(
    ("draw", "cases"),
    [(inequality, 250 * ROUNDS), (identity, 80 * ROUNDS), (sign, 400 * ROUNDS)],
    ids=["Z3", "equal", "sign"],
)
def test_whatever_is_proved_survives_exact_evaluation(draw, cases):
    rng, proved, false = Random(SEED), 0, []
    for _ in range(cases):
        call, names, holds = draw(rng)
        if accepted(call):
            proved += 1
            for point in points(names):
                with suppress(Inexact):
                    if not holds(point):
                        false.append(f"{call} at {point}")
                        break
    print(f"{draw.__name__}: {proved} of {cases} proved")
    assert not false, "\n".join(false)
    assert proved >= cases // 25, "a prover that accepts nothing would pass"
