"""Neutral faces: the opening of Section 4, and its last subsection."""

from fractions import Fraction

from sympy import Rational

from proofs.criteria import faces
from proofs.oracle.admissible import k_bar
from properties.pointwise import domination, neutral_coordinates, symmetry
from properties.strategies import mixed_nulls
from properties.validity import exact_validity
from verify.claims import ByEffort, Check, Claim, Control
from verify.ledger.criteria.settings import NULLS, SMALLER_LEVEL, VECTORS
from verify.ledger.two_inputs.construction import MIXING

CLAIMS = (
    Claim(
        "eq:ad-neutral",
        "",
        "An e-value of one is neutral",
        r"$K_n(x_1, \ldots, x_m, 1, \ldots, 1) = K_m(x_1, \ldots, x_m)$.",
        (
            Check(
                "the same event",
                "proved",
                "One more coordinate equal to 1 leaves the exponential form's event as it is, whatever the "
                "other terms are.",
                faces.one_is_neutral,
                Control("0.999 is neutral", neutral=Rational(999, 1000)),
            ),
            Check(
                "ones inserted",
                "tested",
                r"<<cases>> vectors with $m \le 8$ and up to four ones, on the oracle and the library.",
                neutral_coordinates,
                Control("1.001 is neutral", neutral=1.001),
                args={"examples": VECTORS},
            ),
        ),
        uses=("eq:Kexp",),
        complete=True,
    ),
    Claim(
        "thm:Kbar-validity",
        "4.1",
        "Gaffke's rule is inadmissible for every n from 2 on",
        r"Let $\overline{K}_n$ drop the coordinates equal to 1 and apply $K_2^{\mathrm{ad}}$ if two are "
        r"left, and be $K_n$ otherwise. For $n \ge 2$ it is a merger, it is at most $K_n$, and it is smaller "
        r"at $(a, b, 1, \ldots, 1)$ when $0 < a < 1 < b$. So $K_n$ is inadmissible.",
        (
            Check(
                "components stay on one face",
                "proved",
                "Two facts, free of $n$: no two-point component has an atom at 1, and the gain is strict. "
                "That a product of components then stays on one kind of face, where the claims used give "
                "validity, is prose.",
                faces.components_fix_the_face,
                Control("a high atom may be as low as 0.999", lowest_high_atom=Rational(999, 1000)),
            ),
            Check(
                "the definition on a grid",
                "certified",
                r"All <<points>> points with coordinates in $\{0, 1/2, 1, 2\}$ and $2 \le n \le$ <<max_n>>.",
                faces.improves_on_faces_only,
                Control("the gain is strict at $a = 0$ too", zero_is_strict=True),
                args={"max_n": ByEffort(4, 5, 7)},
            ),
            Check(
                "products of components",
                "tested",
                r"Every level, exactly, under <<cases>> nulls with $2 \le n \le 8$; the library on every "
                "state.",
                exact_validity,
                SMALLER_LEVEL,
                args={"examples": NULLS, "rule": k_bar, "method": "admissible", "min_n": 2},
            ),
            Check(
                "laws that meet every face",
                "tested",
                "Every level, exactly, under <<cases>> nulls with $n = 3$ and up to five atoms an input.",
                exact_validity,
                SMALLER_LEVEL,
                args={"examples": NULLS, "rule": k_bar, "min_n": 3, "max_n": 3, "nulls": mixed_nulls(3, 3)},
                effort="standard",
            ),
            Check(
                "below Gaffke's rule",
                "tested",
                r"<<cases>> vectors with $2 \le n \le 5$, on the oracle and the library.",
                domination,
                Control("the order is reversed", methods=("gaffke", "admissible")),
                args={"examples": VECTORS, "methods": ("admissible", "gaffke"), "min_n": 2, "max_n": 5},
            ),
        ),
        covers=("eq:Kbar-def",),
        uses=(
            "eq:ad-neutral",
            "eq:K1-adm",
            "lem:ad-mixture",
            "lem:ad-dominance",
            "thm:Kad-validity",
            "thm:VT",
        ),
        assumes=(MIXING,),
        complete=True,
    ),
    Claim(
        "prop:ad-faceoptimal",
        "4.2",
        "No further gain on the neutral faces",
        r"A merger below $K_n$ is at least $\overline{K}_n$ wherever at most two coordinates differ from 1.",
        (
            Check(
                "faces with at most one coordinate",
                "proved",
                "With at most one coordinate other than 1, the rule is the point-mass bound. The case of "
                "two, by Theorem 3.7, is prose.",
                faces.low_faces_are_tight,
                Control("the floor is 0.1% higher", scale=Rational(1001, 1000)),
            ),
            Check(
                "witnesses on the faces",
                "certified",
                r"Three mixed pairs in every position, $3 \le n \le$ <<max_n>>, at a level within "
                r"$2 \cdot 10^{-9}$ of $K_2^{\mathrm{ad}}$.",
                faces.face_witnesses,
                Control("the level is just above the rule's value", beyond_tau=Fraction(-1, 10**9)),
                args={"max_n": ByEffort(4, 6, 10)},
            ),
        ),
        uses=("eq:ad-neutral", "thm:Kad-optimality", "lem:ad-point-mass"),
        complete=True,
    ),
    Claim(
        "text:Kbar-not-monotone",
        "",
        "The face rule is symmetric but not monotone",
        r"$\overline{K}_n$ is symmetric, and for $n \ge 3$ it is not coordinatewise nonincreasing.",
        (
            Check(
                "a rise off the face",
                "proved",
                "That it is not monotone, by one exact pair of points with $n = 3$. Symmetry, and appending "
                "ones for larger $n$, are not checked here.",
                faces.rises_off_the_face,
                Control("it still rises with the last coordinate at 6/5", third=Fraction(6, 5)),
            ),
            Check(
                "symmetry",
                "tested",
                r"<<cases>> rearrangements with $2 \le n \le 5$, on the oracle and the library.",
                symmetry,
                Control("one coordinate also moves by 0.001", nudge=0.001),
                args={"examples": VECTORS, "method": "admissible", "max_n": 5},
            ),
        ),
        uses=("eq:ad-neutral",),
    ),
)

_AROUND_A_HALF = (Fraction(499, 1000), Fraction(1, 2), Fraction(501, 1000))

INVERSION = Claim(
    "text:faces-keep-the-interval",
    "",
    "Why the face rule gives no shorter interval",
    r"Inverting $K_2^{\mathrm{ad}}$ can shorten the interval. For $n \ge 3$, $\overline{K}_n$ changes the "
    "test only at candidate means equal to an observation: it can puncture the confidence set, and leave its "
    "closure as it was.",
    (
        Check(
            "only at observations",
            "proved",
            "That a coordinate is neutral only when the candidate mean equals its observation: both tails, "
            "means in $(0, 1)$.",
            faces.neutral_only_at_observations,
            Control("the neutral mean is 0.001 above the observation", offset=Rational(1, 1000)),
        ),
        Check(
            "a punctured set",
            "certified",
            "One sample with $n = 3$, at three neighbouring means.",
            faces.retained_means,
            Control("the rejected means are nested", retained=(False, False, True)),
            args={
                "sample": (Fraction(1, 4), Fraction(1, 2), Fraction(1)),
                "alpha": Fraction(16, 25),
                "means": _AROUND_A_HALF,
                "retained": (True, False, True),
            },
        ),
        Check(
            "a shorter set for two inputs",
            "certified",
            "One sample with $n = 2$, at three neighbouring means.",
            faces.retained_means,
            Control("only the middle mean is lost", retained=(True, False, True)),
            args={
                "sample": (Fraction(1, 4), Fraction(1)),
                "alpha": Fraction(16, 25),
                "means": _AROUND_A_HALF,
                "retained": (False, False, False),
            },
        ),
    ),
    uses=("eq:ad-neutral",),
)
