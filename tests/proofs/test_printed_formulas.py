"""A ledger check has one control. Here every printed formula that a derivation takes is miscopied in turn."""

import inspect

import pytest
import sympy as sp

from proofs.criteria import randomization
from proofs.evidence import Refuted
from proofs.mean_tests import induction
from proofs.two_inputs import closed_forms, gap, level_sets, optimality, reduction, validity

NUDGE = sp.Rational(1001, 1000)


def miscopied():
    for module in (induction, closed_forms, gap, level_sets, optimality, reduction, validity, randomization):
        printed = [value for name, value in vars(module).items() if name.startswith(("PRINTED_", "TAU_"))]
        for name, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ != module.__name__:
                continue
            for key, parameter in inspect.signature(function).parameters.items():
                formula = parameter.default
                if not any(formula is value for value in printed):
                    continue
                if isinstance(formula, tuple):
                    for i in range(len(formula)):
                        wrong = tuple(v * NUDGE if i == j else v for j, v in enumerate(formula))
                        yield pytest.param(function, {key: wrong}, id=f"{name}-{key}{i}")
                elif isinstance(formula, sp.Expr):
                    yield pytest.param(function, {key: formula * NUDGE}, id=f"{name}-{key}")


MISCOPIED = list(miscopied())


def test_the_formulas_are_found():
    assert len(MISCOPIED) >= 33


@pytest.mark.parametrize(("derivation", "change"), MISCOPIED)
def test_a_miscopied_formula_is_refuted(derivation, change):
    with pytest.raises(Refuted):
        derivation(**change)
