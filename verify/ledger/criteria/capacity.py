"""Capacity, the criteria for admissibility, and calibration: Sections 4.1 and 4.2."""

from fractions import Fraction

from sympy import Rational

from proofs.criteria import abstract, exhaustive, witnesses
from proofs.two_inputs.forms import alpha
from proofs.two_inputs.optimality import witnesses_exist
from verify.claims import ByEffort, Check, Claim, Control, Finding
from verify.ledger.criteria.settings import EVERY_RULE, GRIDS, MEASURABLE, ON_GRIDS, SQUARE_GRIDS
from verify.ledger.two_inputs.construction import MIXING

_ANY_LEVEL = Control("any level below $F(x)$ will do, even one below $t$", from_zero=True)
_BRUTE_FORCE = ", against admissibility found by comparing them."

CLAIMS = (
    Claim(
        "eq:ad-capacity-extreme",
        "",
        "Capacity needs only one- and two-point laws",
        "The capacity of a set, the supremum of its probability under product nulls, is the supremum "
        r"under products of point masses $\delta_a$ with $a \le 1$ and laws $Q_{a,b}$.",
        (
            Check(
                "components are nulls",
                "proved",
                "That each $Q_{a,b}$ is a null. The step to the capacity, by Lemma 3.2, is prose.",
                witnesses.components_attain_capacity,
                Control("their means are at most 0.999", mean=Rational(999, 1000)),
            ),
            Check(
                "every set of a grid",
                "certified",
                r"All <<sets>> subsets of finite grids with $n \le 3$, against a lattice of nulls on each.",
                exhaustive.capacity_from_components,
                Control(
                    "the point masses are left out", family=exhaustive.two_point_only, grids=SQUARE_GRIDS
                ),
                args={"grids": GRIDS},
            ),
        ),
        covers=("eq:ad-capacity",),
        uses=("lem:ad-mixture",),
        assumes=(MIXING,),
        complete=True,
    ),
    Claim(
        "prop:ad-capacity",
        "4.3",
        "Validity and domination by rejection regions",
        r"With $R_F(\alpha) = \{F \le \alpha\}$, $F$ is a merger if and only if each $R_F(\alpha)$ has "
        r"capacity at most $\alpha$; and $G \le F$ if and only if $R_F(\alpha) \subseteq R_G(\alpha)$ at "
        "every level.",
        (
            Check(
                "a supremum over nulls",
                "proved",
                "The first equivalence, for every $n$ and every rule.",
                abstract.validity_by_regions,
                Control("it is enough that one null keeps to every level", every_null=False),
            ),
            Check(
                "nested regions",
                "proved",
                "The second equivalence, for every $n$ and every pair of rules.",
                abstract.domination_by_regions,
                Control("the inclusion is reversed", reverse=True),
            ),
            Check(
                "mergers by capacity",
                "certified",
                f"The first equivalence, for every rule {ON_GRIDS}; <<rules>> are valid.",
                exhaustive.validity_by_capacity,
                Control("a capacity may exceed its level by one unit of the grid", slack=1),
                args={"grids": GRIDS},
            ),
        ),
        complete=True,
    ),
    Claim(
        "thm:ad-local-capacity",
        "4.4",
        "Admissibility is decided one point at a time",
        r"A merger $F$ is admissible if and only if, for every $x$ and $0 \le t < F(x)$, some level "
        r"$t \le \alpha < F(x)$ has $\operatorname{cap}(R_F(\alpha) \cup \{x\}) > \alpha$.",
        (
            Check(
                "one-point modification",
                "proved",
                "Both directions, for every $n$ and every merger.",
                abstract.criterion_is_exact,
                Control(r"the level $\alpha = t$ is enough, whatever the capacity", only_at_t=True),
                args={"cones": False},
            ),
            Check(
                "every merger of a grid",
                "certified",
                EVERY_RULE + _BRUTE_FORCE,
                exhaustive.local_criterion,
                _ANY_LEVEL,
                args={"grids": GRIDS},
            ),
        ),
        covers=("eq:ad-local-capacity",),
        uses=("prop:ad-capacity",),
        assumes=(MEASURABLE,),
        complete=True,
    ),
    Claim(
        "cor:ad-monotone-capacity",
        "4.5",
        "The criterion among monotone rules",
        r"A nonincreasing merger is admissible among nonincreasing rules if and only if the criterion of "
        r"Theorem 4.4 holds with the upper cone of $x$ for $\{x\}$. For a symmetric one among symmetric "
        "ones, take the cones of all permutations of $x$.",
        (
            Check(
                "cone modification",
                "proved",
                "Both directions, for every $n$ and any preorder on the points, so for both kinds of cone.",
                abstract.criterion_is_exact,
                Control("$F$ itself may lie outside the class", respects_order=False),
                args={"cones": True},
            ),
            Check(
                "every monotone merger of a grid",
                "certified",
                f"All <<rules>> monotone mergers {ON_GRIDS}" + _BRUTE_FORCE,
                exhaustive.local_criterion,
                _ANY_LEVEL,
                args={"grids": GRIDS, "order": "cone"},
            ),
            Check(
                "every symmetric monotone merger of a grid",
                "certified",
                f"All <<rules>> symmetric monotone mergers {ON_GRIDS}" + _BRUTE_FORCE,
                exhaustive.local_criterion,
                Control("the permuted cones are left out", adjoined="cone"),
                args={"grids": SQUARE_GRIDS, "order": "symmetric cone"},
            ),
        ),
        covers=("eq:ad-monotone-capacity",),
        uses=("prop:ad-capacity",),
        assumes=(MEASURABLE, "In the symmetric form, $F$ itself is symmetric. The paper does not say so."),
        complete=True,
    ),
    Claim(
        "text:symmetric-criterion-needs-symmetric-rule",
        "",
        "Corollary 4.5's symmetric form needs a symmetric rule",
        "The last sentence of Corollary 4.5 asks symmetry of the competitors, and not of $F$.",
        (
            Check(
                "a rule that ignores its second input",
                "proved",
                "One rule with $n = 2$: an exact law that rules out a symmetric dominator, and the "
                "pointwise bounds behind the capacity, at every level that the criterion allows.",
                witnesses.symmetric_criterion_needs_symmetry,
                Control("the same holds at $x = (1/2, 3)$", second=3),
                role="grounds",
            ),
        ),
        uses=("eq:K1-adm",),
        complete=True,
        finding=Finding(
            "query",
            "For an $F$ that is not symmetric, the proof's modified rule need not be symmetric either, and "
            "the equivalence can fail. No symmetric merger lies below $F(y_1, y_2) = K_1(y_1)$, yet $F$ "
            "fails the criterion at $x = (1/2, 4)$, $t = 1/2$.",
            "Is $F$ meant to be symmetric too? One more word in the statement would settle it.",
            "The corollary is proved here for symmetric $F$, which is its natural reading and covers $K_n$.",
            on="cor:ad-monotone-capacity",
        ),
    ),
    Claim(
        "prop:ad-self-calibration",
        "4.6",
        "Self-calibration",
        r"For a merger $F$, the size $c_F(\alpha) = \operatorname{cap}(R_F(\alpha))$ is nondecreasing and at "
        r"most $\alpha$, and $c_F(F)$ is a merger below $F$. So an admissible $F$ has $c_F(F) = F$.",
        (
            Check(
                "regions of the calibrated rule",
                "proved",
                "Every $n$, merger and level, given that a probability is continuous along nested sets. The "
                "last sentence, on admissible rules, is not among the queries.",
                abstract.calibration_steps,
                Control("$F$ need not be valid", valid=False),
            ),
            Check(
                "every merger of a grid, calibrated",
                "certified",
                EVERY_RULE + ".",
                exhaustive.self_calibration,
                Control(r"the size counts only $F < \alpha$", strict=True),
                args={"grids": GRIDS},
            ),
        ),
        covers=("eq:ad-size-function", "eq:ad-calibrated-rule", "eq:ad-self-calibration"),
        uses=("prop:ad-capacity",),
        assumes=(MEASURABLE, "The probability of a union of nested sets is the supremum of theirs."),
        complete=True,
    ),
    Claim(
        "prop:ad-K-exact-calibration",
        "4.7",
        "Gaffke's rule spends every level",
        r"For $n \ge 1$ and $0 \le \alpha \le 1$, the capacity of $\{K_n \le \alpha\}$ is $\alpha$, so "
        "self-calibration leaves $K_n$ as it is.",
        (
            Check(
                "Markov's law",
                "proved",
                "One law makes $K_1$ spend all of any level in $(0, 1]$. Padding with ones carries that to "
                "every $n$, in prose.",
                witnesses.markov_law_spends_its_level,
                Control(r"the high atom is $1.001/\alpha$", height=Rational(1001, 1000) / alpha),
            ),
            Check(
                "levels spent by the oracle",
                "certified",
                r"Four levels from $10^{-30}$ to $1 - 2^{-60}$, for $n \le$ <<max_n>>.",
                witnesses.every_level_is_spent,
                Control("0.1% of the level is left", factor=Fraction(999, 1000)),
                args={"max_n": ByEffort(8, 20, 100)},
            ),
        ),
        covers=("eq:ad-K-capacity-exact",),
        uses=("eq:ad-neutral", "eq:K1-adm", "thm:VT"),
        complete=True,
    ),
    Claim(
        "text:calibration-is-not-sufficient",
        "",
        "A calibrated rule can be inadmissible",
        "$c_F(F) = F$ does not make $F$ admissible: $K_n$ spends every level, yet some points can be added "
        "to its rejection regions for free.",
        (
            Check(
                "a point to spare",
                "proved",
                "One exact point with $n = 2$. Larger $n$ are left to Theorem 4.1.",
                witnesses.point_to_spare,
                Control("the value can go down to 0.618", value=Fraction(618, 1000)),
            ),
        ),
        uses=("prop:ad-K-exact-calibration", "thm:Kbar-validity"),
        complete=True,
    ),
    Claim(
        "prop:ad-witness",
        "4.8",
        "Witnesses make a merger admissible",
        r"A merger $F$ is admissible if, for every $x$ and $0 \le q < F(x)$, some product null gives "
        r"$R_F(q) \cup \{x\}$ a probability above $q$. That $F$ is valid is the subsection's standing "
        "hypothesis.",
        (
            Check(
                "no room at a witnessed point",
                "proved",
                "Every $n$ and every rule.",
                abstract.witnesses_suffice,
                Control("a probability equal to $q$ is enough", strict=False),
            ),
            Check(
                "every witnessed merger of a grid",
                "certified",
                EVERY_RULE + _BRUTE_FORCE,
                exhaustive.witness_criterion,
                Control("a witness at $q = 0$ is enough", at_zero_only=True),
                args={"grids": GRIDS},
            ),
        ),
        covers=("eq:ad-witness",),
        uses=("prop:ad-capacity",),
        complete=True,
    ),
    Claim(
        "text:admissible-rule-has-witnesses",
        "",
        "The two-input rule meets the witness criterion",
        r"$K_2^{\mathrm{ad}}$ satisfies the hypothesis of Proposition 4.8.",
        (
            Check(
                "a witness for every point and level",
                "proved",
                r"Every point, and every $q$ from 0 up to the rule's value there.",
                witnesses_exist,
                Control("there is one at the rule's value too", at_its_value=True),
                args={"region": "improved"},
            ),
        ),
        uses=("lem:ad-levelset", "lem:ad-point-mass"),
        complete=True,
    ),
)
