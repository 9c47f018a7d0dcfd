import math
import sys
from fractions import Fraction as F
from inspect import signature
from types import SimpleNamespace

import numpy as np
import pytest

import gaffke
from gaffke import _outward, certified
from gaffke._kernels import enclosure
from proofs.oracle import dirichlet, enclosures, rules

HUGE, TINY = sys.float_info.max, math.ulp(0)

EVALUES = {
    "exponential": lambda rng, n: rng.exponential(1.5, n),
    "every magnitude": lambda rng, n: 10 ** rng.uniform(-320, 308, min(n, 6)),
    "beside one": lambda rng, n: 1 + rng.integers(-4, 5, n) * 2.0**-52,
    "ties": lambda rng, n: rng.choice([0, 0.1, 1, 3], n),
    "extremes": lambda rng, n: rng.choice([0, TINY, 1 - 2**-53, 1, 1 + 2**-52, 1e154, HUGE], min(n, 6)),
    "near underflow": lambda rng, n: 10 ** (rng.uniform(300, 330) / max(n, 2)) * rng.uniform(0.9, 1.1, n),
}


@pytest.mark.parametrize("kind", EVALUES)
def test_enclosure_contains_the_exact_value_and_is_tight(kind):
    rng = np.random.default_rng(1)
    for n in [1, 2, 3, 5, 8, 20] * 12:
        e = EVALUES[kind](rng, n)
        low, high = certified.combine_evalues(e)
        exact = rules.gaffke_k(e.tolist())
        assert 0 <= low <= exact <= high <= 1, e.tolist()
        assert high - low <= 4e-15 * n * high + 12 * n * TINY, e.tolist()


@pytest.mark.parametrize(("n", "scale"), [(1000, 1.0), (1000, 1.5), (1000, 3.5), (20_000, 1.1)])
def test_large_samples_against_balls(n, scale):
    e = np.random.default_rng(n).exponential(scale, n)
    low, high = certified.combine_evalues(e)
    assert low < enclosures.gaffke_k(e) < high
    assert high - low < 2e-15 * n * low


def test_errors_that_all_point_one_way_stay_inside():
    for value in np.random.default_rng(2).uniform(1, 2, 20).tolist():
        low, high = certified.combine_evalues([value] * 1000)
        assert low < F(value) ** -1000 < high < low * (1 + 2e-12)


def test_exact_cases():
    assert certified.combine_evalues([]) == certified.combine_evalues([0, 0.5, 1]) == (1, 1)
    assert certified.combine_evalues([0, math.inf]) == (0, 0)


@pytest.mark.parametrize("mode", ["compiled", "interpreted"])
def test_the_kernel_does_exactly_the_operations_that_the_proof_counts(mode):
    knots = np.random.default_rng(3).exponential(1.2, 200)
    above, below = [a - 1 for a in knots.tolist() if a > 1], [1 - a for a in knots.tolist() if a < 1]
    cells = [enclosure.SCALE] + [0.0] * len(above)
    for d in reversed(below):
        for k, y in enumerate(above, 1):
            cells[k] = y / (y + d) * cells[k] + d / (y + d) * cells[k - 1]
    scaled, steps = np.empty(1), np.empty(1)
    with gaffke.execution.using(mode):
        enclosure.race(knots[None], 1.0, scaled, steps)
    assert (scaled[0], steps[0]) == (cells[-1], 199)


def test_the_allowances_cover_what_the_proof_needs():
    u, steps = F(1, 2**53), _outward._MAX_SIZE
    assert 6 * u / (1 - 6 * steps * u) <= _outward._ROUNDING_PER_STEP
    half_ulp, scale = F(TINY) / 2, F(enclosure.SCALE)
    per_cell = 2 * half_ulp * F(3, 2) * (1 + u) ** 2 + (4 * half_ulp + F(enclosure.NEGLIGIBLE)) / scale
    assert per_cell <= _outward._UNDERFLOW_PER_STEP
    low, high = certified.combine_evalues([HUGE] * 100)
    assert low == 0
    assert high >= 100 * per_cell
    low, high = certified.combine_evalues([2.0] * 100)
    assert low <= F(1, 2**100) * (1 - u) ** 600
    assert high >= F(1, 2**100) / (1 - u) ** 600


def assert_outward_and_tight(x, bounds, tails, ends, within=1e-13):
    for sign, bound, alpha, end in zip((1, -1), bounds, tails, ends, strict=True):
        knots = [sign * F(value) for value in [*x, bound]] if math.isfinite(bound) else []
        if alpha == 0 or len(set(knots)) < 2:
            assert end == bound
            continue
        t = sign * F(end)
        slack = (t - min(knots)) * F(within) + 4 * F(math.ulp(end))
        assert min(knots) <= t
        assert dirichlet.cdf(knots, t) <= alpha <= dirichlet.cdf(knots, t + slack), (x, bounds, tails)


@pytest.mark.parametrize(
    "bounds", [(0, 1), (-3, 0.1), (1e9, 1e9 + 1), (0, 1e-300), (-1e308, 1.7e308), (0, 1e-320)]
)
@pytest.mark.parametrize("tails", [(0.025, 0.025), (1e-30, 0.3), (0, 0.999999), (0.75, 1e-9)])
def test_interval_is_rounded_outward_and_tight(bounds, tails):
    rng = np.random.default_rng(4)
    for n in (1, 2, 3, 7, 15):
        for shares in (rng.random(n), rng.integers(0, 3, n) / 2):
            x = np.clip(bounds[0] * (1 - shares) + bounds[1] * shares, *bounds).tolist()
            assert_outward_and_tight(x, bounds, tails, certified.mean_interval(x, bounds=bounds, tails=tails))


@pytest.mark.parametrize(
    ("x", "bounds"),
    [([0.5, 7, 1e200], (0, math.inf)), ([-2, 1], (-math.inf, 4)), ([3 * TINY, 7 * TINY, HUGE], (TINY, HUGE))],
)
def test_extreme_bounds(x, bounds):
    tails = (0.01, 0.02)
    ends = certified.mean_interval(x, bounds=bounds, tails=tails)
    assert_outward_and_tight(x, bounds, tails, ends)


@pytest.mark.parametrize("level", [0.95, 0.3, 0.01, 1 - 2**-53])
def test_confidence_levels_are_taken_exactly(level):
    x, alpha = [0.2, 0.5, 0.9], 1 - F(level)
    for alternative, tails in [
        ("two-sided", (alpha / 2,) * 2),
        ("greater", (alpha, 0)),
        ("less", (0, alpha)),
    ]:
        ends = certified.mean_interval(x, level, alternative=alternative)
        assert_outward_and_tight(x, (0, 1), tails, ends)


@pytest.mark.parametrize("factor", [1 + 1e-9, 1.5, 100, -1, math.nan])
def test_a_wrong_estimate_costs_neither_the_guarantee_nor_sharpness(monkeypatch, factor):
    x = [0.2, 0.5, 0.9]
    low, high = gaffke.mean_interval(x)
    wrong = gaffke.ConfidenceInterval(low * factor, 1 - (1 - high) * factor)
    monkeypatch.setattr(certified._interval, "mean_interval", lambda *_, **__: wrong)
    ends = certified.mean_interval(x, tails=(0.025, 0.025))
    assert_outward_and_tight(x, (0, 1), (0.025, 0.025), ends)


def test_interval_of_twenty_thousand():
    x = np.random.default_rng(5).random(20_000)
    low, high = certified.mean_interval(x, tails=(0.025, 1e-30))
    assert enclosures.DirichletLaw([*x, 0]).has_quantile_in(0.025, low, low + 1e-13)
    assert enclosures.DirichletLaw([*x, 1]).has_quantile_in(1e-30, high - 1e-13, high, upper=True)


def test_axes_counts_and_missing_values():
    table = np.array([[0.5, 0.25, 1], [0.75, np.nan, 0]])
    for function, data in [(certified.combine_evalues, 4 * table), (certified.mean_interval, table)]:
        omitted = np.transpose(function(data, axis=1, nan_policy="omit")).tolist()
        assert omitted == [list(function(data[0])), list(function(data[1, ::2]))]
        assert np.isnan(function(data, axis=1, nan_policy="propagate")).tolist() == [[False, True]] * 2
        with pytest.raises(ValueError, match=r"\[1, 1\] is nan"):
            function(data)
    counted = np.transpose(certified.mean_interval([[0, 1], [0.5, 1]], counts=[[2, 1], [0, 3]], axis=1))
    assert counted.tolist() == [list(certified.mean_interval(x)) for x in ([0, 0, 1], [1, 1, 1])]
    assert certified.combine_evalues([[2, math.inf], [1, 1]], axis=1).high.tolist() == [0, 1]


def test_refusals():
    for call in (
        lambda: certified.combine_evalues(np.ones(50_001)),
        lambda: certified.mean_interval(np.ones(50_001)),
        lambda: certified.mean_test([0, 1], 0.5, counts=[10**12, 1]),
        lambda: certified.mean_interval([0, 1], counts=[10**12, 1]),
    ):
        with pytest.raises(ValueError, match="limited to 50,000 values"):
            call()
    assert certified.combine_evalues(np.ones(50_000)) == (1, 1)
    with pytest.raises(ValueError, match=r"e\[1\] is -1"):
        certified.combine_evalues([1, -1])
    with pytest.raises(ValueError, match="confidence_level"):
        certified.mean_interval([0.5], 95)


def test_arithmetic_that_loses_small_numbers_is_refused(monkeypatch):
    flushing = SimpleNamespace(float_info=SimpleNamespace(min=TINY, epsilon=sys.float_info.epsilon))
    monkeypatch.setattr(_outward, "sys", flushing)
    with pytest.raises(FloatingPointError, match="gradual underflow"):
        certified.combine_evalues([2])


@pytest.mark.parametrize("bounds", [(0, 1), (-3, 0.1), (1e9, 1e9 + 1), (-1e308, 1.7e308), (0, 1e-320)])
def test_the_enclosure_of_a_test_contains_the_exact_pvalue(bounds):
    rng = np.random.default_rng(6)
    for n in (1, 2, 7):
        shares = np.append(rng.random(n + 3), [0, 1])
        points = np.clip(bounds[0] * (1 - shares) + bounds[1] * shares, *bounds).tolist()
        x, means = points[:n], points[n - 1 :]
        greater = np.array([dirichlet.cdf([*map(F, [*x, bounds[0]])], F(m)) for m in means])
        less = np.array([dirichlet.cdf([-F(a) for a in [*x, bounds[1]]], -F(m)) for m in means])
        both = np.minimum(2 * np.minimum(greater, less), 1)
        for alternative, exact in [("greater", greater), ("less", less), ("two-sided", both)]:
            _, (low, high) = certified.mean_test(x, means, bounds=bounds, alternative=alternative)
            assert all(a <= p <= b <= a * (1 + 1e-13) for a, p, b in zip(low, exact, high, strict=True))


def test_a_test_whose_values_cannot_be_scaled_exactly():
    x, mean = [-HUGE, 3 * TINY, 29 * TINY], 20 * TINY
    low, high = certified.mean_test(x, mean, bounds=(-HUGE, HUGE), alternative="less").pvalue
    assert low <= dirichlet.cdf([-F(a) for a in [*x, HUGE]], -F(mean)) <= high < low * (1 + 1e-13)
    x = [3 * TINY, 29 * TINY, HUGE]
    low, high = certified.mean_test(x, mean, bounds=(0, HUGE), alternative="greater").pvalue
    assert low <= dirichlet.cdf([0, *map(F, x)], F(mean)) <= high < 1e-320


def test_a_test_takes_the_arguments_of_the_fast_one():
    assert list(signature(certified.mean_test).parameters) == list(signature(gaffke.mean_test).parameters)
    x = np.array([[1, 2, 5], [4, np.nan, 2]])
    given = {"bounds": (1, math.inf), "counts": [3, 1, 2], "axis": 1, "nan_policy": "omit"}
    fast, proved = (module.mean_test(x, [1.5, 2], **given) for module in (gaffke, certified))
    interval = certified.mean_interval(x, 0.9, **given)
    x[:] = 1
    np.testing.assert_allclose(proved.pvalue, [fast.pvalue] * 2, rtol=1e-13)
    np.testing.assert_array_equal(proved.statistic, fast.statistic)
    np.testing.assert_array_equal(proved.confidence_interval(0.9), interval)
