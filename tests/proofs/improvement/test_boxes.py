"""The test of a box, in the search and in the checker, against the laws in the box."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from proofs.evidence import Undecided
from proofs.improvement import checker
from proofs.improvement.bounds import is_closed
from proofs.improvement.cone import least_cap, pinned_laws, violation
from proofs.improvement.search import certify
from proofs.oracle.rules import gaffke_k


def point(text):
    return tuple(map(Fraction, text.split()))


def checker_closes(x, cap, pinned, box):
    try:
        checker.check_leaf(x, cap, pinned, box)
    except checker.Rejected:
        return False
    return True


def box_around(centre, start, rng):
    """Each side reaches none, a little or all of the way to the edge of the starting box."""
    reach = rng.choice(([Fraction(1, 10**6)], [Fraction(1, 1000), Fraction(1, 30)], [Fraction(1, 100), 1]))
    return tuple(
        (v - (v - low) * rng.choice(reach), v + (high - v) * rng.choice(reach))
        for v, (low, high) in zip(centre, start, strict=True)
    )


@pytest.mark.parametrize("x", ["1/2 2", "1/2 2 2", "1/4 3/2 5", "1/3 2/3 4", "1/2 2 2 3"])
def test_no_box_closes_around_a_law_that_breaks_the_cap(x):
    x, rng, tried = point(x), Random(0), 0
    for _ in range(60):
        laws = pinned_laws(x, gaffke_k(x) * Fraction(19, 20), rng)
        cap = least_cap(x, laws) * Fraction(9999, 10000)
        if not cap or any(len(law) == 1 for law in laws):
            continue
        pinned = tuple(v > 1 for v in x)
        atom = [law[high][0] for law, high in zip(laws, pinned, strict=True)]
        if violation(x, cap, laws).alpha >= gaffke_k(atom):
            continue
        centre = [law[0][0] for law in laws] + [1 / law[1][0] for law in laws]
        box = box_around(centre, checker.starting_box(x, pinned), rng)
        assert not checker_closes(x, cap, pinned, box)
        assert not is_closed(x, cap, pinned, *zip(*box, strict=True))
        tried += 1
    assert tried >= 40


def test_the_search_and_the_checker_close_the_same_boxes():
    x, cap, rng, answers = point("1/2 2/3 3"), Fraction(1, 5), Random(1), []
    for pinned in 40 * [(*lows, True) for lows in product((False, True), repeat=2)]:
        start = checker.starting_box(x, pinned)
        box = box_around(
            [low + (high - low) * Fraction(rng.randint(0, 8), 8) for low, high in start], start, rng
        )
        answers.append(checker_closes(x, cap, pinned, box))
        assert answers[-1] == is_closed(x, cap, pinned, *zip(*box, strict=True))
    assert 10 < sum(answers) < 150


def test_a_laws_least_cap_is_sharp():
    x, rng = point("1/2 2 2"), Random(2)
    for _ in range(30):
        laws = pinned_laws(x, Fraction(7, 20), rng)
        cap = least_cap(x, laws)
        assert violation(x, cap, laws) is None
        assert violation(x, cap - Fraction(1, 10**20), laws).probability == cap


def test_the_random_laws_find_a_cap_that_is_too_low_unaided():
    x, cap, rng = point("1/2 2 2"), Fraction(33, 100), Random(3)
    assert any(violation(x, cap, pinned_laws(x, cap, rng)) for _ in range(300))


@pytest.mark.parametrize(("x", "cap"), [("1/2 1 2", "13/20"), ("99/100 2 2", "0.252"), ("2 1/2", "0.6181")])
def test_points_at_and_near_one_and_caps_near_the_floor_are_certified(x, cap):
    theorem = checker.check(certify(point(x), Fraction(cap), 5000))
    assert (theorem.x, theorem.cap) == (tuple(sorted(point(x))), Fraction(cap))


@pytest.mark.parametrize(
    ("x", "cap", "reason"),
    [
        ("1/2 2", "0.618", "not enough|too small"),
        ("1/2 2 2", "0.343", "not enough"),
        ("0 2 5", "0.2", "a coordinate is 0"),
        ("1/2 3/2 5", "0.199", "spends a level in full"),
    ],
)
def test_what_boxes_cannot_prove_is_undecided(x, cap, reason):
    with pytest.raises(Undecided, match=reason):
        certify(point(x), Fraction(cap), 2000)


def test_just_above_the_tight_level_boxes_close():
    assert checker.check(certify(point("1/2 3/2 5"), Fraction("0.205"), 5000)).cap == Fraction("0.205")
