"""Results of this project, not of the paper's authors. docs/proofs/improvement.md has their proofs."""

from fractions import Fraction

from proofs.improvement import every_n, intervals, written_steps
from proofs.oracle.laws import two_point
from proofs.oracle.rules import gaffke_k
from verify.checks.improvement import caps, floors
from verify.claims import ByEffort, Check, Claim, Control, Section


def _cap(x: str, t: str) -> caps.Cap:
    return caps.Cap(tuple(map(Fraction, x.split())), Fraction(t))


_THREE, _TAIL, _FOUR = _cap("1/2 2 2", "7/20"), _cap("1/2 1/2 70", "1/40"), _cap("1/2 2 2 2", "21/100")
_LARGER = (
    _cap("4/5 2 2 2 2", "0.0756"),
    _cap("4/5 2 2 2 2 2", "0.0379"),
    _cap("4/5 2 2 2 2 2 2", "0.0189"),
    _cap("4/5 2 2 2 2 2 2 2", "0.00947"),
)
_RULES = ByEffort((_THREE,), (_THREE, _TAIL, _FOUR), (_THREE, _TAIL, _FOUR, *_LARGER[:2]))
_NEARLY_WORST = (two_point(Fraction(1, 2), Fraction(16, 5)), two_point(0, 2), two_point(0, 2))
_SAMPLE = (Fraction(1, 140), Fraction(1, 140), Fraction(1))

_LOWER_BOXES = Control("the same boxes prove a cap that is 10% lower", share=Fraction(9, 10))
_LOWER_RULE = Control("the caps may be 10% lower", share=Fraction(9, 10))

_REDUCTION = (
    "A written argument (docs/proofs/improvement.md): a capped rule can fail only under a product of "
    "mean-one two-point laws that has an atom in the cone."
)
_LEAF_TEST = (
    "A written argument (docs/proofs/improvement.md): the checker's test of a box covers every law in "
    "the box."
)
_INVERSION = (
    "A written argument (docs/proofs/improvement.md): the new interval misses only where a capped rule "
    "rejects."
)

CERTIFIED_CAPS = Claim(
    "beyond:certified-caps",
    "",
    "Monotone improvements for three and four inputs",
    r"Cap $K_n$ at $t$ on the cone of points whose sorted coordinates are at least those of $x$. The rule "
    r"stays valid for $t = 7/20$ at $x = (1/2, 2, 2)$, for $t = 1/40$ at $(1/2, 1/2, 70)$, and for "
    r"$t = 21/100$ at $(1/2, 2, 2, 2)$. Each $t$ is below $K_n(x)$, so $K_3$ and $K_4$ are inadmissible "
    "among symmetric monotone rules.",
    (
        Check(
            "certificates",
            "proved",
            "Every level and every two-point product law with an atom in the cone, for each cap of the "
            "table, which reaches $n = <<largest_n>>$.",
            caps.certified,
            _LOWER_BOXES,
            {"caps": ByEffort(*((_THREE, _TAIL, _FOUR, *_LARGER[:more]) for more in (0, 1, 4)))},
        ),
        Check(
            "exact validity",
            "tested",
            "Every level, in rationals, under <<cases>> two-point product laws aimed at the cones.",
            caps.exactly_valid,
            _LOWER_RULE,
            {"examples": ByEffort(20, 100, 500), "caps": _RULES, "landmarks": (_NEARLY_WORST,)},
        ),
        Check(
            "the referee of rules",
            "tested",
            "The rules in doubles, under the <<laws>> laws that the search of gaffke-verify rule chose.",
            caps.survives_the_referee,
            _LOWER_RULE,
            {"evaluations": ByEffort(30_000, 60_000, 600_000), "caps": _RULES},
        ),
    ),
    uses=("thm:VT", "lem:ad-mixture"),
    assumes=(_REDUCTION, _LEAF_TEST),
    complete=True,
)

EVERY_N = Claim(
    "beyond:every-n",
    "",
    "A monotone improvement for every number of inputs",
    r"Let $n \ge 2$, $B > 1$ and $(B + 2)/(2B + 1) \le a < 1$. On the cone above $x = (a, B, \dots, B)$, "
    r"$K_n$ stays valid when capped at an explicit $t < K_n(x)$. So for no $n \ge 2$ is $K_n$ admissible "
    "among symmetric monotone rules.",
    (
        Check(
            "the scaling lemma",
            "tested",
            r"<<cases>> rational instances with $n \le 8$ of the lemma that $b\,K_n(b, Y)$ rises with $b$.",
            written_steps.scaling_lemma,
            Control("the factor $b^{0.9}$ is enough", power=Fraction(9, 10)),
            {"cases": ByEffort(50, 300, 20_000)},
        ),
        Check(
            "the written steps",
            "tested",
            r"Steps 1 to 3 and the conclusion, exactly, under <<cases>> laws with $n \le <<largest_n>>$.",
            written_steps.steps_under_laws,
            Control(r"step 2 gives $b \ge B$", least_b_is_B=True),
            {"cases": ByEffort(25, 100, 3000), "largest_n": ByEffort(4, 5, 7)},
        ),
        Check(
            "the cap bounds the size",
            "proved",
            "Step 4 for all $n$, $B$ and $a$, given the scaling lemma and steps 1 to 3.",
            every_n.cap_bounds_the_size,
            Control("any high atom above 1 will do", shortest=lambda a, B: 1),
        ),
        Check(
            "the value at the corner",
            "proved",
            r"The algebra behind the closed form of $K_n(s, B, \dots, B)$ that step 5 uses, for all $n$ and "
            "$0 < s < 1 < B$.",
            every_n.value_on_the_ray,
            Control("the factor $1 - s$ is squared", power=2),
        ),
        Check(
            "the cap is an improvement",
            "proved",
            "Step 5 for all $n$, $B$ and $a$.",
            every_n.cap_is_below_k,
            Control("it serves from $a = (2B + 3)/(4B + 1)$", least=lambda B: (2 * B + 3) / (4 * B + 1)),
        ),
        Check(
            "the same caps by certificate",
            "proved",
            r"The theorem's cap at $(4/5, 2, \dots, 2)$ for $n \le <<largest_n>>$, without steps 1 to 5.",
            caps.corners_certified,
            _LOWER_BOXES,
            {"largest_n": ByEffort(3, 4, 6)},
        ),
    ),
    uses=("thm:VT", "lem:ad-mixture", "eq:Kexp"),
    assumes=(
        _REDUCTION,
        "Written arguments (docs/proofs/improvement.md): the scaling lemma, and steps 1 to 3.",
    ),
)

INTERVAL = Claim(
    "beyond:interval",
    "",
    "A shorter 95% interval for three observations",
    r"For a sorted sample $s$ of size 3, raise the lower end of Gaffke's equal-tail 95% interval to "
    r"$\min(2 s_1, s_3/70)$ where that is higher, and treat the upper end alike. The interval keeps its "
    "coverage, and is strictly shorter for the sample $(1/140, 1/140, 1)$.",
    (
        Check(
            "the capped rule is valid",
            "proved",
            "The certificate for the cap 1/40 at $(1/2, 1/2, 70)$. The step to the interval is written.",
            caps.certified,
            _LOWER_BOXES,
            {"caps": (_TAIL,)},
        ),
        Check(
            "the sample",
            "certified",
            "The one sample, in rationals.",
            intervals.sample_is_shortened,
            Control("the cone above (1/2, 1/2, 80) shortens it too", x=(*_TAIL.x[:2], Fraction(80))),
            {"sample": _SAMPLE, "x": _TAIL.x, "level": _TAIL.t},
        ),
        Check(
            "exact coverage",
            "certified",
            "Each end of the open interval, under <<cases>> products of two-point laws with a common mean.",
            intervals.exact_coverage,
            Control("60 will do in place of 70", x=(*_TAIL.x[:2], Fraction(60))),
            {"cases": ByEffort(15, 100, 5000), "x": _TAIL.x, "level": _TAIL.t},
        ),
    ),
    uses=("thm:VT", "thm:CI", "beyond:certified-caps"),
    assumes=(_INVERSION,),
)

INTERVAL_EVERY_N = Claim(
    "beyond:interval-every-n",
    "",
    "A shorter interval for every sample size",
    r"For every $n \ge 2$, $\alpha_L > 0$ and $\alpha_U < 1 - \alpha_L$, some interval with the coverage of "
    "Theorem 5.1 lies inside Gaffke's on every sample, and is strictly shorter on some.",
    (
        Check(
            "a sample for each size",
            "certified",
            r"A corner and a sample with a higher lower end, at $\alpha_L = 1/40$ and $n$ in <<sizes>>.",
            intervals.some_sample_is_shortened,
            Control("the corner may be 10% further out", stretch=Fraction(11, 10)),
            {
                "sizes": ByEffort((2, 3, 10), (2, 3, 4, 5, 10, 30), (2, 3, 4, 5, 10, 30, 100)),
                "level": Fraction(1, 40),
            },
        ),
    ),
    uses=("thm:VT", "thm:CI", "beyond:every-n"),
    assumes=(
        _INVERSION,
        "A written argument (docs/proofs/improvement.md): by continuity, some corner fits each level.",
    ),
)

REDISCOVERY = Claim(
    "beyond:rediscovery",
    "",
    "The search rediscovers the admissible two-input rule",
    r"The floor at $x$ is the least valid cap on the cone above $x$. A search that knows only $K_2$ finds it "
    r"to be $K_2^{\mathrm{ad}}(x)$, as Theorems 3.6 and 3.7 say it must be.",
    (
        Check(
            "the floor for two inputs",
            "tested",
            r"<<points>> points with $x_1 < 1 < x_2$, to a relative $10^{-6}$; each law is judged exactly.",
            floors.rediscovers,
            Control("the floor is $K_2$ itself", rule=gaffke_k),
            {"points": ByEffort(2, 10, 200)},
        ),
    ),
    uses=("thm:VT",),
)

FLOOR = Claim(
    "beyond:floor",
    "",
    "Where three inputs leave room",
    "$K_3$ cannot be capped at a point whose coordinates all lie on one side of 1. At every other positive "
    "point tried, a search finds no law against some cap below $K_3$.",
    (
        Check(
            "four slices",
            "tested",
            "<<points>> points: those on one side of 1 exactly, the others by a short search in doubles.",
            floors.room_map,
            Control("there is room wherever a coordinate is 0, too", room_at_zero=True),
            {"steps": ByEffort(1, 2, 4), "generations": ByEffort(45, 105, 240)},
        ),
    ),
    uses=("thm:VT",),
)

FLOOR_FORMULA = Claim(
    "beyond:floor-formula",
    "",
    "A conjectured formula for the floor at three inputs",
    r"For $1/2 \le a < 1 < B \le C$, the floor at $(a, B, C)$ appears to be the common value of "
    r"$\frac{1}{bB}(3 - \frac{1}{b} - \frac{1}{B})$ and $\frac{1}{BC}(1 + \frac{1 - a}{b - a}(B + C - 2))$ "
    "at the $b > 1$ that makes them equal.",
    (
        Check(
            "against the search",
            "tested",
            r"<<points>> points: laws refute every lower cap, and no search beats them by $10^{-6}$.",
            floors.formula_fits,
            Control("the formula holds down to $a = 1/4$", least_a=Fraction(1, 4)),
            {"points": ByEffort(1, 3, 100)},
        ),
        Check(
            "between a law and a certificate",
            "certified",
            "The floor at $(1/2, 2, 2)$, to four digits.",
            floors.floor_is_confined,
            Control("the same boxes prove a cap that is 0.01% lower", share=Fraction(9999, 10000)),
            {"cap": _cap("1/2 2 2", "0.3431")},
            effort="standard",
        ),
    ),
    uses=("thm:VT", "lem:ad-mixture"),
    assumes=(_REDUCTION, _LEAF_TEST),
)

SECTION = Section(
    "Beyond the paper",
    (CERTIFIED_CAPS, EVERY_N, INTERVAL, INTERVAL_EVERY_N, REDISCOVERY, FLOOR, FLOOR_FORMULA),
    of_paper=False,
)
