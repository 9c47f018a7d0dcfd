"""Randomized mergers: Section 4.3."""

import sympy as sp

from proofs.criteria import exhaustive, fractional, randomization
from proofs.oracle.randomized import face_randomized, product_orthant
from proofs.two_inputs.forms import alpha, x
from properties.pointwise import orthant_formulas
from properties.randomized import randomized_definition, rejection_chances
from properties.strategies import mixed_nulls
from properties.validity import exact_validity
from verify.claims import Check, Claim, Control, Finding
from verify.ledger.criteria.settings import (
    COIN_GRIDS,
    EVERY_RULE,
    GRIDS,
    NULLS,
    SMALLER_LEVEL,
    VECTORS,
)
from verify.ledger.two_inputs.construction import MIXING

_NEARLY_ONE = sp.Rational(999, 1000)
_SMALLER_FACTOR = Control("$U$ is replaced by $0.999 U$", scale=_NEARLY_ONE)
_WITH_A_COIN = r"on finite grids with $n \le 2$, with their capacities for values and a fair coin for $U$"
_EVERY_LEVEL = "Every level, with $U$ integrated exactly, under <<cases>> nulls with "

CLAIMS = (
    Claim(
        "def:randomized-merger",
        "4.9",
        "Randomized mergers",
        "A randomized merger $Q(x; U)$ is a p-value under every product null, for an independent uniform "
        r"$U$. It rejects $x$ at level $\alpha$ with a probability $\phi_\alpha(x)$ over $U$, and dominates "
        "a deterministic rule if at each $x$ it is almost surely no larger.",
        (
            Check(
                "the library's rejection chances",
                "tested",
                r"Both randomized rules, at <<cases>> points and levels with $n \le 8$, over 256 values of "
                "$u$.",
                rejection_chances,
                Control("$U$ is replaced by its square", power=2),
                args={"examples": VECTORS},
            ),
        ),
        covers=("eq:ad-fractional-test",),
    ),
    Claim(
        "prop:ad-randomized-validity",
        "4.10",
        "Randomized validity by fractional tests",
        r"$Q$ is valid if and only if $\phi_\alpha$ has mean at most $\alpha$ under every product null. If "
        r"$Q$ dominates $F$, then $\phi_\alpha = 1$ on $R_F(\alpha)$. So no randomized merger improves an "
        "$F$ whose indicators are all maximal among such tests.",
        (
            Check(
                "the tests of a dominator",
                "proved",
                "One step, for every $n$, point and level: how the two indicators compare at each $u$.",
                randomization.domination_by_tests,
                Control("$Q$ may exceed $F$ by 0.001", slack=1 - _NEARLY_ONE),
            ),
            Check(
                "randomized mergers by their tests",
                "certified",
                f"The equivalence, for every randomized rule {_WITH_A_COIN}; <<rules>> are valid.",
                fractional.fractional_validity,
                Control(r"$\phi$ is 1 wherever some $u$ rejects", either_side=True),
                args={"grids": COIN_GRIDS},
            ),
            Check(
                "maximal tests are kept",
                "certified",
                "The conclusion, one level at a time, for every merger and randomized merger "
                f"{_WITH_A_COIN}.",
                fractional.maximal_tests_are_kept,
                Control("it is enough to be maximal among sets", fractional=False),
                args={"grids": COIN_GRIDS},
            ),
        ),
        covers=("eq:ad-fractional-capacity",),
    ),
    Claim(
        "text:randomized-admissibility-never-holds",
        "",
        "No rule meets Proposition 4.10's sufficient condition",
        "Proposition 4.10 offers, as a sufficient condition for randomized admissibility, that the "
        r"indicator of each $R_F(\alpha)$ be maximal among fractional tests.",
        (
            Check(
                "room at the neutral point",
                "proved",
                "Two facts, free of $n$: no two-point component has an atom at 1, and the raised test keeps "
                "to any level strictly between 0 and 1. The argument that joins them is prose.",
                randomization.neutral_point_is_always_free,
                Control("the same holds where every coordinate is 1/2", coordinate=sp.S.Half),
                role="grounds",
            ),
            Check(
                "room in every merger of a grid",
                "certified",
                "All <<rules>> mergers on three grids that hold the point, with their capacities for values.",
                fractional.neutral_point_is_free,
                Control("the same holds at the origin", coordinate=0),
                args={"grids": ("0 1/2 1 2", "0 1 2 x 0 1 2", "0 1 2 x 0 1 3")},
            ),
        ),
        uses=("lem:ad-mixture", "lem:ad-point-mass"),
        assumes=(MIXING,),
        complete=True,
        finding=Finding(
            "query",
            r"The condition is sufficient, but no merger meets it. Of the components in Lemma 3.2 only "
            r"$\delta_1$ has an atom at 1, so any merger stays valid when its value 1 at $(1, \ldots, 1)$ is "
            "replaced by $U$. No indicator is then maximal at a level strictly between 0 and 1, and no "
            "deterministic merger is admissible among randomized ones.",
            "The paper does not define randomized admissibility. Is a notion meant that ignores changes on "
            "the neutral faces? If not, the sentence could say that every deterministic merger is dominated.",
            r"The rest of Proposition 4.10 stands, and nothing later relies on the condition. $K_n^\Pi$ "
            "gains on a whole orthant, which is much more than this one point.",
            on="prop:ad-randomized-validity",
        ),
    ),
    Claim(
        "lem:ad-point-mass",
        "4.11",
        "The point-mass bound",
        r"The largest mass that a product null gives $x$ is $m_n(x) = \prod \min(1, 1/x_i)$. So a merger has "
        r"$F \ge m_n$, and a randomized one has $m_n \phi_\alpha \le \alpha$.",
        (
            Check(
                "the largest atom",
                "proved",
                r"The largest mass of one coordinate, zero included, the step that multiplies such bounds, "
                r"and the inequality for $\phi$.",
                randomization.atom_bound,
                Control("above 1, the largest mass is $2/(1 + x)$", claimed=2 / (1 + sp.Max(1, x))),
            ),
            Check(
                "least value of a grid's mergers",
                "certified",
                EVERY_RULE + ", at every point.",
                exhaustive.point_mass_bound,
                Control("only the largest coordinate counts", claimed=exhaustive.largest_atom_only),
                args={"grids": GRIDS},
            ),
            Check(
                "a grid's randomized mergers",
                "certified",
                f"All <<rules>> randomized mergers {_WITH_A_COIN}.",
                fractional.randomized_atom_bound,
                SMALLER_LEVEL,
                args={"grids": COIN_GRIDS},
            ),
        ),
        covers=("eq:ad-atom-capacity", "eq:ad-deterministic-atom-bound", "eq:ad-randomized-atom-bound"),
        complete=True,
    ),
    Claim(
        "eq:ad-K-product-orthant",
        "",
        "Gaffke's rule attains the bound on the upper orthant",
        r"If every $x_i \ge 1$, then $K_n(x) = 1/\prod x_i = m_n(x)$.",
        (
            Check(
                "Laplace transforms",
                "proved",
                r"The integral that gives one coordinate's factor, for all $x_i \ge 1$. The factorization "
                "is prose.",
                randomization.upper_orthant,
                Control("each factor is $2/(1 + x)$", claimed=2 / (1 + x)),
            ),
            Check(
                "the formula at drawn points",
                "tested",
                r"<<cases>> points of the two orthants with $n \le 10$, on the oracle and the library.",
                orthant_formulas,
                Control("the orthant starts at 0.999", corner=0.999),
                args={"examples": VECTORS},
            ),
        ),
        uses=("eq:Kexp",),
        assumes=("The mean of a product of independent variables is the product of their means.",),
        complete=True,
    ),
    Claim(
        "def:ad-KPi",
        "4.12",
        "The randomized product-orthant rule",
        r"$K_n^\Pi(x; u)$ is $u/\prod x_i$ if every $x_i \ge 1$, and $K_n(x)$ otherwise.",
        (
            Check(
                "the library's rule",
                "tested",
                r"<<cases>> pairs of $x$ and $u$ with $n \le 8$, including $u = 0$ and $u = 1$.",
                randomized_definition,
                Control("the faces are randomized too", rule=face_randomized),
                args={"examples": VECTORS, "rule": product_orthant, "faces": False},
            ),
        ),
        covers=("eq:ad-KPi",),
    ),
    Claim(
        "thm:ad-KPi-validity",
        "4.13",
        "Randomization improves Gaffke's rule on an orthant",
        r"For $n \ge 1$, $K_n^\Pi$ is a randomized merger. It is at most $K_n$, and smaller whenever every "
        r"$x_i \ge 1$ and $u < 1$. So with randomization $K_n$ is inadmissible, even for $n = 1$.",
        (
            Check(
                "the top state",
                "proved",
                "The inequalities at the one state in the orthant, for every level and free of $n$, given "
                "that $K_n$ is valid and nonincreasing; the comparison for every value and $u$.",
                randomization.product_orthant_is_valid,
                _SMALLER_FACTOR,
            ),
            Check(
                "products of components, randomized",
                "tested",
                _EVERY_LEVEL + r"$n \le 8$; the library on every state.",
                exact_validity,
                SMALLER_LEVEL,
                args={"examples": NULLS, "rule": product_orthant, "method": "randomized"},
            ),
        ),
        uses=("text:K-nonincreasing", "eq:ad-K-product-orthant", "lem:ad-mixture", "thm:VT"),
        assumes=(MIXING,),
        complete=True,
    ),
    Claim(
        "prop:ad-KPi-optimality",
        "4.14",
        "The uniform factor is sharp",
        r"At a point of the upper orthant with $K_n(x) = k$, every randomized merger has "
        r"$\phi_\alpha(x) \le \min(1, \alpha/k)$, and $Uk$ attains this. One that is nondecreasing in $u$ is "
        "at least $uk$ for almost every $u$.",
        (
            Check(
                "the bound and its quantiles",
                "proved",
                "The three inequalities, for every value $k$ of $K_n$ on the orthant and every level, given "
                "Lemma 4.11.",
                randomization.uniform_factor_is_sharp,
                Control(
                    r"the bound is $0.999 \alpha/k$", claimed=sp.Min(1, _NEARLY_ONE * alpha / randomization.k)
                ),
            ),
        ),
        covers=("eq:ad-upper-cdf-bound",),
        uses=("lem:ad-point-mass", "eq:ad-K-product-orthant"),
        complete=True,
    ),
    Claim(
        "rem:neutral-face-randomization",
        "4.15",
        "Randomizing on the neutral faces too",
        r"$K_n^\Pi$ stays valid if a lone nonneutral coordinate gets $\min(1, U/x_i)$, and a mixed pair gets "
        r"$K_2^{\mathrm{ad}}$. This is the boldest reading, with both refinements and $x_i < 1$ randomized "
        "too: any other gives larger p-values, and so is valid as well.",
        (
            Check(
                "face by face",
                "proved",
                "The inequalities for one and for two nonneutral coordinates, at every level, given that "
                "the rules it combines are valid. The split into faces is prose.",
                randomization.faces_can_be_randomized,
                _SMALLER_FACTOR,
            ),
            Check(
                "products of components, with faces",
                "tested",
                _EVERY_LEVEL + r"$n \le 8$; the library on every state.",
                exact_validity,
                SMALLER_LEVEL,
                args={"examples": NULLS, "rule": face_randomized, "method": "randomized-faces"},
            ),
            Check(
                "laws that meet every face, randomized",
                "tested",
                _EVERY_LEVEL + r"$n \le 3$ and up to five atoms an input.",
                exact_validity,
                SMALLER_LEVEL,
                args={"examples": NULLS, "rule": face_randomized, "max_n": 3, "nulls": mixed_nulls(1, 3)},
                effort="standard",
            ),
            Check(
                "the library's rule with faces",
                "tested",
                r"<<cases>> pairs of $x$ and $u$ with $n \le 8$, including $u = 0$ and $u = 1$.",
                randomized_definition,
                Control("the faces are left as they are", rule=product_orthant),
                args={"examples": VECTORS, "rule": face_randomized, "faces": True},
            ),
        ),
        uses=("thm:Kbar-validity", "thm:ad-KPi-validity", "lem:ad-levelset"),
        assumes=(MIXING,),
        complete=True,
    ),
)
