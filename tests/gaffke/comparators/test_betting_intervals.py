"""W-S&R and STaR as a user meets them. The ledger's `text:comparators` holds them to their references."""

import itertools
import math
import subprocess
import sys

import numba
import numpy as np
import pytest

import gaffke
from gaffke.comparators import _star, hedged_interval, star_interval

BETTING = ["hedged", "star"]
X = np.random.default_rng(1).beta(2, 3, 40)
SORTED = [0.0] * 100 + [1.0] * 100


@pytest.mark.parametrize("method", BETTING)
def test_exact_coverage_under_every_coin(method):
    samples = np.array(list(itertools.product([0.0, 1.0], repeat=8)))
    low, high = gaffke.mean_interval(samples, tails=(0.1, 0.2), method=method, axis=1)
    p = np.linspace(0.001, 0.999, 500)[:, None]
    mass = p ** samples.sum(axis=1) * (1 - p) ** (8 - samples.sum(axis=1))
    assert 0.05 < (mass * (p < low)).sum(axis=1).max() <= 0.1
    assert 0.1 < (mass * (p > high)).sum(axis=1).max() <= 0.2


@pytest.mark.parametrize("method", BETTING)
def test_each_end_depends_on_its_own_tail_alone(method):
    low, high = gaffke.mean_interval(X, tails=(0.01, 0.2), method=method)
    assert gaffke.mean_interval(X, tails=(0.01, 0), method=method) == (low, 1)
    assert gaffke.mean_interval(X, tails=(0, 0.2), method=method) == (0, high)
    assert 0 < low < X.mean() < high < 1


@pytest.mark.parametrize("method", [*BETTING, "berry-esseen"])
def test_other_bounds_rescale_the_interval(method):
    unit = np.array(gaffke.mean_interval(X, method=method))
    assert gaffke.mean_interval(8 * X - 2, bounds=(-2, 6), method=method) == pytest.approx(8 * unit - 2)
    assert gaffke.mean_interval(X, tails=(0, 0), method=method) == (0, 1)


@pytest.mark.parametrize("method", BETTING)
@pytest.mark.parametrize("bounds", [(0, 1), (-5, 95), (1e6, 1e6 + 1)])
def test_an_empty_interval_has_its_ends_crossed(method, bounds):
    x = bounds[0] + (bounds[1] - bounds[0]) * np.array(SORTED)
    low, high = gaffke.mean_interval(x, bounds=bounds, method=method)
    assert bounds[0] <= high < low <= bounds[1]


@pytest.mark.parametrize("method", BETTING)
@pytest.mark.parametrize("x", [[0.0], [1.0], [0.5] * 3, [0.0] * 50, [1.0] * 50, [1e-300] * 5])
@pytest.mark.parametrize("tail", [5e-324, 1e-30, 0.025, 0.49])
def test_a_constant_sample_is_covered_at_any_level(method, x, tail):
    low, high = gaffke.mean_interval(x, tails=(tail, tail), method=method)
    assert 0 <= low <= x[0] and x[0] - 1e-16 <= high <= 1


def test_randomizing_only_shortens_and_follows_the_seed():
    rows = np.tile(X, (20, 1))
    fixed = gaffke.mean_interval(X, method="star")
    low, high = gaffke.mean_interval(rows, method="star", axis=1, rng=3)
    assert np.all(low >= fixed.low) and np.all(high <= fixed.high)
    assert len(set(low)) > 5 and len(set(high)) > 5
    assert np.array_equal(low, gaffke.mean_interval(rows, method="star", axis=1, rng=3).low)


def test_no_survivor_gives_the_far_bound():
    assert star_interval([1.0] * 5, u=(0.01, 1)) == (1, 1)
    assert star_interval([0.0] * 5, u=(1, 0.01)) == (0, 0)


@pytest.mark.parametrize("a", [0.05, 0.9])
def test_algorithm_4_stops_at_the_first_survivor_of_the_whole_grid(a):
    x, n, target = np.random.default_rng(2).beta(8, 2, 300), 300, math.log(40)
    m = np.arange(10_000) / 9999
    wealth, squares = np.zeros_like(m), np.zeros_like(m)
    for t, value in enumerate(x):
        moment = np.minimum(squares / t + 10 * math.log(8 / a) * n / t**2, 1) if t else 1
        bet = np.minimum(np.sqrt(2 * np.maximum(target - wealth, 0) / ((n - t) * moment)), 1)
        wealth += np.log1p(bet * (value - m))
        squares += (value - m) ** 2
    assert star_interval(x, form="printed", a=a).low == m[np.argmax(wealth < target) - 1]


def test_the_vectorizable_logarithm():
    log = numba.njit(_star._log)
    points = [*np.geomspace(1e-300, 1e300, 501), *np.linspace(0.5, 2, 1001), 1 - 1e-16, 1 + 1e-15]
    assert [log(y) for y in points] == pytest.approx(np.log(points), rel=1e-15, abs=0)
    assert -710 < log(0.0) < -700


@pytest.mark.filterwarnings("error")
def test_staking_everything_survives_a_loss():
    # Against any mean above 1 / first_bet, the opening 0 takes the whole capital.
    first_bet = math.sqrt(8 * math.log(40) / 5)
    assert 0 < hedged_interval([0, 1, 1, 1, 1], truncation=1).low < 1 / first_bet


@pytest.mark.parametrize("interval", [hedged_interval, star_interval])
def test_samples_along_an_axis(interval):
    columns = X.reshape(10, 4)
    low, high = interval(columns)
    assert list(zip(low, high, strict=True)) == [interval(column) for column in columns.T]
    assert interval(columns, axis=None) == interval(X)


@pytest.mark.parametrize(
    ("interval", "arguments", "message"),
    [
        (hedged_interval, {"x": [0.5, 1.5]}, r"x\[1\] is 1.5"),
        (hedged_interval, {"x": []}, "empty"),
        (hedged_interval, {"truncation": 0}, "truncation"),
        (hedged_interval, {"truncation": 1.1}, "truncation"),
        (hedged_interval, {"max_bet": 0}, "max_bet"),
        (hedged_interval, {"confidence_level": 95}, "confidence_level"),
        (star_interval, {"x": [0.5, math.nan]}, "NaN"),
        (star_interval, {"form": "4"}, "form must be one of"),
        (star_interval, {"u": 0.5}, "pair"),
        (star_interval, {"u": (0, 1)}, "pair"),
        (star_interval, {"u": (1, 2)}, r"u\[1\] is 2"),
        (star_interval, {"a": 0.1}, "'printed' only"),
        (star_interval, {"a": 1, "form": "printed"}, "between 0 and 1"),
    ],
)
def test_bad_arguments(interval, arguments, message):
    with pytest.raises(ValueError, match=message):
        interval(**{"x": X, **arguments})


def test_only_users_of_the_comparators_load_them():
    script = """
import sys, gaffke
gaffke.mean_interval
assert "gaffke.comparators" not in sys.modules
gaffke.mean_interval([0.2, 0.4] * 50, method="hedged")
assert "scipy.stats" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, timeout=120)
