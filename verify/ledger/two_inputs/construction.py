"""Definition 3.1 to Lemma 3.5: mergers, the reduction to two-point laws, and the improved rule."""

from fractions import Fraction

import sympy as sp

from proofs.two_inputs import closed_forms, gap, level_sets, reduction
from proofs.two_inputs.forms import a, b, s, t, x
from properties import pointwise
from verify.checks.mean_tests import nulls
from verify.checks.two_inputs import geometry, instances
from verify.checks.two_inputs.closed_forms import library_matches
from verify.claims import ByEffort, Check, Claim, Control

AD = r"K_2^{\mathrm{ad}}"
ALMOST = sp.Rational(999, 1000)
POINTS = ByEffort(20, 150, 5000)
MIXING = "A product of mixtures is the mixture of the products (Fubini's theorem)."
TWO_INPUTS = {"examples": ByEffort(25, 150, 4000), "min_n": 2, "max_n": 2}


def _library(name: str, edges: str) -> Check:
    return Check(
        "library at the edges",
        "tested",
        f"Against the derived form at <<digits>> digits, to a relative $10^{{-12}}$, at <<cases>> points: "
        f"{edges}.",
        library_matches,
        Control("the form is off by a relative $10^{-9}$", distortion=1e-9),
        {"name": name, "count": POINTS},
    )


_TO_THE_EDGES = "$a$ from 0 to an ulp below 1, $b$ from an ulp above 1 to $10^{300}$"

MERGER = Claim(
    "def:merger",
    "3.1",
    "E-to-p mergers",
    r"A merger is a Borel rule $F$, with values in $[0, 1]$, that has $P\{F(E) \le \alpha\} \le \alpha$ at "
    "every level for all independent e-variables. It is admissible if no other merger is everywhere as "
    "small.",
    (
        Check(
            "the library's rules are mergers",
            "tested",
            "Gaffke, admissible, SymPol and product rules: every level, in rationals, under <<cases>> "
            r"product nulls with up to 6 atoms an input and $n \le 3$; the library on each state.",
            nulls.mergers_on_finite_laws,
            Control("the level is 0.1% smaller", share=Fraction(999, 1000)),
            {"count": ByEffort(9, 45, 1500), "methods": ("gaffke", "admissible", "sympol", "product")},
        ),
    ),
    covers=("eq:merger-def",),
)

ONE_INPUT = Claim(
    "eq:K1-adm",
    "",
    "One input: Markov's rule",
    r"$K_1(x) = \min(1, 1/x)$. It is a merger and lies below every other, so it is the only admissible one.",
    (
        Check(
            "by integration",
            "proved",
            r"The formula, for all $x \ge 0$.",
            closed_forms.k1_by_integration,
            Control("the numerator is 0.999", claimed=sp.Min(1, ALMOST / x)),
        ),
        Check(
            "valid and least",
            "proved",
            r"Markov's pointwise bound for all $x \ge 0$ and levels below 1, and the law that attains "
            "$K_1(x)$.",
            closed_forms.k1_is_least_merger,
            Control("the rule is 0.1% smaller", scale=ALMOST),
        ),
        _library("k1", "0 to $10^{300}$, and an ulp either side of 1"),
    ),
    complete=True,
)

MIXTURE = Claim(
    "lem:ad-mixture",
    "3.2",
    "Every null is a mixture of one- and two-point laws",
    r"A law on $[0, \infty)$ with mean at most 1 is a mixture of point masses in $[0, 1]$ and mean-one laws "
    r"$Q_{a,b}$ on two atoms $0 \le a < 1 < b$. At mean exactly 1, no point mass but $\delta_1$ is needed.",
    (
        Check(
            "the mixing measure",
            "proved",
            "Every law with mass above 1, through the masses and means of its two parts. Any other law is a "
            "mixture of point masses as it stands.",
            reduction.mixture_adds_up,
            Control(r"$\rho$ lacks the factor $\theta$", density=reduction.PRINTED_DENSITY / reduction.theta),
        ),
        Check(
            "mixtures add back up",
            "tested",
            "Built and summed in rationals, for <<cases>> laws with up to 9 atoms.",
            instances.mixtures_add_up,
            Control(r"$\delta_1$ suffices from mean 0.9 on", tight_from=Fraction(9, 10)),
            {"count": ByEffort(30, 200, 5000)},
        ),
    ),
    covers=("eq:ad-Qab",),
    assumes=("Tonelli's theorem.",),
    complete=True,
)

REDUCTION = Claim(
    "text:two-point-reduction",
    "",
    "Two-point laws suffice for a monotone rule",
    "A coordinatewise nonincreasing rule is a merger if it is valid for independent mean-one two-point "
    "inputs.",
    (
        Check(
            "rescaling and the constant 1",
            "proved",
            "Two steps for a single input, free of $n$: rescaling to mean one, and replacing the constant 1.",
            reduction.two_point_laws_suffice,
            Control("the means may reach 1.001", greatest_mean=1 / ALMOST),
        ),
    ),
    uses=("lem:ad-mixture",),
    assumes=(MIXING,),
    complete=True,
)

TWO_INPUT_FORM = Claim(
    "eq:ad-K2",
    "",
    "Two inputs: the closed form",
    r"With $a \le b$, $K_2(a, b)$ is 1 if $b \le 1$, is $1 - \frac{(b - 1)^2}{b(b - a)}$ if $a < 1 < b$, and "
    r"is $1/(ab)$ if $a \ge 1$.",
    (
        Check(
            "by integration",
            "proved",
            r"All $0 \le a \le b$.",
            closed_forms.k2_by_integration,
            Control("the denominator is $b(b + a)$", mixed=1 - (b - 1) ** 2 / (b * (b + a))),
        ),
        _library("k2", f"all quadrants, {_TO_THE_EDGES}"),
    ),
    complete=True,
)

TAU = Claim(
    "eq:ad-tau",
    "",
    "The root tau",
    r"For $0 \le a < 1 < b$, the larger root of $t^2 - b(1 + a)t + ab$ is "
    r"$\tau = (b(1 + a) + \sqrt{b^2 (1 + a)^2 - 4ab})/2$. The other is below 1, and $\tau \ge b$, with "
    "equality only at $a = 0$.",
    (
        Check(
            "the larger root",
            "proved",
            r"All $0 \le a < 1 < b$.",
            closed_forms.tau_is_larger_root,
            Control("the radical has a minus sign", claimed=b * (1 + a) - closed_forms.PRINTED_TAU),
        ),
        _library("tau", _TO_THE_EDGES),
    ),
    covers=("eq:ad-tau-poly",),
    complete=True,
)

IMPROVED_RULE = Claim(
    "def:Kad",
    "3.3",
    "The improved two-input rule",
    rf"With $a$ the smaller input and $b$ the larger, ${AD}$ is $2/\tau - 1/\tau^2 = K_2(0, \tau)$ where "
    "$a < 1 < b$, and $K_2$ elsewhere. Its values lie in $[0, 1]$.",
    (
        Check(
            "well defined",
            "proved",
            r"All $x, y \ge 0$.",
            closed_forms.admissible_rule_is_well_defined,
            Control(r"the middle branch is $2/\tau - 1/\tau^3$", middle=2 / t - 1 / t**3),
        ),
        _library("k2_admissible", f"all quadrants, {_TO_THE_EDGES}"),
    ),
    covers=("eq:Kad-def",),
    uses=("eq:ad-K2", "eq:ad-tau"),
    complete=True,
)

LEVEL_SETS = Claim(
    "lem:ad-levelset",
    "3.4",
    "Level sets of the improved rule",
    r"Let $0 < \alpha < 1$ and $s = \sqrt{1 - \alpha}$. "
    rf"For $0 \le a < 1 < b$, ${AD}(a, b) \le \alpha$ exactly when "
    r"$b \ge B_\alpha(a) = \frac{1}{(1 - s)(1 + as)}$, which falls from $1/(1 - s)$ at 0 to $1/\alpha$ at 1. "
    "So the rule is symmetric and nonincreasing.",
    (
        Check(
            "the boundary",
            "proved",
            r"All $0 \le a < 1 < b$ and $0 < \alpha < 1$.",
            level_sets.level_sets,
            Control("the last factor is $1 + as^2$", claimed=1 / ((1 - s) * (1 + a * s**2))),
        ),
        Check(
            "symmetric and nonincreasing",
            "proved",
            r"All $x, y \ge 0$, within and across the quadrants.",
            level_sets.symmetric_and_nonincreasing,
            Control("an input may also fall by 0.001", least_rise=ALMOST - 1),
        ),
        _library("boundary", "$a$ from 0 to 1, levels from $10^{-300}$ to an ulp or two below 1"),
        Check(
            "upward moves",
            "tested",
            "The oracle and the library, over <<cases>> moves.",
            pointwise.monotonicity,
            Control("the extension to three inputs is monotone too", min_n=3, max_n=3),
            {**TWO_INPUTS, "method": "admissible"},
        ),
    ),
    covers=("eq:ad-Balpha",),
    uses=("def:Kad",),
    complete=True,
)

DOMINANCE = Claim(
    "lem:ad-dominance",
    "3.5",
    "The improved rule is never larger",
    rf"${AD} \le K_2$ everywhere, and strictly so exactly when $0 < \min(x, y) < 1 < \max(x, y)$.",
    (
        Check(
            "the gap factorizes",
            "proved",
            r"The printed factorization and the sign of each factor, for all $0 \le a < 1 < b$.",
            gap.gap_factorizes,
            Control("$t - 1$ is not squared", claimed=gap.PRINTED_GAP / (t - 1)),
        ),
        Check(
            "the lemma whole",
            "proved",
            r"All $x, y \ge 0$, without the factorization.",
            gap.dominates_strictly,
            Control("it is strict on the axes too", where=(a < 1) & (b > 1)),
        ),
        Check(
            "strict just where stated",
            "tested",
            f"In exact surds at <<cases>> points, with the library's two values in order: {_TO_THE_EDGES}.",
            instances.strict_just_where_stated,
            Control("it is strict on the axes too", axis_is_strict=True),
            {"count": POINTS},
        ),
    ),
    covers=("eq:ad-gap-factor",),
    uses=("def:Kad",),
    complete=True,
)

FIGURE = Claim(
    "fig:admissibility-geometry",
    "",
    "The figure of the two rejection boundaries",
    f"Whatever the level, the rejection boundary of ${AD}$ runs below that of $K_2$ for $0 < a < 1$, and "
    "touches it at both ends.",
    (
        Check(
            "the caption",
            "proved",
            r"All levels in $(0, 1)$ and all $0 \le a \le 1$.",
            level_sets.boundaries_meet_only_at_ends,
            Control("they meet at $a = 0.999$", ends=(sp.S.Zero, ALMOST)),
        ),
        Check(
            "redrawn",
            "tested",
            "The caption, on the library's boundaries at <<levels>> levels and its gap: <<cases>> points in "
            "all. The paper's image itself is not compared.",
            geometry.redraw,
            Control("they meet at $a = 1$ alone", meeting=(1.0,), levels=1),
            {"levels": ByEffort(2, 4, 4)},
        ),
    ),
    uses=("lem:ad-levelset",),
    complete=True,
)

CLAIMS = (
    MERGER,
    ONE_INPUT,
    MIXTURE,
    REDUCTION,
    TWO_INPUT_FORM,
    TAU,
    IMPROVED_RULE,
    LEVEL_SETS,
    DOMINANCE,
    FIGURE,
)
