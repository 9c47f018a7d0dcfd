"""Sections 5.1 and 5.2: the interval, its coverage, and its order-statistic form."""

from fractions import Fraction

import sympy as sp

from proofs.intervals import coverage, inversion, order_statistics, sample_mean, steepest_descent
from properties.inversion import interval_inverts_test
from verify.checks.intervals import contour, endpoints
from verify.claims import ByEffort, Check, Claim, Control, Finding

NO_ATOMS = "A Dirichlet average whose knots are not all equal has no atom, and its support is their range."

OPEN_INTERVAL_COVERS = Check(
    "a miss is a rejection",
    "proved",
    "The union bound, for all tail levels, 0 included. That a miss of the open interval is a rejection is "
    "prose.",
    inversion.open_interval_covers,
    Control("only the larger tail level is spent", claimed=1 - sp.Max(inversion.alpha_l, inversion.alpha_u)),
)

_MOVED_KNOTS = Control("the extra knots are 1/100 and 99/100", appended=Fraction(1, 100))

CLAIMS = (
    Claim(
        "eq:pCDF",
        "",
        "The two one-sided tests",
        r"For $0 < \theta < 1$, $K_n(x/\theta)$ tests $\mu \le \theta$ and equals $P(S \le \theta)$, where "
        r"$S = \sum_{i \ge 1} x_i D_i$. Likewise $K_n((1-x)/(1-\theta))$ tests $\mu \ge \theta$ and equals "
        r"$P(T \ge \theta)$, where $T = D_0 + S$.",
        (
            Check(
                "the events agree",
                "proved",
                r"All $n$, all samples and all $\theta$ in (0, 1).",
                inversion.tests_are_tails,
                Control("T lacks the weight of the extra knot", upper_average=inversion.S),
            ),
            Check(
                "test against interval",
                "tested",
                r"Production, on <<cases>> samples with $n \le 10$, four pairs of bounds and all "
                "alternatives.",
                interval_inverts_test,
                Control("the test runs at a level 0.1% higher", factor=1.001),
                {"examples": ByEffort(60, 250, 3000)},
            ),
        ),
        covers=("eq:ple", "eq:pge", "eq:ST"),
        uses=("thm:VT",),
        complete=True,
    ),
    Claim(
        "thm:CI",
        "5.1",
        "Coverage of the interval",
        r"Let independent observations in [0, 1] share the mean $\mu$, and let $\alpha_L + \alpha_U < 1$. "
        r"The open interval from the $\alpha_L$-quantile of $S$ to the $(1-\alpha_U)$-quantile of $T$, "
        r"closed at 0 for a sample of zeros and at 1 for one of ones, covers $\mu$ with probability at "
        r"least $1 - \alpha_L - \alpha_U$. The theorem's last clause, on the sample mean, is the next claim.",
        (
            OPEN_INTERVAL_COVERS,
            Check(
                "exact coverage",
                "certified",
                r"Every pair of tail levels, under <<cases>> products of finite laws that share only their "
                r"mean, with $n \le <<largest_n>>$.",
                coverage.exact_coverage,
                _MOVED_KNOTS,
                {"cases": ByEffort(30, 100, 400), "largest_n": ByEffort(4, 5, 6)},
            ),
            Check(
                "endpoints are the quantiles",
                "tested",
                r"Production, on <<cases>> samples with $n \le <<largest_n>>$ and tail levels from 0 to "
                "0.98, to a relative 1e-11.",
                endpoints.endpoints_are_quantiles,
                Control("the levels are higher by a relative 1e-8", factor=1 + Fraction(1, 10**8)),
                {"cases": ByEffort(70, 280, 3000), "largest_n": ByEffort(12, 30, 40)},
            ),
            Check(
                "coverage of production",
                "tested",
                r"Production, summed over <<cases>> products of finite laws with $n \le <<largest_n>>$; "
                "the means 0 and 1 and the tail level 0 are among the cases.",
                endpoints.intervals_cover,
                Control("the interval stays open for samples of zeros or ones", closed_at_extremes=False),
                {"cases": ByEffort(20, 80, 600), "largest_n": ByEffort(5, 7, 9)},
            ),
        ),
        covers=("eq:CIendpoints", "eq:coverage"),
        uses=("thm:VT", "eq:pCDF"),
        assumes=(NO_ATOMS,),
    ),
    Claim(
        "text:contains-sample-mean",
        "",
        "The interval contains the sample mean",
        r"Theorem 5.1 ends by saying that the interval contains the sample mean, for every sample and any "
        r"tail levels with $\alpha_L + \alpha_U < 1$.",
        (
            Check(
                "a sample mean outside",
                "certified",
                "One sample of two observations, in rationals.",
                sample_mean.mean_is_outside,
                Control("it is outside at the lower tail level 7/10 too", alpha_l=Fraction(7, 10)),
                role="grounds",
            ),
            Check(
                "steepest descent",
                "proved",
                "All $n$: each identity and inequality in a proof of the repair by contour integration. The "
                "steps that join them are classical analysis, and are not machine-checked.",
                steepest_descent.median_bound,
                Control("observations may lie two means below 0", lowest=-3),
                role="repair",
            ),
            Check(
                "coefficient certificate",
                "proved",
                r"The repair for all samples with $n \le <<largest_n>>$, without contour integration.",
                sample_mean.contains_by_certificate,
                Control("tail levels up to 7/10 are safe", level=Fraction(7, 10)),
                {"largest_n": ByEffort(6, 7, 8)},
                role="repair",
            ),
            Check(
                "the contour formula",
                "tested",
                "The integral that the proof arrives at, against the exact probability, on <<cases>> "
                "samples.",
                contour.average_of_angles,
                Control("the angle is that of s alone", pole_weight=0.0),
                {"cases": ByEffort(6, 20, 200)},
                role="repair",
            ),
            Check(
                "exact instances",
                "certified",
                r"The repair at <<cases>> samples: one with $n = 64$, the rest with $n \le <<largest_n>>$.",
                sample_mean.contains_at_instances,
                Control("tail levels up to 0.55 are safe", level=Fraction(11, 20)),
                {"cases": ByEffort(50, 200, 2000), "largest_n": ByEffort(20, 40, 80)},
                role="repair",
            ),
            Check(
                "one half is nearly reached",
                "certified",
                "One Bernoulli sample of size 64, whose mean a tail level of 0.55 excludes.",
                sample_mean.half_is_nearly_reached,
                Control("the level 1/2 excludes it too", level=Fraction(1, 2)),
                role="repair",
            ),
        ),
        assumes=(
            "For the repair beyond the certificate's sizes: Fourier inversion, Cauchy's theorem, the "
            "implicit function theorem, and the limits at the ends of the contour.",
        ),
        finding=Finding(
            "erratum",
            r"The proof shows only $L \le U$. A tail level above 1/2, which the theorem allows, can put the "
            "sample mean outside the interval.",
            "The interval contains the sample mean whenever neither tail level exceeds 1/2.",
            "Coverage is untouched, and every equal-tail interval does contain the sample mean.",
            on="thm:CI",
        ),
    ),
    Claim(
        "text:open-interval-proof",
        "",
        "The proof covers the closed interval",
        r"The proof of Theorem 5.1 obtains the coverage of the open interval from bounds on $P(L > \mu)$ and "
        r"$P(U < \mu)$.",
        (
            Check(
                "a mean on an endpoint",
                "certified",
                "One Bernoulli observation, in rationals.",
                coverage.mean_on_an_endpoint,
                Control("the same happens at the mean 1/39", mean=Fraction(1, 39)),
                role="grounds",
            ),
        ),
        uses=("thm:CI",),
        finding=Finding(
            "query",
            r"The theorem is about the open interval, which also misses when $\mu$ equals an endpoint. The "
            "proof leaves that event out, and it can hold the whole error probability.",
            r"Should the proof read $L \ge \mu$ and $U \le \mu$? These still imply rejection, because $S$ "
            "and $T$ have no atom unless the sample is all zeros or all ones.",
            "The coverage statement is true as printed. Its proof needs only the weak signs and that remark.",
            on="thm:CI",
        ),
    ),
    Claim(
        "cor:LMT",
        "5.2",
        "The bound of Learned-Miller and Thomas",
        "The mean induced by uniform order statistics has the law of $T$. So the bound of Learned-Miller "
        r"and Thomas is $U_\alpha$ and covers with probability at least $1 - \alpha$; the matching lower "
        r"bound is $L_\alpha(x) = 1 - U_\alpha(1 - x)$.",
        (
            Check(
                "spacings are the weights",
                "proved",
                r"The identity in law for all samples with $n \le <<largest_n>>$, and the reflection for "
                "all $n$.",
                order_statistics.spacings_are_weights,
                Control("the sorted sample is followed by 0", top=0),
                {"largest_n": ByEffort(5, 8, 14)},
            ),
            Check(
                "volume in the order statistics",
                "certified",
                r"<<cases>> samples with $n \le <<largest_n>>$, by polytope volumes that use no Dirichlet "
                "law.",
                order_statistics.same_law,
                Control("the sorted sample is followed by 0.99", top=Fraction(99, 100)),
                {"cases": ByEffort(25, 60, 300), "largest_n": ByEffort(4, 5, 7)},
            ),
            Check(
                "exact coverage, identical laws",
                "certified",
                "Every level, one-sided bounds included, under <<cases>> finite laws with "
                r"$n \le <<largest_n>>$.",
                coverage.exact_coverage,
                _MOVED_KNOTS,
                {"cases": ByEffort(20, 60, 300), "largest_n": ByEffort(4, 5, 7), "identical": True},
            ),
            Check(
                "simulated order statistics",
                "tested",
                "Production's bound at four levels, against <<draws>> induced means of one sample of <<n>>, "
                "within six standard errors.",
                endpoints.monte_carlo,
                Control("the sorted sample is followed by 0.8", top=0.8),
                {"n": 50, "draws": ByEffort(20_000, 50_000, 500_000), "weights": "spacings"},
            ),
        ),
        covers=("eq:LMTidentity",),
        uses=("thm:CI",),
    ),
)
