"""Intervals from a condensed sample, against those from all of its values."""

import tracemalloc

import numpy as np
import pytest

from gaffke import DirichletAverage, mean_interval, mean_test
from gaffke._condense import CONDENSE_FROM, condense

pytestmark = pytest.mark.filterwarnings("error")
N = 1_000_007

SHAPES = {
    "uniform": lambda rng: rng.random(N),
    "sorted": lambda rng: np.sort(rng.random(N)),
    "one outlier": lambda rng: np.append(rng.random(N - 1) * 1e-6, 1),
    "outliers on both sides": lambda rng: np.clip(0.5 + 1e-5 * rng.standard_cauchy(N), 0, 1),
    "lognormal": lambda rng: np.minimum(rng.lognormal(-14, 3, N), 1),
    "constant": lambda rng: np.full(N, 0.3),
    "rare successes": lambda rng: 1.0 * (rng.random(N) < 1e-4),
    "mostly zero": lambda rng: rng.random(N) * (rng.random(N) < 0.01),
    "two values": lambda rng: 1.0 * (rng.random(N) < 0.4),
    "four values": lambda rng: rng.choice([0, 0.1, 0.35, 1], N),
    "two blurred values": lambda rng: rng.choice([0.2, 0.7], N) + 1e-7 * rng.random(N),
    "cluster": lambda rng: 0.5 + 1e-13 * rng.random(N),
}


def _from_all_values(x, level):
    return DirichletAverage(np.append(x, 0)).ppf(level), DirichletAverage(np.append(x, 1)).isf(level)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("level", [0.025, 1e-30, 1e-300])
def test_condensing_moves_no_end(shape, level):
    x = SHAPES[shape](np.random.default_rng(0))
    assert mean_interval(x, tails=(level, level)) == pytest.approx(_from_all_values(x, level), 2e-14, 0)


@pytest.mark.parametrize("shape", SHAPES)
def test_few_knots_are_left(shape):
    knots, counts = condense(SHAPES[shape](np.random.default_rng(0)), 0.0, 1.0, 0.025)
    assert len(knots) < N / 20 and counts.sum() == pytest.approx(N, rel=1e-14)


def test_values_on_the_ends_of_the_window_are_condensed_despite_rounding():
    rng = np.random.default_rng(0)
    for top in rng.random(40):
        x = top * (rng.random(CONDENSE_FROM) < rng.uniform(0.1, 0.9))
        assert len(condense(x, 0.0, top, 0.025)[0]) <= 5


def test_a_deeper_tail_needs_a_larger_sample():
    x = np.random.default_rng(0).random(N)
    assert len(condense(x, 0.0, 1.0, 1e-30)[0]) <= 5 + N % 16
    assert condense(x[:CONDENSE_FROM], 0.0, 1.0, 1e-30) is None


@pytest.mark.parametrize("size", [CONDENSE_FROM - 1, CONDENSE_FROM])
def test_both_sides_of_the_switch(size):
    x = np.random.default_rng(0).beta(0.2, 5, size)
    assert mean_interval(x) == pytest.approx(_from_all_values(x, 0.025), 1e-14, 0)


@pytest.mark.parametrize("scale", [1e-300, 1e-90, 1e90, 1e300])
def test_any_scale(scale):
    x = np.random.default_rng(1).random(N)
    expected = np.multiply(mean_interval(x), scale)
    assert mean_interval(x * scale, bounds=(0, scale)) == pytest.approx(expected, 1e-14, 0)


def test_probes_that_mislead_cost_only_time():
    rng = np.random.default_rng(2)
    probed = np.arange(N) % (N // 1021 | 1) == 0
    for x in (np.where(probed, 0.5, rng.random(N)), np.where(probed, rng.random(N), 0.5)):
        assert mean_interval(x) == pytest.approx(_from_all_values(x, 0.025), 1e-14, 0)


def test_every_route_gives_the_same_bits(monkeypatch):
    x = np.random.default_rng(3).integers(0, 100, 5 * N).astype(float)
    low, high = mean_interval(x, bounds=(0, 100))
    assert mean_test(x, 50, bounds=(0, 100)).confidence_interval() == (low, high)
    assert mean_interval(np.append(x, np.nan), bounds=(0, 100), nan_policy="omit") == (low, high)
    assert np.ravel(mean_interval(x[None], bounds=(0, 100), axis=1)).tolist() == [low, high]
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    assert mean_interval(x, bounds=(0, 100)) == (low, high)


def test_one_sided_and_unbounded():
    x = np.random.default_rng(4).random(N)
    low, high = mean_interval(x, 0.9)
    assert mean_interval(x, bounds=(0, np.inf), alternative="greater") == pytest.approx((low, np.inf), 1e-14)
    assert mean_interval(x, alternative="less") == pytest.approx((0, high), 1e-14)
    assert mean_interval(x, tails=(0, 0)) == (0, 1)


@pytest.mark.parametrize("kind", ["?", "u1", "f4", ">f8", "f8"])
def test_other_types_and_strides_are_not_copied_whole(kind):
    x = (np.random.default_rng(5).random(4_000_000) < 0.3).astype(kind)[::2]
    expected = mean_interval(x.astype(float))
    tracemalloc.start()
    interval = mean_interval(x)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert interval == expected and peak < 4 * len(x)
