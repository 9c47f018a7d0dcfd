"""Section 2.3: Gaffke's p-value is at most SymPol's, which is at most KL-inf's."""

from fractions import Fraction

import sympy as sp

from proofs.mean_tests import certificate, covalid, exponential, induction, recurrence
from proofs.oracle.rules import gaffke_k
from properties import pointwise
from verify.checks.mean_tests import definitions, nulls, orderings
from verify.claims import ByEffort, Check, Claim, Control
from verify.ledger.mean_tests.definitions import ALMOST, ANY_DEPENDENCE, EXAMPLES, GRIDS, POINTS

MASTER = Claim(
    "thm:master",
    "2.2",
    "Elementary symmetric bounds",
    r"For all $n \ge 0$, nonnegative $x$ and $0 \le k \le n$, $K_n(x) e_k(x) \le \binom{n}{k}$.",
    (
        Check(
            "coefficient certificate",
            "proved",
            r"All positive $x$ with no coordinate 1, all $k$, $1 \le n \le <<max_n>>$; continuity gives the "
            "other $x$. It starts from the exponential form, and does not use the paper's proof.",
            certificate.coefficients_are_nonnegative,
            Control("the bound is 0.1% smaller", share=ALMOST),
            {"max_n": ByEffort(6, 7, 8)},
        ),
        Check(
            "slicing identity",
            "proved",
            "One step of the proof, for all $n$ and $x$: the event on each slice, and the arithmetic of its "
            "weight.",
            induction.slicing,
            Control("$c(t)$ lacks its denominator", scale=1 - induction.a * induction.t),
        ),
        Check(
            "Pascal's identity",
            "proved",
            "One step of the proof: Pascal's identity and homogeneity, for all $x$ and $k$, "
            r"$n \le <<max_n>>$.",
            induction.pascal,
            Control("the last input is squared", power=2),
            {"max_n": ByEffort(8, 10, 14)},
        ),
        Check(
            "induction step",
            "proved",
            "The algebra of the step from $n - 1$ to $n$, in symbolic $n$ and $k$, with $k = 0$ and $k = n$ "
            "apart.",
            induction.induction_step,
            Control(
                "the antiderivative has one more factor", primitive=induction.PRINTED_PRIMITIVE * induction.p
            ),
        ),
        Check(
            "induction by the recurrence",
            "proved",
            "All $n$ and $k$: the base cases and the step of a second induction, given the recurrence (R).",
            recurrence.deficit_by_induction,
            Control("the two knots change places as factors", swap=True),
        ),
        Check(
            "slices add up",
            "tested",
            r"The slicing identity, integrated exactly, at <<cases>> points with $n \le <<max_n>>$.",
            definitions.slices_add_up,
            Control("the weight has the exponent $n$", extra_power=1),
            {"count": ByEffort(10, 60, 600), "max_n": ByEffort(5, 6, 7)},
        ),
        Check(
            "bounds in rationals",
            "tested",
            r"Every $k$ at <<cases>> points with $0 \le n \le <<max_n>>$, zeros and ones among them.",
            orderings.symmetric_bounds,
            Control("the bound is smaller by a relative $10^{-60}$", share=1 - Fraction(1, 10**60)),
            {"count": POINTS, "max_n": ByEffort(12, 16, 30)},
        ),
    ),
    covers=("eq:master", "eq:slicing", "eq:pascal"),
    uses=("eq:Kexp",),
    assumes=(
        "Fubini's theorem and the fundamental theorem of calculus.",
        "Pascal's identity and the homogeneity of the elementary symmetric polynomials, past the n checked.",
    ),
    complete=True,
)

POINTWISE = Claim(
    "eq:pointwise",
    "",
    "Gaffke's p-value is never above SymPol's",
    r"Theorem 2.2 is equivalent to $K_n \le p_{\mathrm{SP}}$ everywhere. So at each level Gaffke's test "
    "rejects whenever SymPol does, and is at least as powerful.",
    (
        Check(
            "from the bounds",
            "proved",
            "The step for one more mean $A_k$, and the comparison of the p-values at all levels. Neither "
            "depends on $n$.",
            induction.bounds_give_domination,
            Control("Gaffke's p-value is always 0.1% smaller", share=sp.S(ALMOST)),
        ),
        Check(
            "domination",
            "tested",
            r"Gaffke, SymPol and KL-inf in order, in the library, at <<cases>> points with $n \le 10$; the "
            "first two also in rationals.",
            pointwise.domination,
            Control("SymPol is the smaller", methods=("sympol", "gaffke")),
            {"examples": EXAMPLES, "methods": ("gaffke", "sympol", "kl-inf")},
        ),
    ),
    uses=("thm:master",),
    complete=True,
)

DEPENDENCE = Claim(
    "text:independence-qualification",
    "",
    "The comparison of power needs independence",
    "Theorem 2.1 does not extend to every dependence. Whether co-validity would be enough is left open: the "
    "paper does not assert it, and the checks find no co-valid law under which $K_n$ fails.",
    (
        Check(
            "identical inputs",
            "proved",
            "That some restriction is needed: one exact law, with two equal inputs, breaks a level.",
            nulls.copies_break_validity,
            Control("one copy alone breaks it", copies=1),
        ),
        Check(
            "co-valid laws on a grid",
            "proved",
            "$K_n$ keeps all levels under all co-valid laws on <<on>>. Nothing is shown off these grids.",
            covalid.valid_on_grids,
            ANY_DEPENDENCE,
            {"rule": gaffke_k, "grids": GRIDS},
        ),
    ),
)

BETTING = Claim(
    "text:sympol-below-kl-inf",
    "",
    "SymPol lies between Gaffke and KL-inf",
    r"The best constant bet's wealth, $\sup_{0 \le \lambda \le 1} \prod_i (1 - \lambda + \lambda x_i)$, is "
    r"at most $\max_k A_k$. Hence $K_n \le p_{\mathrm{SP}} \le p_{\mathrm{bet}}$.",
    (
        Check(
            "wealth as an average",
            "proved",
            r"All $x$ and $\lambda$: the expansion for $n \le <<max_n>>$, and the steps of two inductions "
            "in symbolic $n$ and $k$.",
            induction.wealth_averages_the_means,
            Control("the weights are for $n + 1$ trials", extra_trials=1),
            {"max_n": 8},
        ),
        Check(
            "equality cases",
            "tested",
            r"At <<cases>> points with $n \le <<max_n>>$, in rationals and enclosures of 50 digits or more: "
            "Gaffke ties with SymPol just on the two orthants, and SymPol with KL-inf just where $A_0$ or "
            "$A_n$ is largest.",
            orderings.chain_with_equality_cases,
            Control("SymPol ties with KL-inf only where $A_0$ is largest", ends=(0,)),
            {"count": POINTS, "max_n": 10},
        ),
    ),
    uses=("eq:pointwise",),
    complete=True,
)

ORTHANTS = Claim(
    "text:three-agree-on-orthants",
    "",
    "The three p-values agree at the extremes",
    r"Gaffke, SymPol and KL-inf all give 1 if no input exceeds 1, and all give $1 / \prod_i x_i$ if none is "
    "below 1.",
    (
        Check(
            "the chain closes",
            "proved",
            "One coordinate's factor in either orthant, and that the three p-values then agree, given $K_n$ "
            "there and their order.",
            exponential.orthants_agree,
            Control("each input contributes $2/(1 + x)$", factor=2 / (1 + exponential.x)),
        ),
        Check(
            "orthant formulas",
            "tested",
            r"The library's three methods at <<cases>> points with $n \le 10$.",
            pointwise.orthant_formulas,
            Control("the orthants meet at 0.999", corner=0.999),
            {"examples": EXAMPLES, "methods": ("gaffke", "sympol", "kl-inf")},
        ),
    ),
    uses=("text:K-nonincreasing", "eq:ad-K-product-orthant", "text:sympol-below-kl-inf"),
    complete=True,
)

CLAIMS = (MASTER, POINTWISE, DEPENDENCE, BETTING, ORTHANTS)
