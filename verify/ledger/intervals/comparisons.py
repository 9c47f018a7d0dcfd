"""Sections 5.3 to 5.5: the interval beside Clopper and Pearson's, SymPol's and the admissible one."""

from fractions import Fraction

from proofs.intervals import binomial, shorter, sympol
from properties.inversion import clopper_pearson
from verify.checks.intervals import endpoints
from verify.claims import ByEffort, Check, Claim, Control, Finding
from verify.ledger.intervals.coverage import NO_ATOMS, OPEN_INTERVAL_COVERS

INVERSION = "Inverting two valid one-sided tests gives a confidence set, by the union bound."

CLAIMS = (
    Claim(
        "cor:CP",
        "5.3",
        "Clopper-Pearson on binary data",
        r"With $k$ ones and $n - k$ zeros, $S$ is Beta($k$, $n-k+1$) and $T$ is Beta($k+1$, $n-k$), so the "
        "interval is that of Clopper and Pearson with the same tail levels.",
        (
            Check(
                "beta laws and binomial tails",
                "proved",
                "The identities between densities, in symbolic $n$ and $k$. Summing them to the binomial "
                "tails is prose, and at $k = 0$ and $k = n$ one of the averages is constant.",
                binomial.aggregation,
                Control("the extra knot carries no weight", extra=0),
            ),
            Check(
                "the oracle's polynomials",
                "proved",
                r"All $k$ and $\theta$ for $n \le <<largest_n>>$, by divided differences instead.",
                binomial.binomial_tails,
                Control("the interval is the mid-p one", own_share=Fraction(1, 2)),
                {"largest_n": ByEffort(8, 14, 40)},
            ),
            Check(
                "binary samples",
                "tested",
                r"Production, on <<cases>> binary samples with $n \le 60$ and tails down to $10^{-30}$.",
                clopper_pearson,
                Control("the observed count has weight 0.999", weight=Fraction(999, 1000)),
                {"examples": ByEffort(100, 400, 4000)},
            ),
        ),
        uses=("eq:Kexp",),
        complete=True,
    ),
    Claim(
        "eq:LSP",
        "",
        "The SymPol interval",
        r"Inverting SymPol gives a valid interval from $\max_{k \ge 1} (\alpha_L A_k(x))^{1/k}$ to "
        r"$1 - \max_{k \ge 1} (\alpha_U A_k(1-x))^{1/k}$. Independence can be weakened to "
        "co-validity of the scaled observations.",
        (
            Check(
                "the endpoints invert the test",
                "proved",
                "The step of the induction for homogeneity, and when one mean rejects: all samples and all "
                "levels in (0, 1).",
                sympol.endpoints_invert_the_test,
                Control("the level stands outside the root, at k = 2", printed=sympol.alpha**2 * sympol.mean),
            ),
            Check(
                "production's endpoints",
                "tested",
                r"<<cases>> samples with $n \le <<largest_n>>$, against exact symmetric means.",
                endpoints.sympol_endpoints,
                Control("the maximum stops at k = 2", largest_k=2),
                {"cases": ByEffort(70, 280, 3000), "largest_n": 30},
            ),
        ),
        covers=("eq:USP",),
        uses=("eq:SPvalid", "eq:Arecursion"),
        assumes=(INVERSION,),
        complete=True,
    ),
    Claim(
        "cor:CIcontain",
        "5.4",
        "Inside the SymPol interval",
        r"For every sample and tail levels with $\alpha_L + \alpha_U < 1$, $L_{SP} \le L \le U \le U_{SP}$.",
        (
            Check(
                "from Theorem 2.2",
                "proved",
                "That Theorem 2.2 makes Gaffke's test reject wherever one of SymPol's means does, at all "
                "levels in (0, 1). The step to the endpoints is prose.",
                sympol.containment_follows,
                Control("it holds for SymPol at a level 1% higher", printed=sympol.PRINTED_POWER * 101 / 100),
            ),
            Check(
                "exact endpoints",
                "certified",
                r"<<endpoints>> endpoints of <<cases>> samples with $n \le <<largest_n>>$, at levels that "
                "make SymPol's endpoint rational, so that equality is decided exactly.",
                sympol.contained_exactly,
                Control("Gaffke's level may be lower by a relative 1e-60", shrink=1 - Fraction(1, 10**60)),
                {"cases": ByEffort(60, 200, 2000), "largest_n": ByEffort(12, 20, 40)},
            ),
            Check(
                "production's intervals",
                "tested",
                r"<<cases>> samples with $n \le <<largest_n>>$.",
                endpoints.nested_methods,
                Control("the containment runs the other way", inner="sympol", outer="gaffke"),
                {"cases": ByEffort(70, 280, 3000), "largest_n": 200, "inner": "gaffke", "outer": "sympol"},
            ),
        ),
        uses=("thm:master", "eq:LSP", "text:interval-nonempty"),
        assumes=(NO_ATOMS,),
        complete=True,
    ),
    Claim(
        "text:interval-inadmissible-at-two",
        "",
        "A shorter interval for two observations",
        r"At $n = 2$, inverting $K_2^{ad}$ gives a valid interval that is never longer than Gaffke's and is "
        "shorter for some samples. So Gaffke's interval is inadmissible.",
        (
            Check(
                "shorter at every level",
                "proved",
                "At every lower tail level in (0, 1), for a family of samples, $K_2$ retains a mean on the "
                "improved boundary.",
                shorter.shorter_at_every_level,
                Control("the smaller observation may be 0", zero_allowed=True),
            ),
            Check(
                "a shorter 95% interval",
                "certified",
                "One sample, in exact arithmetic.",
                shorter.shorter_at_an_instance,
                Control("it is shorter at (0, 1) too", x=(Fraction(0), Fraction(1))),
            ),
            Check(
                "production's interval",
                "tested",
                "<<cases>> pairs, against the exact rule.",
                endpoints.admissible_endpoints,
                Control("Gaffke's interval inverts the better rule", method="gaffke"),
                {"cases": ByEffort(35, 140, 2000)},
            ),
        ),
        uses=("eq:ad-K2", "lem:ad-levelset", "lem:ad-dominance", "thm:Kad-validity"),
        assumes=(INVERSION, NO_ATOMS),
        complete=True,
    ),
    Claim(
        "text:sympol-interval-inadmissible",
        "",
        "The SymPol interval is inadmissible",
        r"For independent observations and every $n \ge 2$, some valid interval is never longer than "
        "SymPol's and is sometimes shorter.",
        (
            Check(
                "Gaffke's is shorter",
                "proved",
                "The base and the step of an induction from $n = 2$, for one 1 among zeros and every lower "
                "tail level in (0, 1).",
                shorter.sympol_is_longer,
                Control("it is shorter at n = 1 too", smallest_n=1),
            ),
            OPEN_INTERVAL_COVERS,
        ),
        uses=("cor:CIcontain", "eq:pCDF", "text:sidak-form"),
        complete=True,
    ),
    Claim(
        "text:interval-inadmissible-beyond-two",
        "",
        "Inadmissibility of the interval beyond two observations",
        r"Section 5.5 says that the results of Section 4 make Gaffke's interval inadmissible for $n \ge 3$ "
        "too.",
        (
            Check(
                "only single points go",
                "certified",
                r"<<cases>> samples with $3 \le n \le 6$, at their observations, beside them and on a grid.",
                shorter.changes_only_at_observations,
                Control("the same is true at n = 2", sizes=(2,)),
                {"cases": ByEffort(15, 60, 600)},
                role="grounds",
            ),
        ),
        uses=("thm:Kbar-validity",),
        finding=Finding(
            "query",
            r"For $n \ge 3$, $\bar K_n$ differs from $K_n$ only at candidate means that equal an "
            "observation. Inverting it removes finitely many points, and leaves the endpoints and the "
            "length as they were, as Section 4.4 itself cautions.",
            "Is a set with isolated points removed meant to count as a strictly smaller interval? If not, "
            "the sentence needs another argument for Gaffke's interval.",
            r"The sentence is true if smaller means a proper subset. The case $n = 2$ stands, and so does "
            r"SymPol's interval for all $n \ge 2$. The query does not say that the interval is admissible.",
        ),
    ),
)
