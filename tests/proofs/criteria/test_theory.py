import pytest
from z3 import Exists, ForAll, Not

from proofs.criteria.abstract import witnesses_suffice
from proofs.criteria.theory import Theory
from proofs.engine import first_order
from proofs.evidence import Refuted, Undecided


def test_raising_a_rule_keeps_it_valid_and_lowering_need_not():
    theory = Theory()
    f, g = theory.rule("F"), theory.rule("G")
    theory.compare(f.region(theory.alpha), g.region(theory.alpha))
    assert theory.prove(theory.valid(f), [theory.valid(g), theory.below(g, f)], "up") == "up"
    with pytest.raises(Refuted):
        theory.prove(theory.valid(g), [theory.valid(f), theory.below(g, f)], "down")


def test_a_capacity_above_a_level_has_a_witness_but_not_every_null_is_one():
    theory = Theory()
    (null, chance), region = theory.nulls(), theory.rule("F").region(theory.beta)
    exceeded, witness = (Not(theory.le(p, theory.beta)) for p in (theory.cap(region), chance(null, region)))
    assert theory.prove(Exists(null, witness), [exceeded], "some") == "some"
    with pytest.raises(Refuted):
        theory.prove(ForAll(null, witness), [exceeded], "all")


def test_contradictory_hypotheses_prove_nothing():
    theory = Theory()
    f = theory.rule("F")
    with pytest.raises(Undecided):
        theory.prove(theory.valid(f), [theory.valid(f), Not(theory.valid(f))], "anything")


def test_running_out_of_steps_is_not_a_proof(monkeypatch):
    monkeypatch.setattr(first_order, "STEPS", 1)
    with pytest.raises(Undecided):
        witnesses_suffice()
