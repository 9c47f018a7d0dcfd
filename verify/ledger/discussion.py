"""Section 8 of the paper. What it only repeats from earlier sections is claimed there."""

from fractions import Fraction
from math import prod

import sympy as sp

from proofs.discussion import product_and_maximum as rules
from proofs.intervals import inversion
from verify.claims import ByEffort, Check, Claim, Control, Finding, Section
from verify.ledger.intervals.coverage import NO_ATOMS

_VECTORS = {"cases": ByEffort(30, 120, 2000), "largest_n": 12}
_LAWS = {"cases": ByEffort(25, 100, 1000), "largest_n": ByEffort(4, 5, 6)}

SECTION = Section(
    "8. Discussion",
    (
        Claim(
            "text:interval-nonempty",
            "",
            "The interval is never empty",
            r"For every sample and all tail levels with $\alpha_L + \alpha_U < 1$, the interval is nonempty.",
            (
                Check(
                    "strict order of the endpoints",
                    "proved",
                    r"That $S \le T$, and that four facts on the quantiles, argued in prose, give $L < U$ "
                    "at all levels.",
                    inversion.interval_is_nonempty,
                    Control(
                        "the same argument serves levels adding up to 1.01", total_level=sp.Rational(101, 100)
                    ),
                ),
            ),
            assumes=(NO_ATOMS,),
            complete=True,
        ),
        Claim(
            "text:conditional-independence",
            "",
            "Validity under conditional independence",
            "$K_n$ is a p-value if, given some $Z$, the inputs are independent with means at most 1.",
            (
                Check(
                    "averaging over the factor",
                    "proved",
                    "The step of an induction on the values of a finite $Z$, for all levels.",
                    rules.averaging_keeps_the_level,
                    Control("one value of Z may overspend by 0.01", excess=sp.Rational(1, 100)),
                ),
                Check(
                    "mixtures of product laws",
                    "certified",
                    "Every level, under <<cases>> mixtures of two finite product laws with "
                    r"$n \le <<largest_n>>$.",
                    rules.valid_given_a_factor,
                    Control("conditional means of 3/2 and 1/2 will do", tilt=Fraction(1, 2)),
                    _LAWS,
                ),
            ),
            uses=("thm:VT",),
            assumes=("For a general $Z$: regular conditional laws and the tower property.",),
            complete=True,
        ),
        Claim(
            "text:product-rule",
            "",
            "The product rule",
            r"$\min(1, 1/\prod_i x_i)$ is a p-value for independent e-values, and equals $K_n$ when they "
            "all exceed 1.",
            (
                Check(
                    "Markov's inequality",
                    "proved",
                    "The step of an induction on the factors, and Markov's pointwise bound at all levels "
                    "below 1.",
                    rules.product_is_an_evalue,
                    Control("a mean may reach 1.01", largest_mean=sp.Rational(101, 100)),
                ),
                Check(
                    "the upper orthant",
                    "proved",
                    r"One coordinate's factor, for all $x_i \ge 1$. The factorization is prose.",
                    rules.product_on_the_orthant,
                    Control("each factor is 1/(1 + x)", printed=1 / (1 + rules.M)),
                ),
                Check(
                    "exact validity",
                    "certified",
                    r"Every level, under <<cases>> finite product laws with $n \le <<largest_n>>$.",
                    rules.product_is_valid,
                    Control("it spends at most 99% of its level", factor=Fraction(99, 100)),
                    _LAWS,
                ),
            ),
            uses=("eq:Kexp",),
            assumes=("The mean of a product of independent variables is the product of their means.",),
            complete=True,
        ),
        Claim(
            "text:below-one-when-product-small",
            "",
            "Below one when the product is small",
            r"Section 8 says that if $\prod_i x_i \le 1$, the product rule gives 1 but $K_n$ is less than 1.",
            (
                Check(
                    "a value of one",
                    "certified",
                    "One pair, in rationals.",
                    rules.equal_to_one,
                    Control("the value is 1 at (1/2, 2) too", x=(Fraction(1, 2), Fraction(2))),
                    role="grounds",
                ),
                Check(
                    "the exact criterion",
                    "proved",
                    "The steps of two inductions that give the repair for all $n$ and all $x$.",
                    rules.below_one_exactly_when,
                    Control("the threshold is 1.01", threshold=sp.Rational(101, 100)),
                    role="repair",
                ),
                Check(
                    "exact instances",
                    "certified",
                    r"The repair at <<vectors>> vectors with $n \le <<largest_n>>$.",
                    rules.below_one_at_instances,
                    Control("the product decides", statistic=prod),
                    _VECTORS,
                    role="repair",
                ),
            ),
            uses=("text:sidak-form",),
            complete=True,
            finding=Finding(
                "erratum",
                "When no e-value exceeds 1, the product is at most 1 and yet $K_n = 1$, as Section 2 itself "
                "notes.",
                "$K_n(x) < 1$ exactly when some e-value exceeds 1, however small the product.",
                "The point of the passage: one large e-value makes $K_n$ small where the product rule gives "
                "1. No result depends on the sentence.",
            ),
        ),
        Claim(
            "text:sidak-form",
            "",
            "One large e-value among zeros",
            r"$K_n(M, 0, \ldots, 0) = 1 - (1 - 1/M)^n$ for $M \ge 1$.",
            (
                Check(
                    "from the exponential form",
                    "proved",
                    r"All $n$ and all $M \ge 1$, given the tail of one weight.",
                    rules.sidak_form,
                    Control("the exponent is n + 1", printed=rules.PRINTED_SIDAK.subs(rules.n, rules.n + 1)),
                ),
            ),
            uses=("eq:Kexp",),
            complete=True,
        ),
        Claim(
            "text:product-and-maximum",
            "",
            "Between the product and the maximum",
            "$K_n$ interpolates between the product and the maximum of the e-values. We read this as: it is "
            "at most the product rule and at most the Sidak correction of the maximum, and equals the first "
            "on dense evidence and the second on sparse.",
            (
                Check(
                    "below both",
                    "proved",
                    "The inequality behind each bound, free of $n$, given Theorem 2.2. The two equalities "
                    "are the claims used.",
                    rules.below_both,
                    Control("the other inputs may be slightly negative", least=-sp.Rational(1, 100)),
                ),
                Check(
                    "exact instances",
                    "certified",
                    r"<<vectors>> vectors with $n \le <<largest_n>>$, and a dense and a sparse form of each.",
                    rules.between_product_and_maximum,
                    Control("the correction is for n - 1 tests", fewer=1),
                    _VECTORS,
                ),
            ),
            uses=("thm:master", "text:product-rule", "text:sidak-form"),
            complete=True,
        ),
    ),
)
