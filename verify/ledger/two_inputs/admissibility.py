"""Theorem 3.6 to Proposition 3.9: the improved rule is valid, and nothing below K_2 is smaller."""

from fractions import Fraction

import sympy as sp

from proofs.oracle.admissible import k_bar
from proofs.two_inputs import gap, optimality, validity
from proofs.two_inputs.forms import a, b, t
from properties.validity import exact_validity
from verify.checks.two_inputs import geometry, instances
from verify.claims import ByEffort, Check, Claim, Control
from verify.ledger.two_inputs.construction import AD, ALMOST, MIXING, POINTS, TWO_INPUTS

SMALLER_LEVEL = Control("the level is 0.1% smaller", share=ALMOST)

VALIDITY = Claim(
    "thm:Kad-validity",
    "3.6",
    "The improved rule is valid",
    "For independent e-variables $E_1, E_2$ and every level, "
    rf"$P\{{{AD}(E_1, E_2) \le \alpha\}} \le \alpha$.",
    (
        Check(
            "reduction to components",
            "proved",
            "One step of the proof: level 0, rescaling to mean one, and an input that is the constant 1.",
            validity.reduces_to_components,
            Control("the means may reach 1.001", greatest_mean=1 / ALMOST),
        ),
        Check(
            "two-point laws",
            "proved",
            r"All pairs of mean-one two-point laws and all $0 < \alpha < 1$, without the paper's estimates.",
            validity.admissible_valid_on_two_point_laws,
            SMALLER_LEVEL,
        ),
        Check(
            "at most one side rejected",
            "proved",
            "One step of the proof: the paper's first two cases, for all such laws and levels.",
            validity.at_most_one_side,
            SMALLER_LEVEL,
        ),
        Check(
            "both sides rejected",
            "proved",
            "One step of the proof: each display of the paper's last case, for all such laws and levels.",
            validity.both_sides,
            Control(
                "the bound on $r_1$ has its indices swapped",
                bound=validity.PRINTED_BOUND.xreplace(validity.SWAP),
            ),
        ),
        Check(
            "the two-side bound in rationals",
            "tested",
            r"$r_1 r_2 \ge s^2$ with its equality cases, for <<cases>> systems on and above the boundaries, "
            "down to $10^{-60}$ from each edge.",
            instances.two_side_bound,
            Control("the bound is always strict", ever_equal=False),
            {"count": POINTS},
        ),
        Check(
            "random two-point nulls",
            "tested",
            "Every level, in exact surds, under <<cases>> product nulls; the library on each state.",
            exact_validity,
            Control("the level is 0.1% smaller", factor=Fraction(999, 1000)),
            {**TWO_INPUTS, "rule": k_bar, "method": "admissible"},
        ),
    ),
    covers=(
        "eq:Kad-rescale-inclusion",
        "eq:Kad-component-validity",
        "eq:Kad-neutral-K1",
        "eq:ad-two-side",
        "eq:ad-r1bound",
    ),
    uses=("eq:K1-adm", "lem:ad-mixture", "lem:ad-levelset"),
    assumes=(MIXING,),
    complete=True,
)

OPTIMALITY = Claim(
    "thm:Kad-optimality",
    "3.7",
    "The improved rule is the only admissible dominator",
    rf"Every merger $F \le K_2$ has $F \ge {AD}$. So ${AD}$ is admissible, and is the only admissible merger "
    "that dominates $K_2$.",
    (
        Check(
            "outer quadrants",
            "proved",
            r"At all points with $b \le 1$ or $a \ge 1$, a null gives the point a mass equal to the rule's "
            "value.",
            optimality.outer_quadrants_are_tight,
            Control("the floor is 0.1% higher", scale=1 / ALMOST),
        ),
        Check(
            "mixed quadrant",
            "proved",
            r"Each display of the proof, for all $0 \le a < 1 < b$ and every value below the rule's, 0 "
            "included.",
            optimality.mixed_witness_overspends,
            Control(r"$\pi$ has $t$ for $t - a$", pi=1 - (b - 1) * (t - 1) / (b * t)),
        ),
    ),
    covers=("eq:ad-K0t", "eq:ad-pi", "eq:ad-witness-factor"),
    uses=("lem:ad-dominance", "thm:Kad-validity"),
    complete=True,
)

WITNESS = Claim(
    "text:least-favorable-witness",
    "",
    "A witness for every point and level",
    f"For each point $z$ and each $q < {AD}(z)$, some product null gives more than $q$ to the level-$q$ "
    "rejection region with $z$ adjoined. No symmetry or monotonicity is asked of a competitor.",
    (
        Check(
            "the witness in symbols",
            "proved",
            "All points and all such $q$, with the region of $K_2$, which that of any dominator contains.",
            optimality.witnesses_exist,
            Control("there is one at the rule's value too", at_its_value=True),
            {"region": "plain"},
        ),
        Check(
            "witnesses built",
            "tested",
            "In rationals, for <<cases>> points and levels in all quadrants, from $q = 0$ to within a "
            "relative $10^{-50}$ of the rule's value.",
            instances.witnesses_overspend,
            Control("the region overspends without the point", adjoin=False),
            {"count": ByEffort(15, 100, 3000)},
        ),
    ),
    uses=("lem:ad-levelset", "lem:ad-point-mass"),
    complete=True,
)

INADMISSIBLE = Claim(
    "text:K2-inadmissible",
    "",
    "Gaffke's rule is inadmissible for two inputs",
    f"As the abstract and the introduction say, the merger ${AD}$ is smaller than $K_2$ on mixed "
    "configurations, so $K_2$ is inadmissible. Here mixed must mean $0 < a < 1 < b$: at $a = 0$ the rules "
    "agree.",
    (
        Check(
            "a strict improvement",
            "proved",
            "There is a mixed point with $a > 0$ at which the rules differ.",
            gap.improves_somewhere,
            Control("there is one with $a = 0$", where=sp.Eq(a, 0)),
        ),
    ),
    uses=("lem:ad-dominance", "thm:Kad-validity"),
    complete=True,
)

CAP = Claim(
    "cor:golden-cap",
    "3.8",
    "Capping on a cone, and the golden ratio",
    rf"For a mixed point $(a, b)$, capping $K_2$ at ${AD}(a, b)$ wherever $\min(x, y) \ge a$ and "
    rf"$\max(x, y) \ge b$ leaves a merger, and no lower cap does. ${AD}(1/2, 2) = (\sqrt{{5}} - 1)/2$.",
    (
        Check(
            "the cap is safe",
            "proved",
            "A level that rejects a mixed point rejects its whole cone, for all such points and levels in "
            "$(0, 1)$. The claims used give the rest.",
            optimality.cap_stays_above_admissible,
            Control("the cone reaches 0.001 further", reach=1 - ALMOST),
        ),
        Check(
            "the golden value",
            "proved",
            "The polynomial, its root and the value at $(1/2, 2)$.",
            optimality.golden_value,
            Control("the value is 0.618034", claimed=sp.Rational(618034, 10**6)),
        ),
        Check(
            "three caps",
            "certified",
            "Caps at $(1/2, 2)$, $(0, 3)$ and $(9/10, 20)$: every level under <<cases>> product nulls, in "
            "exact surds.",
            instances.capped_rules,
            Control("the cap is 0.001% lower", shave=Fraction(1, 10**5)),
        ),
    ),
    uses=("lem:ad-levelset", "lem:ad-dominance", "thm:Kad-validity", "thm:Kad-optimality"),
    complete=True,
)

MAXIMAL_GAP = Claim(
    "prop:ad-maxgap",
    "3.9",
    "The largest improvement",
    rf"The maximum of $K_2 - {AD}$ is $(2\sqrt{{3}} - 3)/9$, attained, up to order, at "
    r"$((3 - \sqrt{3})/2, \sqrt{3})$.",
    (
        Check(
            "global maximum",
            "proved",
            r"Each display of the proof, and that the maximum over all $x, y \ge 0$ is there and nowhere "
            "else.",
            gap.maximal_gap,
            Control("the maximum is 0.051567", value=sp.Rational(51567, 10**6)),
        ),
        Check(
            "found by search",
            "tested",
            "The library's gap on a grid of <<cases>> points, then refined: the value to a relative "
            "$10^{-12}$, the place to $10^{-6}$.",
            geometry.search_for_the_peak,
            Control("the maximum is off by a relative $10^{-9}$", distortion=1e-9),
        ),
    ),
    uses=("lem:ad-dominance",),
    complete=True,
)

CLAIMS = (VALIDITY, OPTIMALITY, WITNESS, INADMISSIBLE, CAP, MAXIMAL_GAP)
