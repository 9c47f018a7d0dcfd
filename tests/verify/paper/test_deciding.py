"""Each meaning with a true formula, written here in a form of our own, and a false one beside it."""

import re

import pytest
from flint import fmpq

from proofs.oracle.rules import gaffke_k
from verify.paper import record
from verify.paper.deciding.numbers import ends, precision
from verify.paper.experiments.figures import FIGURES
from verify.paper.formulas.parser import Unreadable
from verify.paper.meanings import MEANINGS
from verify.paper.rulings import decide

PAIRS = [
    ("extreme_laws", r"\mathcal C=\{Q_{u,v}:u<1,v>1\}\cup\{\delta_1\}", "v>1", "v>2", "exact points"),
    ("evalues", r"\Pr(1\ge\sum_{j=1}^n D_jx_j)=K_n(x_1,\ldots,x_n)", "j=1", "j=2", "exact points"),
    (
        "exponential_form",
        r"K_n(\mathbf x)=\Pr(\sum_i x_iE_i\le\sum_{j=0}^nE_j)",
        "j=0",
        "j=1",
        "exact points",
    ),
    (
        "symmetric_means",
        r"\sum_{S\subseteq[n],|S|=k}\prod_{j\in S}x_j=\binom nk A_k(\mathbf x)",
        "=k",
        "=k+1",
        "exact points",
    ),
    (
        "induction",
        r"K_n(\mathbf x)/n=\int_0^u K_{n-1}(\mathbf y/c(t))(1-t)^{n-1}dt",
        "^{n-1}",
        "^n",
        "exact points",
    ),
    ("induction", r"D_n\sim\operatorname{Beta}(1,n)", "1,n", "1,n+1", "ball arithmetic"),
    (
        "best_bet",
        r"p_{\rm bet}(x)\sup_{0\le w\le1}\prod_i(1+w(x_i-1))=1",
        r"w\le1",
        r"w\le2",
        "ball arithmetic",
    ),
    ("running_means", r"mA_j^{(m)}=(m-j)A_j^{(m-1)}+jx_mA_{j-1}^{(m-1)}", "x_m", "x_{m+1}", "exact points"),
    ("any_pair", r"K_2(x,y)\ge K^{ad}_2(x,y)", r"\ge", ">", "solver"),
    (
        "any_pair",
        r"K_2(a,b)=\begin{cases}a^{-1}b^{-1}&a>1\\1&b<1\\\frac{2b-ab-1}{b^2-ab}&a\le1\le b,a<b\end{cases}",
        "2b",
        "3b",
        "exact points",
    ),
    ("at_root", r"(t-b)(t-ab)=ab(b-1)", "b-1", "b+1", "identity"),
    ("at_root", r"\frac{\partial}{\partial s}(1-s^2)=-2s", "-2s", "2s", "identity"),
    ("widest_on_level", r"a+as=1", "=1", "=2", "exact points"),
    ("four_states", r"a_1a_2<1", "<1", "<0.9999999", "solver"),
    ("constants", r"K_2^{ad}(1/2,2)=\frac2{1+\sqrt5}", r"\sqrt5", r"\sqrt{5.000000000001}", "identity"),
    ("widest", r"b_*^2=3", "=3", "=3.0000001", "ball arithmetic"),
    ("faces", r"K_n(x)\ge\bar K_n(x)", r"\ge", "=", "ball arithmetic"),
    ("upper_orthant", r"\prod_i\mathbb E[\exp((1-x_i)E_i)]=K_n(x)", "1-x_i", "-x_i", "ball arithmetic"),
    ("bernoulli", r"L_{\alpha_L}(x)=Q_{\alpha_L}(\mathrm{Beta}(k,1+n-k))", "1+n", "2+n", "ball arithmetic"),
    ("bounded_sample", r"p_\ge(\theta;x)=1-\Pr(T_x<\theta)", "T_x", "S_x", "exact points"),
    (
        "spline",
        r"F_a(t)=1-\sum_i\frac{(a_i-t)_+^n}{\prod_{j\ne i}(a_i-a_j)}",
        "a_i-a_j",
        "a_j-a_i",
        "exact points",
    ),
    ("sample_moments", r"(n+1)\bar a_{U,n}=n\bar X_n+1", "_n+1", "_n-1", "exact points"),
    ("tail_split", r"g'(t)<0", "<", ">", "ball arithmetic"),
    ("bounded_sample", r"0\le V_1<\cdots<V_{n+1}", r"<\cdots<", r">\cdots>", "exact points"),
    ("upper_cone", r"\{y:x_i\le y_i\text{ for all }i\}=\uparrow x", r"\le", "<", "exact points"),
    ("witness_state", r"Y\in\{b,0\}", "b,0", "b,1", "exact points"),
    ("arithmetic", r"K_3(1/2,2,2)=0.389", "0.389", "0.388", "ball arithmetic"),
]
ONLY_REFUTABLE = [
    (
        "finite_model",
        r"\max_{G_1,\dots,G_n\in\mathcal C_1}(G_1\otimes\dots\otimes G_n)(A)\le1",
        r"\le1",
        r"\le1/9",
    ),
    ("central_limit", r"\sum_jb_{j,m}E_j+3\Rightarrow N(3,1)", "3,1", "3,2"),
    ("large_numbers", r"\frac2m\sum_jE_j\to2", r"\to2", r"\to1"),
    ("limit_in_law", r"\sqrt m(W_m-\bar a_m)\Rightarrow N(0,s^2)", "s^2", "s"),
    ("null_laws", r"\alpha\ge\Pr(K_n(\mathbf X)\le\alpha)", r"\alpha\ge", r"\alpha/2\ge"),
    ("finite_model", r"\alpha\ge\operatorname{cap}_n(R_F(\alpha))", r"\ge", "<"),
    ("limits", r"(L-\bar X_n)\sqrt n\to\sigma z_{\alpha_L}", "z_", "2z_"),
    ("limits", r"U=\bar X_n-n^{-1/2}\hat\sigma_nz_{\alpha_U}+o(n^{-1/2})", "o(n^{-1/2})", "o(n^{-1})"),
]


@pytest.mark.parametrize(("meaning", "latex", "right", "wrong", "method"), PAIRS)
def test_a_true_formula_is_confirmed_and_its_neighbour_refuted(clause, meaning, latex, right, wrong, method):
    true, false = (decide(clause(text), meaning).ruling for text in (latex, latex.replace(right, wrong, 1)))
    assert (true.state, true.method) == ("confirmed", method)
    assert false.state == "refuted" and false.counterexample


@pytest.mark.parametrize(("meaning", "latex", "right", "wrong"), ONLY_REFUTABLE)
def test_examples_never_confirm_a_limit_or_a_claim_about_every_law(clause, meaning, latex, right, wrong):
    assert decide(clause(latex), meaning).ruling.state == "unchanged"
    assert decide(clause(latex.replace(right, wrong, 1)), meaning).ruling.state == "refuted"


def test_a_counterexample_can_be_checked_by_hand(clause):
    found = decide(clause(r"K_2(0,t)=1/t"), "witness").ruling.counterexample
    t = ends(fmpq(found["at"]["t"]))[0]
    assert list(found["at"]) == ["t"]
    assert (found["left"], found["right"]) == (str(gaffke_k([0, t])), str(1 / t))


@pytest.mark.parametrize(
    ("latex", "reason"),
    [
        (r"x_{n+1}\ge0", "there is no x"),
        (r"K_{n+1}(\mathbf x)\le1", "values stand where"),
        (r"K_n(x_1+1,\ldots,x_n-1)\le1", "not of one sequence"),
        (r"\begin{cases}1&x_1>100\end{cases}=1", "none of its cases"),
        (r"A_n(\mathbf x)=\prod_{i=1}^n x_j", "Nothing binds its index j"),
    ],
)
def test_a_formula_about_what_does_not_exist_is_refuted(clause, latex, reason):
    ruling = decide(clause(latex), "symmetric_means").ruling
    assert ruling.state == "refuted" and reason in ruling.detail


@pytest.mark.parametrize(
    "latex",
    [
        r"K_n(\mathbf x)A_j(\mathbf x)\le1",
        r"K_n(\mathbf x)\le w",
        r"9^{9^{9^9}}>1",
        r"\sum_{i=1}^{10^9}i>0",
        r"\sum_{i=1}^{400}\sum_{j=1}^{400}\sum_{k=1}^{400}1>0",
        r"K_{400}(1,\ldots,400)\le1",
    ],
)
def test_a_new_symbol_or_an_endless_computation_is_not_guessed_at(clause, latex):
    with pytest.raises(Unreadable):
        decide(clause(latex), "symmetric_means", seconds=0.3)


def test_the_record_and_the_meanings_name_each_other():
    named = {entry.meaning for entry in record.shipped() if entry.meaning}
    named = {re.sub(r">([+-]\d+$)?", "=", name) for name in named}
    assert {name.partition("=")[0] for name in named} == {*MEANINGS, *FIGURES}
    with precision():
        for name, _, symbol in (name.partition("=") for name in named - set(FIGURES)):
            points = MEANINGS[name].points
            assert not symbol or all(symbol in point for point in points)
