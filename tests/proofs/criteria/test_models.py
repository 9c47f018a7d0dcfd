from fractions import Fraction
from itertools import product

from proofs.criteria.models import components, model, undominated
from proofs.oracle.laws import rejection_profile


def mergers_one_by_one(m, levels):
    nulls = list(product(*map(components, m.axes)))
    return {
        values
        for values in product(levels, repeat=m.size)
        if all(
            probability <= alpha
            for laws in nulls
            for alpha, probability in rejection_profile(dict(zip(m.points, values, strict=True)).get, laws)
        )
    }


def minimal(rules):
    return {f for f in rules if not any(g != f and all(map(Fraction.__le__, g, f)) for g in rules)}


def as_fractions(m, rules):
    return {tuple(map(m.fraction, rule)) for rule in rules}


def test_the_enumeration_matches_a_plain_one_in_rationals():
    m = model("0 2 x 0 3")
    plain = mergers_one_by_one(m, list(map(m.fraction, m.levels)))
    assert as_fractions(m, m.valid_rules) == plain
    assert as_fractions(m, m.valid_rules[undominated(m.valid_rules)]) == minimal(plain)


def test_finer_levels_bring_no_new_admissible_rule():
    m = model("0 2 3")
    finer = mergers_one_by_one(m, [Fraction(k, 12) for k in range(13)])
    markov = (1, Fraction(1, 2), Fraction(1, 3))
    assert as_fractions(m, m.valid_rules[undominated(m.valid_rules)]) == minimal(finer) == {markov}
