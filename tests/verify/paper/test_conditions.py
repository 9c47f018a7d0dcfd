"""Altered conditions, bare expressions and stray indices, in a small paper written here."""

from fractions import Fraction

import pytest

from verify.paper import read_paper, regenerate

PAPER = r"""Take one input at the neutral value. Whenever $x\le1$ we get $K_2^{\rm ad}(1,x)=1$.
Two small inputs, $x,y\le1$, give $K_2(x,y)=1$ as well.
Pick a level $0<\alpha<1$ for the long shot.
The mirror point of the width is $\alpha/2$ in every case.
The state that we lose is $(a,0)$ and no other one.
For a vector we recall $K_n(\mathbf x)e_k(\mathbf x)\le\binom nk$ from before.
With no spread, each draw has $X_i=\mu$ of course.
Some spread remains so long as $\sigma^2>0$ holds for the law.
Try out a trial mean $\theta\in(0,1)$ and then put down the lower test,
which is simply $p_{\le}(\theta;\mathbf x)=K_n(\mathbf x/\theta)$ on any sample.
Our pair rule always beats $K_2$ or ties with it.
A fair chance is left to $C_1\otimes C_2$ in each of its states.
Split the level so that $\alpha_{\rm L}+\alpha_{\rm U}\le\alpha$ and coverage follows.
Nothing limits the mass when $x_i\le1$ for that one atom."""
MEANINGS = [
    "any_input>+1",
    "one_small",
    "any_inputs>+1",
    "low_pair",
    "any_level>a law puts the mass alpha on 1/alpha",
    "split_terms>g is symmetric about it",
    "witness>low_state",
    "symmetric_means",
    "constant_sample",
    "any_deviation>the law has some spread",
    "any_candidate>+1",
    "bounded_sample",
    "pair_rules>the improved rule dominates it",
    "component_pair>it has a value",
    "any_tails>the interval from 30 Bernoulli draws of mean mu covers with probability 1 - alpha",
    "any_input>the point mass there is a null law",
]


def marked(path, meanings):
    blank, _ = regenerate.regenerate(path, ())
    return regenerate.regenerate(path, [e._replace(meaning=m) for e, m in zip(blank, meanings, strict=True)])


@pytest.fixture
def edited(write):
    known, remarks = marked(write(PAPER), MEANINGS)
    assert remarks == []

    def edited(*changes):
        text = PAPER
        for old, new in changes:
            assert text.count(old) == 1
            text = text.replace(old, new)
        passages = read_paper(write(text), known)["passages"]
        return [p for p in passages if p["state"] not in ("confirmed", "unchanged")]

    return edited


def test_a_condition_as_recorded_is_never_called_confirmed(write):
    path = write(PAPER)
    passages = read_paper(path, marked(path, MEANINGS)[0])["passages"]
    assert [p["state"] for p in passages if p["line"] in (3, 5, 6, 7)] == [
        "unchanged",
        "confirmed",
        "unchanged",
    ]


@pytest.mark.parametrize(
    ("old", "new", "state", "reason"),
    [
        (r"$x\le1$", r"$x\le2$", "refuted", "the formula that it governs fails"),
        (r"$x\le1$", r"$x\ge1$", "refuted", "the formula that it governs fails"),
        (r"$x\le1$", r"$x<1$", "changed", "conclusion holds"),
        (r"$x\le1$", r"$z\le1$", "changed", "no meaning"),
        (r"x,y\le1", r"x,y\le2", "refuted", "the formula that it governs fails"),
        (r"0<\alpha<1", r"0<\alpha<2", "refuted", "false that a law puts"),
        (r"0<\alpha<1", r"1<\alpha<1", "refuted", "it needs 1 < 1"),
        (r"0<\alpha<1", r"1\le\alpha\le1", "changed", "conclusion holds"),
        (r"\alpha/2", r"\alpha/3", "refuted", "false that g is symmetric"),
        ("(a,0)", "(a,1)", "refuted", "should be"),
        ("e_k", "e_j", "refuted", "Nothing binds its index j"),
        (r"K_n(\mathbf x)", r"K_m(\mathbf x)", "refuted", "Nothing binds its index m"),
        (r"e_k(\mathbf x)\le\binom nk", r"e_j(\mathbf x)\le\binom nj", "changed", "no meaning"),
        ("X_i", "X_j", "changed", "no meaning"),
        ("^2>0", "^2<0", "refuted", "it needs sigma^2 < 0, and sigma lies between 0 and 1/2"),
        ("^2>0", "^2>0.25", "refuted", "it needs 0.25 < sigma^2"),
        ("^2>0", "^2>0.2", "changed", "conclusion holds"),
        (r"\sigma^2>0", r"\sigma=1", "refuted", "it needs 1 <= sigma"),
        (r"\sigma^2>0", r"\sigma=0.5", "changed", "conclusion holds"),
        ("(0,1)", "(1,1)", "refuted", "it needs 1 < 1"),
        ("(0,1)", "(0,1]", "changed", "conclusion holds"),
        ("$K_2$", "$K_3$", "refuted", "2 values stand where 3 are needed"),
        ("$K_2$", "$K_2/2$", "refuted", "false that the improved rule dominates it"),
        ("$K_2$", "$K_j$", "refuted", "Nothing binds its index j"),
        ("$K_2$", "$K_n$", "changed", "the improved rule dominates it"),
        ("C_2", "C_3", "refuted", "there is no C with the index 3"),
        ("C_2", "C_1", "changed", "it has a value"),
        (r"L}+", r"L}-", "refuted", "false that the interval"),
        (r"U}\le\alpha", r"U}\le\alpha/2", "changed", "conclusion holds"),
        (r"$x_i\le1$", r"$x_k\le1$", "changed", "no meaning"),
    ],
)
def test_one_edit(edited, old, new, state, reason):
    (passage,) = edited((old, new))
    assert passage["state"] == state and reason in passage["detail"]


def test_the_counterexample_meets_the_condition_and_breaks_the_formula(edited):
    (passage,) = edited((r"$x\le1$", r"$x\le2$"))
    found = passage["counterexample"]
    assert 1 < Fraction(found["at"]["x"]) <= 2
    assert (Fraction(found["left"]), found["right"]) == (1 / Fraction(found["at"]["x"]), "1")


@pytest.mark.parametrize("other", [("Whenever", "Unless"), (r"0<\alpha<1", r"0<\alpha\le1")])
def test_a_condition_is_not_refuted_if_the_text_around_it_changed_too(edited, other):
    assert {passage["state"] for passage in edited((r"$x\le1$", r"$x>1$"), other)} == {"changed"}


def test_a_letter_that_the_text_brings_in_is_no_stray_index(edited):
    passages = edited(
        ("For a vector", "For a vector of $m=n$ entries"), (r"K_n(\mathbf x)", r"K_m(\mathbf x)")
    )
    assert {passage["state"] for passage in passages} == {"new", "changed"}


def test_a_mention_may_use_a_letter_that_a_distant_formula_brings_in(edited):
    passages = edited(("Take one input", "Take one of $j=2$ inputs"), ("$K_2$", "$K_j$"))
    assert [passage["state"] for passage in passages] == ["new", "changed"]
    assert "a new formula may define" in passages[1]["detail"]


def test_regenerating_reports_a_condition_that_is_tied_to_the_wrong_formula(write):
    _, remarks = marked(write(PAPER), ["any_input>a law on 0 and that value has mean one", *MEANINGS[1:]])
    assert len(remarks) == 1 and "refuted" in remarks[0]
