"""Each way of computing that Section 7 describes, against production."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import isclose

import numpy as np
from numpy.typing import ArrayLike

import gaffke
from proofs.computation.splines import b_spline, knots_and_points, truncated_powers
from proofs.evidence import Evidence, require
from proofs.intervals.samples import unit_samples
from proofs.oracle.dirichlet import cdf
from verify.exhibits import Table

RTOL = 1e-11


def require_same(ours: float, theirs: float | Fraction, what: str, **where: object) -> None:
    require(
        isclose(ours, theirs, rel_tol=RTOL),
        f"{what} differs",
        production=ours,
        formula=float(theirs),
        **where,
    )


def distribution_function(seed: int, cases: int, largest_n: int, extra_power: int = 0) -> Evidence:
    for knots, t in knots_and_points(seed, cases, largest_n):
        distinct = sorted(set(knots))
        exact = truncated_powers(distinct, t, len(distinct) - 1 + extra_power)
        for given, value in ((distinct, exact), (list(knots), cdf(knots, t))):
            law = gaffke.DirichletAverage([float(a) for a in given])
            require_same(float(law.cdf(float(t))), value, "the distribution function", knots=given, t=t)
    return {"summary": f"Production agrees with the exact sum to a relative {RTOL:g}, with and without ties."}


def density(seed: int, cases: int, largest_n: int, extra_factor: int = 0) -> Evidence:
    for knots, t in knots_and_points(seed, cases, largest_n):
        distinct = sorted(set(knots))
        degree = len(distinct) - 1
        exact = (degree + extra_factor) * truncated_powers(distinct, t, degree - 1)
        for given, value in ((distinct, exact), (list(knots), b_spline(knots, t))):
            law = gaffke.DirichletAverage([float(a) for a in given])
            require_same(float(law.pdf(float(t))), value, "the density", knots=given, t=t)
    return {"summary": f"Production agrees with the exact sum and the B-spline to a relative {RTOL:g}."}


def spline_cdf(knots: ArrayLike) -> Callable[[float], float]:
    """Sort the knots, build the normalized B-spline and integrate it."""
    from scipy.interpolate import BSpline

    ordered = np.sort(knots)
    low, high = ordered[0], ordered[-1]
    if low == high:
        return lambda t: float(t >= low)
    primitive = BSpline.basis_element(ordered).antiderivative()
    scale, start = (len(ordered) - 1) / (high - low), float(primitive(low))
    return lambda t: 1.0 if t >= high else 0.0 if t <= low else scale * (float(primitive(t)) - start)


def spline_quantile(knots: Sequence[float], q: float) -> float:
    distribution, low, high = spline_cdf(knots), min(knots), max(knots)
    for _ in range(48):
        middle = (low + high) / 2
        low, high = (low, middle) if distribution(middle) >= q else (middle, high)
    return high


def spline_route(seed: int, cases: int, largest_n: int, appended: tuple[float, float] = (0, 1)) -> Evidence:
    for sample in unit_samples(seed, cases, largest_n):
        x = [float(value) for value in sample]
        e = [3 * value for value in x]
        low, high = gaffke.mean_interval(x, tails=(0.01, 0.04))
        ours = (low, high, gaffke.combine_evalues(e))
        theirs = (
            spline_quantile([appended[0], *x], 0.01),
            spline_quantile([*x, appended[1]], 0.96),
            spline_cdf([appended[0], *e])(1),
        )
        close = np.allclose(ours, theirs, rtol=0, atol=RTOL)
        require(close, "the spline gives another result", x=x, production=ours, spline=theirs)
    return {"summary": f"Both endpoints and $K_n$ agree with production to {RTOL:g}."}


def cancellation(gaps: Sequence[float] = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5)) -> Evidence:
    """Six knots close in on each other: the printed sum in doubles loses every digit, and the spline none."""
    rows, worst = [], 0.0
    for gap in gaps:
        knots, t = [*(0.25 + i * gap for i in range(6)), 1.0], 0.4
        exact = float(cdf(knots, t))
        values = (truncated_powers(knots, t, 6), spline_cdf(knots)(t), gaffke.DirichletAverage(knots).cdf(t))
        direct, spline, production = (abs(float(value) - exact) for value in values)
        require(spline <= RTOL and production <= RTOL, "a stable method is not", knots=knots, t=t)
        rows.append([f"{gap:g}", *(f"{error:.0e}" for error in (direct, spline, production))])
        worst = max(worst, direct)
    require(worst > 1, "the direct formula keeps some digits", error=worst)
    columns = ["Gap between knots", "Direct formula", "B-spline", "Production"]
    return {
        "summary": f"With seven knots the direct formula is off by {worst:.0e}; the spline stays accurate.",
        "tables": [
            Table(
                "Absolute error of $F(0.4)$ in doubles, for six knots from 0.25 and one at 1.", columns, rows
            )
        ],
    }


def normalized_recursion(seed: int, cases: int, largest_n: int, lag: int = 0) -> Evidence:
    """The printed recursion in rationals, with (j - `lag`)/m as its second weight."""
    for sample in unit_samples(seed, cases, largest_n):
        x = [3 * value for value in sample]
        means = [Fraction(1)] + [Fraction(0)] * len(x)
        for m, value in enumerate(x, start=1):
            for j in range(m, 0, -1):
                means[j] = Fraction(m - j, m) * means[j] + Fraction(j - lag, m) * value * means[j - 1]
        ours = np.asarray(gaffke.symmetric_means([float(value) for value in x]))
        for k, (mine, theirs) in enumerate(zip(ours, means, strict=True)):
            require_same(float(mine), theirs, "a symmetric mean", x=x, k=k)
    return {"summary": f"Production's symmetric means follow the recursion to a relative {RTOL:g}."}
