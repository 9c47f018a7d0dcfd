"""Section 7.1 of the paper: how the interval is computed."""

from proofs.computation import splines as formulas
from verify.checks.computation import splines
from verify.checks.intervals import endpoints
from verify.claims import ByEffort, Check, Claim, Control

_SAMPLES = {"cases": ByEffort(30, 120, 1500), "largest_n": 30}
_OTHER_POWER = Control("the power is n + 1", extra_power=1)
_OTHER_FACTOR = Control("the factor is n + 1", extra_factor=1)

CLAIMS = (
    Claim(
        "eq:dirichletCDF",
        "",
        "The truncated-power formula",
        r"For distinct knots, the Dirichlet average has the distribution function "
        r"$\sum_i (t - a_i)_+^n / \prod_{j \ne i} (a_j - a_i)$. At repeated knots, take the limit.",
        (
            Check(
                "induction on the knots",
                "proved",
                "The algebra of the induction step, for all $n$; Lagrange's identity is expanded for up to "
                "four knots.",
                formulas.cdf_by_induction,
                Control("the differences have the other sign", printed=-formulas.PRINTED_TERM),
            ),
            Check(
                "volume of the cut simplex",
                "certified",
                r"<<cases>> sets of knots with $n \le <<largest_n>>$, ties included, against polytope "
                "volumes.",
                formulas.cdf_is_a_volume,
                _OTHER_POWER,
                {"cases": ByEffort(25, 60, 300), "largest_n": ByEffort(4, 5, 7)},
            ),
            Check(
                "production",
                "tested",
                r"<<cases>> sets of knots with $n \le <<largest_n>>$.",
                splines.distribution_function,
                _OTHER_POWER,
                _SAMPLES,
            ),
        ),
        assumes=(
            "Lagrange's interpolation formula.",
            "Given one uniform Dirichlet weight, the others are uniform Dirichlet after rescaling.",
            "The law of a Dirichlet average is continuous in its knots, by dominated convergence.",
        ),
        complete=True,
    ),
    Claim(
        "eq:dirichletdensity",
        "",
        "The density is a B-spline",
        r"The density is $n \sum_i (t - a_i)_+^{n-1} / \prod_{j \ne i} (a_j - a_i)$, the normalized B-spline "
        "on these knots.",
        (
            Check(
                "derivative",
                "proved",
                "The derivative of one term, for all $n$.",
                formulas.density_is_the_derivative,
                Control("the factor n is missing", printed=formulas.PRINTED_DENSITY_TERM / formulas.n),
            ),
            Check(
                "the B-spline recursion",
                "proved",
                "All $n$ and all distinct knots, term by term.",
                formulas.density_obeys_the_recursion,
                Control("the factor is n + 1", printed=formulas.PRINTED_DENSITY_TERM * (1 + 1 / formulas.n)),
            ),
            Check(
                "Cox and de Boor",
                "certified",
                r"<<cases>> sets of knots with $n \le <<largest_n>>$, ties included.",
                formulas.density_is_a_b_spline,
                _OTHER_FACTOR,
                _SAMPLES,
            ),
            Check(
                "production",
                "tested",
                r"<<cases>> sets of knots with $n \le <<largest_n>>$.",
                splines.density,
                _OTHER_FACTOR,
                _SAMPLES,
            ),
        ),
        uses=("eq:dirichletCDF",),
        complete=True,
    ),
    Claim(
        "text:spline-route",
        "",
        "Computing by B-splines",
        "The direct formula cancels badly at nearly equal knots. Integrating the B-spline and bisecting is "
        "stable: the knots $(0, x)$ give $L$ and $K_n(x) = F(1)$, and the knots $(x, 1)$ give $U$. "
        "Simulated Dirichlet weights are an alternative.",
        (
            Check(
                "the recipe in SciPy",
                "tested",
                r"<<cases>> samples with $n \le <<largest_n>>$, against production.",
                splines.spline_route,
                Control("the last knot is 1 + 1e-8", appended=(0, 1 + 1e-8)),
                _SAMPLES,
            ),
            Check(
                "cancellation",
                "tested",
                "5 sets of 7 knots, with gaps from 0.1 down to 0.00001, in doubles against exact values.",
                splines.cancellation,
                Control("knots 0.01 apart already lose every digit", gaps=(1e-1, 1e-2)),
            ),
            Check(
                "simulated weights",
                "tested",
                "Production's bound at four levels, against <<draws>> Dirichlet averages of one sample of "
                "<<n>>, within six standard errors.",
                endpoints.monte_carlo,
                Control("the last knot is 0.8", top=0.8),
                {"n": 50, "draws": ByEffort(20_000, 50_000, 500_000), "weights": "dirichlet"},
            ),
        ),
        uses=("eq:dirichletdensity",),
    ),
    Claim(
        "eq:Arecursion",
        "",
        "The recursion for symmetric means",
        r"$A_j^{(m)} = \frac{m-j}{m} A_j^{(m-1)} + \frac{j}{m} x_m A_{j-1}^{(m-1)}$ for $1 \le j \le m$, "
        "with $A_0^{(m)} = 1$.",
        (
            Check(
                "from Pascal's identity",
                "proved",
                r"All $m$ and $j$, given Pascal's identity; also against the definition for $m \le 4$.",
                formulas.recursion_from_pascal,
                Control(
                    "the first weight is (m - j + 1)/m",
                    printed=formulas.PRINTED_RECURSION + formulas.same / formulas.m,
                ),
            ),
            Check(
                "production",
                "tested",
                r"<<cases>> vectors with $n \le <<largest_n>>$.",
                splines.normalized_recursion,
                Control("the second weight is (j - 1)/m", lag=1),
                _SAMPLES,
            ),
        ),
        uses=("thm:master",),
        complete=True,
    ),
)
