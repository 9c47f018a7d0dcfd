"""EBE's parts against its authors' program, its searches against scans, and its arguments."""

import math
from importlib.resources import files
from json import loads

import numpy as np
import pytest
from scipy import special, stats

import gaffke
from gaffke.comparators import INGREDIENTS, _berry_esseen, _wasserstein, known_variance_bound, sd_bounds
from gaffke.comparators._known_variance import quantile_bound, share_of

PUBLISHED = loads(files("verify.checks.comparisons").joinpath("published.json").read_text())


@pytest.mark.parametrize("row", PUBLISHED["known_variance"])
def test_published_searched_ingredients(row):
    def ours(name):
        return known_variance_bound(
            row["n"], row["sigma"], row["delta"], ingredients=[name], as_published=True
        )

    for name in {"bentkus", "wasserstein-tail", row["active"]}:
        assert ours(name) == pytest.approx(row["parts"][name], rel=1e-5)
    assert ours("wasserstein-split") <= row["parts"]["wasserstein-split"] * (1 + 1e-9)


@pytest.mark.parametrize("row", PUBLISHED["wasserstein"])
def test_published_wasserstein_distances(row):
    distances = _wasserstein.distances(row["n"], float(share_of(row["sigma"])), 14, as_published=True)
    assert distances[row["p"] - 1] == pytest.approx(row["W"], rel=1e-5)


@pytest.mark.parametrize("row", PUBLISHED["sigma_grid"])
def test_published_grid(row):
    others = [name for name in INGREDIENTS if name != "bentkus"]
    for key, names in ("q", INGREDIENTS), ("q_without_bentkus", others):
        q = known_variance_bound(row["n"], row["sigma"], row["delta"], ingredients=names, as_published=True)
        assert q == pytest.approx(row[key], rel=1e-6)


@pytest.mark.parametrize("sample", PUBLISHED["samples"], ids=lambda sample: sample["name"])
def test_published_search_and_baseline(sample):
    x, row = sample["x"], sample["ebe"]
    assert gaffke.mean_interval(x, method="berry-esseen") == pytest.approx(row["interval_authors"], abs=1e-3)
    assert _berry_esseen._capped(10.0, len(x), row["delta"]) == pytest.approx(row["ks_baseline"], rel=1e-10)


def test_the_default_is_the_conservative_reading():
    ratio = known_variance_bound(10_000, 0.4, 0.01) / known_variance_bound(
        10_000, 0.4, 0.01, as_published=True
    )
    assert 1.01 < ratio < 1.03


def test_bentkus_where_its_minimizer_is_negative():
    n, sigma, delta = 3, 0.05, 0.05
    expected = sigma * math.sqrt(2 / delta - 1)
    assert known_variance_bound(n, sigma, delta, ingredients=["bentkus"]) == pytest.approx(
        expected, rel=1e-14
    )


@pytest.mark.parametrize(
    ("n", "delta", "sigmas"),
    [
        (25, 0.03, (0.0, 0.5)),
        (1000, 0.047, (0.45, 0.5)),
        (10_000, 0.009, (0.45, 0.5)),
        (10_000, 0.009, (0.38, 0.4)),
        (30_000, 0.01, (0.485, 0.5)),
    ],
)
def test_the_supremum_tops_a_scan(n, delta, sigmas):
    low, high = share_of(np.array(sigmas))
    scanned = quantile_bound(n, np.linspace(low, high, 40), delta, INGREDIENTS).max()
    assert scanned * (1 - 1e-12) <= _berry_esseen._supremum(n, delta, low, high) <= scanned * 1.003


@pytest.mark.parametrize("n", [1, 3, 10, 100, 2000])
@pytest.mark.parametrize("delta", [1e-50, 1e-6, 0.01, 0.3, 0.9])
def test_the_kolmogorov_bound_is_never_skipped_when_it_matters(n, delta):
    one_sided = special.smirnovi(n, delta / 2)
    exact = math.sqrt(n) * (one_sided if delta < 1e-5 else stats.kstwo.isf(delta, n))
    assert _berry_esseen._capped(exact * 1.001, n, delta) == pytest.approx(exact, rel=1e-9)
    assert _berry_esseen._capped(exact * 0.999, n, delta) == exact * 0.999


@pytest.mark.parametrize("n", [1, 50, 10**6])
@pytest.mark.parametrize("delta", [1e-300, 0.05, 1 - 1e-16])
@pytest.mark.filterwarnings("error")
def test_extreme_arguments(n, delta):
    for name in INGREDIENTS:
        q = known_variance_bound(n, [0, 1e-50, 0.5], delta, ingredients=[name])
        assert q[0] == 0 and np.all(q >= 0)


@pytest.mark.parametrize("x", [[0.0] * 4, [1.0] * 300, [0.5] * 2000, [0.0] * 500 + [1.0] * 500])
@pytest.mark.filterwarnings("error")
def test_the_interval_surrounds_the_sample_mean(x):
    low, high = gaffke.mean_interval(x, method="berry-esseen")
    assert 0 <= low <= np.mean(x) <= high <= 1 and low < high


def test_sd_bounds_cover_and_close_in():
    x = np.random.default_rng(0).random((5000, 30))
    low, high = sd_bounds(x, 0.01)
    assert np.all((low > 0.26) & (low < 12**-0.5) & (high > 12**-0.5) & (high < 0.31))
    assert sd_bounds(x[:, 3], 0.01) == pytest.approx((low[3], high[3]), rel=1e-14)
    assert sd_bounds([0.3], 0.01).low == sd_bounds([0, 1, 0, 1], 0.01).low == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"x": [0.5] * 3}, "at least 4 observations at this level, not 3"),
        ({"confidence_level": 0.9999}, "at least 16 observations"),
        ({"alternative": "less"}, "only two-sided"),
        ({"tails": (0.01, 0.04)}, "equal tails"),
        ({"tails": (1e-310, 1e-310)}, "add up to at least"),
    ],
)
def test_unsupported_options(arguments, message):
    with pytest.raises(ValueError, match=message):
        gaffke.mean_interval(**{"x": [0.5] * 10, **arguments}, method="berry-esseen")


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"n": 10.0}, TypeError, "n must be an integer"),
        ({"n": 0}, ValueError, "n must be from"),
        ({"n": 10**13}, ValueError, "n must be from"),
        ({"sigma": [0.1, 0.6]}, ValueError, r"sigma\[1\] is 0.6"),
        ({"sigma": 1e-200}, ValueError, "0 or at least"),
        ({"delta": 0}, ValueError, "delta"),
        ({"delta": 1}, ValueError, "delta"),
        ({"ingredients": "bentkus"}, TypeError, "list of names"),
        ({"ingredients": ["chernoff"]}, ValueError, "'chernoff'"),
        ({"ingredients": []}, ValueError, "empty"),
        ({"as_published": "yes"}, TypeError, "as_published"),
    ],
)
def test_bad_arguments_of_the_bound(arguments, error, message):
    with pytest.raises(error, match=message):
        known_variance_bound(**{"n": 10, "sigma": 0.2, "delta": 0.05, **arguments})


def test_bad_arguments_of_sd_bounds():
    with pytest.raises(ValueError, match="gamma"):
        sd_bounds([0.5], 0)
    with pytest.raises(ValueError, match=r"x\[0\] is -0.1"):
        sd_bounds([-0.1], 0.1)
