"""Section 6 of the paper."""

import sympy as sp

from proofs.asymptotics import closed_forms, moments
from verify.checks.asymptotics import convergence, degenerate
from verify.claims import ByEffort, Check, Claim, Control, Section

_WRONG_SCALE = Control("the scale has m in place of m + 1", scale=moments.spread / sp.sqrt(moments.m))

SECTION = Section(
    "6. Large samples",
    (
        Claim(
            "lem:dirCLT",
            "6.1",
            "Quantiles of a Dirichlet average",
            r"For uniformly bounded arrays of $m$ knots with mean $\bar a_m$ and standard deviation "
            r"$s_m \to s > 0$, the $q$-quantile of the Dirichlet average is "
            r"$\bar a_m + s_m (z_q + o(1))/\sqrt{m+1}$.",
            (
                Check(
                    "exact mean and variance",
                    "proved",
                    "All $m$ and all knots: the centre and the scale from the moments of the weights, not "
                    "the limit.",
                    moments.average_moments,
                    _WRONG_SCALE,
                ),
                Check(
                    "reduction to Lindeberg's theorem",
                    "proved",
                    "All $m$: the identities and the bound in the proof, not the limit.",
                    moments.normalized_sum,
                    _WRONG_SCALE,
                ),
                Check(
                    "observed rate",
                    "tested",
                    "Production, at <<cases>> quantiles of three arrays with $m$ from 100 to "
                    "$10^{<<exponent>>}$.",
                    convergence.quantile_expansion,
                    Control("the scale is 0.1% larger", stretch=1.001),
                    {"exponent": ByEffort(5, 6, 7)},
                ),
            ),
            covers=("eq:quantileCLT",),
            assumes=(
                "The limit itself: the theorems of Lindeberg and Slutsky, and convergence of quantiles.",
            ),
        ),
        Claim(
            "eq:meanL",
            "",
            "Mean and variance of the knots",
            r"With the knot $c \in \{0, 1\}$ appended, the $n + 1$ knots have the mean "
            r"$(c + n\bar X_n)/(n+1)$ and the variance "
            r"$\frac{n}{n+1}\hat\sigma_n^2 + \frac{n}{(n+1)^2}(c - \bar X_n)^2$.",
            (
                Check(
                    "from power sums",
                    "proved",
                    "All $n$ and all samples.",
                    moments.knot_moments,
                    Control(
                        "the sample variance divides by n - 1",
                        sample_variance=moments.variance * (moments.n - 1) / moments.n,
                    ),
                ),
            ),
            covers=("eq:varL", "eq:meanU", "eq:varU"),
            complete=True,
        ),
        Claim(
            "thm:width",
            "6.2",
            "Endpoints, width and coverage in the limit",
            r"For iid data with $\sigma > 0$ and tail levels in (0, 1), each endpoint is almost surely "
            r"Wald's up to $o(n^{-1/2})$, and $\sqrt n (U - L) \to \sigma (z_{1-\alpha_U} - z_{\alpha_L})$, "
            r"which is $2\sigma z_{1-\alpha/2}$ for equal tails. If $\alpha_L + \alpha_U < 1$, coverage "
            r"tends to $1 - \alpha_L - \alpha_U$.",
            (
                Check(
                    "from the lemma",
                    "proved",
                    "All $n$ and all samples: the remainder bounds and the event of coverage, not the "
                    "limits.",
                    moments.remainders_are_small,
                    Control("the remainders are at most 0.9/n", constant=sp.Rational(9, 10)),
                ),
                Check(
                    "endpoints and width",
                    "tested",
                    "Production, on <<cases>> intervals along growing samples: two continuous laws to "
                    "$n = 10^{<<exponent>>}$, two discrete ones to $10^{10}$. Each endpoint is within "
                    "$(2 + z^2)/n$ of Wald's. One pair of levels adds up to 1.4.",
                    convergence.endpoint_expansions,
                    Control("the standard deviation is 0.1% larger", stretch=1.001),
                    {"exponent": ByEffort(6, 6, 7)},
                ),
                Check(
                    "coverage by summation",
                    "tested",
                    "Production, in <<cases>> Bernoulli settings with $n$ up to $10^{<<exponent>>}$.",
                    convergence.coverage_limit,
                    Control("the limit is 0.001 higher", surplus=0.001),
                    {"exponent": ByEffort(6, 7, 7)},
                ),
                Check(
                    "coverage by simulation",
                    "tested",
                    "Production, on <<replications>> uniform samples of <<n>>, within five standard errors "
                    "and the widening by $1/n$.",
                    convergence.simulated_coverage,
                    Control("only the larger tail level is spent", surplus=0.1, n=1000, replications=8000),
                    {"n": ByEffort(0, 2000, 10_000), "replications": ByEffort(0, 8000, 40_000)},
                    effort="standard",
                ),
            ),
            covers=("eq:Lasymp", "eq:Uasymp", "eq:widthlimit", "eq:asympcoverage", "eq:equalwidth"),
            uses=("lem:dirCLT", "eq:meanL"),
            assumes=("The strong law of large numbers and the studentized central limit theorem.",),
        ),
        Claim(
            "cor:equal-tails",
            "6.3",
            "Equal tails are shortest in the limit",
            r"Among tail levels that add up to $\alpha$, equal ones minimize "
            r"$z_{1-\alpha_U} - z_{\alpha_L}$.",
            (
                Check(
                    "sign of the slope",
                    "proved",
                    r"The slope of the width, and the comparison that gives its sign, for all "
                    r"$0 < \alpha_L < \alpha < 1$.",
                    closed_forms.equal_tails_are_shortest,
                    Control("the lower tail should get 49%", best=closed_forms.alpha * 49 / 100),
                ),
            ),
            complete=True,
        ),
        Claim(
            "eq:degenerate",
            "",
            "Constant samples",
            r"If every observation is $\mu$, then $L = \mu\alpha_L^{1/n}$ and "
            r"$U = 1 - (1-\mu)\alpha_U^{1/n}$. For equal tails $q$ the width is "
            r"$1 - q^{1/n} = -\log(q)/n + o(1/n)$.",
            (
                Check(
                    "closed form",
                    "proved",
                    r"The algebra for all $n$ and $\mu$ and all positive tail levels, given the tail of one "
                    "weight.",
                    closed_forms.constant_sample,
                    Control(
                        "the upper end scales like the lower",
                        printed=(closed_forms.PRINTED_ENDPOINTS[0], 1 - closed_forms.PRINTED_ENDPOINTS[0]),
                    ),
                ),
                Check(
                    "production",
                    "tested",
                    "<<cases>> constant samples with $n$ up to $10^9$.",
                    degenerate.constant_samples,
                    Control("the exponent is 1/(n + 1)", extra=1),
                ),
            ),
            uses=("eq:Kexp",),
            complete=True,
        ),
    ),
)
