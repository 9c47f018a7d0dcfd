from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from verify.paper.deciding.evaluation import Evaluator
from verify.paper.deciding.judge import judge, tree_of
from verify.paper.deciding.values import Function
from verify.paper.formulas.digests import digests_of
from verify.paper.formulas.parser import Unreadable
from verify.paper.formulas.sentences import clauses, rows
from verify.paper.meanings import MEANINGS

POINT = {
    "a": fmpq(2, 7),
    "b": fmpq(3),
    "t": fmpq(5),
    "f": Function(lambda x: x + 100),
    "range": [fmpq(1), fmpq(2)],
}
fuzzed = settings(max_examples=300, derandomize=True, deadline=None, database=None)


def value(lexemes):
    found = Evaluator(float("inf")).value(tree_of(lexemes, POINT), POINT)
    return Fraction(int(found.p), int(found.q))


@pytest.mark.parametrize(
    ("latex", "expected"),
    [
        (r"b(1+t)", 18),
        (r"f(1+t)", 106),
        (r"b f(t)^2", 3 * 105**2),
        (r"\frac2t", Fraction(2, 5)),
        (r"\frac12b", Fraction(3, 2)),
        (r"b^23", 27),
        (r"\sqrt4t", 10),
        (r"\sqrt[3]{8}", 2),
        (r"-b^2", -9),
        (r"b[t-1]\left\{b-1\right\}", 24),
        (r"{b+1}t", 8),
        (r"{t\choose b}+{1\over t}", Fraction(51, 5)),
        (r"t!-|b-t|", 118),
        (r"(b-t)_+^2+(t-b)_+^2", 4),
        (r"1{,}000+2\,000", 3000),
        (r"\sum_{i=1}^b i+1", 7),
        (r"\sum_j j\prod_{k\ne j}(k+t)", 19),
        (r"\int_0^1 bt^2\,\mathrm dt", 1),
        (r"\begin{cases}1,&\text{if } b>t,\\[1mm] 2&\text{otherwise}.\end{cases}", 2),
    ],
)
def test_notation_is_read_as_it_prints(clause, latex, expected):
    assert value(clause(latex)) == expected


@pytest.mark.parametrize(
    "latex",
    [
        r"1/2t",
        r"a/b/t",
        r"a/b(1+t)",
        r"2\frac12",
        r"\log ab",
        r"\prod_i i\,t",
        r"b^2^2",
        r"(a]",
        r"f^{-1}(t)",
        r"a+",
        r"\foo{a}",
    ],
)
def test_two_readings_or_none_are_refused(clause, latex):
    with pytest.raises(Unreadable):
        value(clause(latex))


@pytest.mark.parametrize(
    ("latex", "counts"),
    [
        (r"x,y\ge0", [1]),
        (r"a=b,\qquad k=0,\ldots,n,\quad t>0.", [3]),
        (r"a\le b\quad\text{for every }t>0", [2]),
        (r"a=b\qquad c=d", [2]),
        (r"a\quad=\quad b\quad\iff\quad c<d", [1]),
        (r"a&=b\\&\quad+c\\&\le d,\\e&=f", [1, 1]),
    ],
)
def test_a_display_is_cut_into_sentences_and_clauses(latex, counts):
    assert [len(clauses(row.lexemes)) for row in rows(latex)] == counts


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (r"\dfrac{a}{b}\leq c", r"c\ge a/b", True),
        (r"y=b(1+a)", r"y-b=a\cdot b", True),
        (r"0\le\alpha<1", r"\alpha\in[0,1)", True),
        (r"\sum_{i=1}^n x_i", r"\sum\limits_{j=1}^{n}x_{j}", True),
        (r"\sqrt{s}\,K^{\rm ad}_2", r"K_2^{\text{ad}}s^{1/2}", True),
        (r"t>0", r"t\ge0", False),
        (r"n\ge1", r"n\ge2", False),
        (r"F(G(x))", r"G(F(x))", False),
        (r"F(x+y)", r"F(x)+F(y)", False),
        (r"(a+1)^2=a^2+2a+1", r"b=b", False),
        (r"\sum_{i=1}^n x_i", r"\sum_{j=1}^n x_i", False),
        (r"\mathbf x", r"x", False),
    ],
)
def test_digests_see_through_notation_and_algebra_only(clause, first, second, same):
    assert (digests_of(clause(first)).form == digests_of(clause(second)).form) == same


def _combined(parts):
    def write(operation, left, right):
        (x, p), (y, q) = left, right
        return {
            "sum": (rf"{x} + {y}", p + q),
            "difference": (rf"{x}-\left({y}\right)", p - q),
            "beside": (rf"\bigl({x}\bigr)\,[{y}]", p * q),
            "dot": (rf"\{{{x}\}}\cdot({y})", p * q),
            "fraction": (rf"\dfrac{{{x}}}{{({y})^2+1}}", p / (q * q + 1)),
            "slash": (rf"({x})/(1+({y})^{{2}})", p / (q * q + 1)),
            "function": (rf"f({x})({y})", (p + 100) * q),
        }[operation]

    operations = ["sum", "difference", "beside", "dot", "fraction", "slash", "function"]
    return st.builds(write, st.sampled_from(operations), parts, parts)


LEAVES = [
    ("a", Fraction(2, 7)),
    ("b", Fraction(3)),
    ("12", Fraction(12)),
    ("0.25", Fraction(1, 4)),
    ("2at", Fraction(20, 7)),
]


@fuzzed
@given(st.recursive(st.sampled_from(LEAVES), _combined, max_leaves=8))
def test_a_random_expression_has_the_value_that_it_was_built_with(clause, expression):
    latex, expected = expression
    assert value(clause(latex)) == expected


SYMBOLS = r"""a b t n k x i 0 1 2 9 . + - / = < \le \in \sim \to \iff , : | ! ' ^ _ { } ( ) [ ] \{ \} & \\
\ldots \frac \sqrt \binom \sum \prod \max \int d \Pr \mathbf \text \left \quad \choose \cup \infty
\begin{cases} \end{cases} K_n K_2 x_i D_i (\mathbf{x}) (a,b) _{i=1}^n ^{9^{9^9}} \tau \log
\operatorname{Beta} Q_t \stackrel $ é"""


@fuzzed
@given(
    st.lists(st.sampled_from(SYMBOLS.split()), max_size=8), st.sampled_from(["evalues", "at_root", "spline"])
)
def test_any_symbols_are_decided_or_refused(symbols, meaning):
    for row in rows(" ".join(symbols) + r"\le 1"):
        for lexemes in clauses(row.lexemes):
            assert len(digests_of(lexemes).form) == 12
            try:
                decision = judge(lexemes, MEANINGS[meaning])
            except Unreadable as reason:
                assert str(reason)
            else:
                assert decision.holds == (decision.counterexample is None)
