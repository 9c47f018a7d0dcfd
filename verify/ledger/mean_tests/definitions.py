"""Sections 2.1 and 2.2: Gaffke's p-value and SymPol's, and when each is valid."""

from collections.abc import Callable
from fractions import Fraction

import sympy as sp

from proofs.mean_tests import chains, covalid, exponential, recurrence
from proofs.oracle.laws import Point
from proofs.oracle.rules import gaffke_k, sympol
from proofs.two_inputs import validity
from properties import pointwise
from properties.validity import exact_validity
from verify.checks.mean_tests import definitions, nulls
from verify.claims import ByEffort, Check, Claim, Control

ALMOST = Fraction(999, 1000)
_OVER = sp.Rational(1001, 1000)
EXAMPLES = ByEffort(25, 200, 4000)
POINTS = ByEffort(30, 200, 3000)
LAWS = ByEffort(12, 90, 1500)
GRIDS = ByEffort(
    [("0 1/2 1 2 3", 2), ("0 1/2 3", 3)],
    [("0 1/2 1 3/2 2 3 5", 2), ("0 1/2 2 4", 3), ("0 1/2 3", 4)],
    [("0 1/4 1/2 3/4 1 5/4 3/2 2 3 5 10", 2), ("0 1/2 1 2 3 5", 3), ("0 1/2 2 3", 4)],
)
ANY_DEPENDENCE = Control("only the unconditional means are at most one", conditional=False)


def _under_two_point_nulls(rule: Callable[[Point], Fraction], method: str, examples: ByEffort) -> Check:
    return Check(
        "random two-point nulls",
        "tested",
        r"Every level, in rationals, under <<cases>> product nulls with $n \le 8$; the library on each "
        "state.",
        exact_validity,
        Control("the level is 0.1% smaller", factor=ALMOST),
        {"examples": examples, "rule": rule, "method": method},
    )


DEFINITION = Claim(
    "eq:Kdef",
    "",
    "Gaffke's p-value",
    r"$K_n(x)$ is the probability that $\sum_{i=1}^n x_i D_i \le 1$, for weights $(D_0, \dots, D_n)$ uniform "
    "on the simplex; $K_0 = 1$.",
    (
        Check(
            "volume of the event",
            "tested",
            r"The library against a convex hull's volume, at <<cases>> points with $2 \le n \le 4$.",
            definitions.volume_of_the_event,
            Control("the threshold is 1.000001", threshold=1.000001),
            {"count": POINTS},
        ),
        Check(
            "library against rationals",
            "tested",
            r"To a relative $10^{-12}$ at <<cases>> points with $0 \le n \le <<max_n>>$, with ties, zeros, "
            "ones and the ends of the doubles.",
            definitions.library_computes_k,
            Control("the adjoined value is a millionth, not 0", adjoined=Fraction(1, 10**6)),
            {"count": POINTS, "max_n": ByEffort(12, 20, 30)},
        ),
        Check(
            "symmetry",
            "tested",
            r"The order of the inputs does not matter, at <<cases>> points with $n \le 10$.",
            pointwise.symmetry,
            Control("one input also moves a little", nudge=2**-10),
            {"examples": EXAMPLES},
        ),
    ),
)

EXPONENTIAL_FORM = Claim(
    "eq:Kexp",
    "",
    "The exponential form",
    r"With independent unit exponentials, $K_n(x) = P\{\sum_{i=1}^n (x_i - 1) E_i \le E_0\}$.",
    (
        Check(
            "one event",
            "proved",
            "The two events coincide for all $n$ and $x$; the normalized exponentials are uniform for "
            r"$n \le 3$.",
            exponential.events_coincide,
            Control("0.999 is subtracted from each input", shift=sp.S(ALMOST)),
        ),
        Check(
            "one rational function",
            "proved",
            r"All positive $x$ with distinct coordinates other than 1, $n \le <<max_n>>$.",
            exponential.race_equals_divided_difference,
            Control("$E_0$ counts twice", scale_of_e0=2),
            {"max_n": ByEffort(5, 6, 7)},
        ),
        Check(
            "ties, zeros and ones",
            "tested",
            r"Equality in rationals at <<cases>> points with $n \le <<max_n>>$.",
            definitions.race_at_points,
            Control("$E_0$ is scaled by 0.999", scale_of_e0=ALMOST),
            {"count": POINTS, "max_n": 10},
        ),
    ),
    assumes=(
        "Exponentials divided by their sum are uniform on the simplex (standard; derived here up to n = 3).",
    ),
    complete=True,
)

MONOTONE = Claim(
    "text:K-nonincreasing",
    "",
    "Larger e-values never raise the p-value",
    "Raising one input cannot raise $K_n$, and $K_n = 1$ on the whole unit cube.",
    (
        Check(
            "nested events",
            "proved",
            "The step for one coordinate of the exponential form, whatever $n$ and the other terms are.",
            exponential.nonincreasing_and_one_below,
            Control("it equals 1 up to 1.001", corner=_OVER),
        ),
        Check(
            "upward moves",
            "tested",
            r"The oracle and the library, over <<cases>> moves with $n \le 10$.",
            pointwise.monotonicity,
            Control("every move lowers it strictly", strict=True),
            {"examples": EXAMPLES},
        ),
    ),
    uses=("eq:Kexp",),
    complete=True,
)

VALIDITY = Claim(
    "thm:VT",
    "2.1",
    "Gaffke's p-value is valid (Vlassis and Thomas)",
    r"If $X_1, \dots, X_n$ are independent and nonnegative with means at most 1, then "
    r"$P\{K_n(X) \le \alpha\} \le \alpha$ at every level. The paper cites this theorem.",
    (
        Check(
            "the identity of the recurrence",
            "proved",
            "All $n$ and all knots: the transform behind (R), and the base cases and the step of the "
            "induction for (I).",
            recurrence.identity_by_induction,
            Control("the identity has 1.001 in place of 1", pivot=_OVER),
        ),
        Check(
            "the transfer weight decreases",
            "proved",
            "All $n$ and all knots: the base cases and the step of the induction for (M).",
            chains.theta_decreases,
            Control("it decreases by 0.001 or more", margin=_OVER - 1),
        ),
        Check(
            "mass moves up",
            "proved",
            "All $n$: the identity (T), given (I), and its sign.",
            chains.mass_moves_up,
            Control("the new low atom may be 0.001 below an old one", slack=_OVER - 1),
        ),
        Check(
            "inserting an input in a chain",
            "proved",
            "All $n$ and all levels: each step along a chain, given (M) and (T).",
            chains.an_insertion_is_no_worse,
            Control("a chain spends 0.1% less than the level", share=sp.S(ALMOST)),
        ),
        Check(
            "from two-point laws to all",
            "proved",
            "Every law of mean at most 1: the inequalities that put a line above the rejection probability.",
            chains.a_line_lies_above,
            Control("the mean may be 1.001", greatest_mean=_OVER),
        ),
        Check(
            "the chains themselves",
            "certified",
            r"The step from $n - 1$ inputs to $n$, in rationals, for <<cases>> chains with "
            r"$n \le <<largest_n>>$.",
            chains.insertions_at_instances,
            Control("the inputs are added in decreasing order of their low atoms", ordered=False),
            {"cases": ByEffort(20, 60, 600), "largest_n": ByEffort(5, 7, 10)},
        ),
        Check(
            "two inputs",
            "proved",
            r"$n = 2$, by the solver alone: all pairs of mean-one two-point laws and all levels.",
            validity.k2_valid_on_two_point_laws,
            Control("the level is 0.1% smaller", share=sp.S(ALMOST)),
        ),
        _under_two_point_nulls(gaffke_k, "gaffke", ByEffort(40, 250, 3000)),
    ),
    uses=("eq:Kexp", "text:K-nonincreasing", "eq:ad-neutral"),
    assumes=(
        "The inductions that join the steps of Theorem 2.1, as written in docs/proofs/validity.md.",
        "A Laplace transform near 0 determines its law.",
        "Independent inputs can be integrated out one at a time, in any order (Fubini's theorem).",
    ),
    complete=True,
    cited=True,
)

SYMPOL = Claim(
    "eq:pSP",
    "",
    "The SymPol p-value",
    r"With $A_k = e_k / \binom{n}{k}$ the mean product of $k$ inputs, "
    r"$p_{\mathrm{SP}} = 1 / \max_{0 \le k \le n} A_k$. It cannot exceed 1, as $A_0 = 1$.",
    (
        Check(
            "sums over subsets",
            "tested",
            "The library's $A_k$, their logarithms and the p-value, at <<cases>> points with "
            r"$n \le <<max_n>>$.",
            definitions.library_computes_sympol,
            Control("the maximum leaves out $A_0$", first=1),
            {"count": POINTS, "max_n": ByEffort(7, 8, 10)},
        ),
    ),
)

CO_VALID = Claim(
    "text:independent-inputs-are-co-valid",
    "",
    "Independent e-variables are co-valid",
    "E-variables are co-valid if each has mean at most 1 given the rest. Independence is a special case.",
    (
        Check(
            "conditional means",
            "tested",
            r"In rationals, under <<cases>> finite product laws with $n \le 3$.",
            nulls.independent_laws_are_co_valid,
            Control("the means may reach 1.001", stretch=Fraction(1001, 1000)),
            {"count": LAWS},
        ),
    ),
)

SYMPOL_VALIDITY = Claim(
    "eq:SPvalid",
    "",
    "SymPol is valid under co-validity (Ming, Shen and Wang)",
    r"For co-valid e-variables and $t > 0$, $P\{\max_k A_k \ge t\} \le 1/t$, so $p_{\mathrm{SP}}$ is a "
    "p-value under that kind of dependence too. The paper cites this inequality.",
    (
        Check(
            "every law on a grid",
            "proved",
            "All levels and all co-valid laws, however dependent, on <<on>>.",
            covalid.valid_on_grids,
            ANY_DEPENDENCE,
            {"rule": sympol, "grids": GRIDS},
        ),
        Check(
            "dependent laws",
            "tested",
            r"Every level, in rationals, under <<cases>> co-valid laws with $n \le 4$; the library on each "
            "state.",
            nulls.sympol_under_dependence,
            Control("the level is 0.1% smaller", share=ALMOST),
            {"count": LAWS},
        ),
        _under_two_point_nulls(sympol, "sympol", ByEffort(25, 150, 3000)),
    ),
    cited=True,
)

CLAIMS = (DEFINITION, EXPONENTIAL_FORM, MONOTONE, VALIDITY, SYMPOL, CO_VALID, SYMPOL_VALIDITY)
