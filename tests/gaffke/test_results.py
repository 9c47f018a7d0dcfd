"""What the public functions promise at the edges, where an oracle has nothing to add."""

import math
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from gaffke import (
    DirichletAverage,
    combine_evalues,
    combine_evalues_randomized,
    mean_interval,
    mean_test,
    symmetric_means,
)

pytestmark = pytest.mark.filterwarnings("error")
RULES = ["admissible", "gaffke", "sympol", "kl-inf", "product"]
EXTREMES = [0, 5e-324, 1e-300, 1e-17, 0.5, 1 - 2**-53, 1, 1 + 2**-52, 2, 1e17, 1e300, sys.float_info.max]


@pytest.mark.parametrize("method", RULES)
def test_no_evidence_and_infinite_evidence(method):
    for e, p, log_p in [([], 1, 0), ([0, 1, 0.5], 1, 0), ([0, math.inf], 0, -math.inf)]:
        assert combine_evalues(e, method=method) == p
        assert combine_evalues(e, method=method, log=True) == log_p


@pytest.mark.parametrize("method", RULES)
def test_nothing_overflows_at_large_n(method):
    for value in (1.5, 1e300):
        log_p = combine_evalues(np.full(5000, value), method=method, log=True)
        assert log_p == pytest.approx(-5000 * math.log(value), rel=1e-13)


@pytest.mark.parametrize("n", [1, 2, 3, 6, 250])
def test_the_rules_keep_their_order_on_extreme_values(n):
    e = np.random.default_rng(n).choice(EXTREMES, (n, 100))
    logs = np.array([combine_evalues(e, method=method, log=True) for method in RULES])
    assert (logs[:-1] <= logs[1:] + 1e-12 * (1 - logs[1:])).all() and (logs <= 0).all()
    plain = [combine_evalues(e, method=method) for method in RULES]
    np.testing.assert_allclose(plain, np.exp(logs), rtol=1e-11, atol=1e-305)


@pytest.mark.parametrize("n", [1, 2, 6, 250])
@pytest.mark.parametrize("level", [0.025, 1e-30, 1e-300])
def test_the_intervals_are_nested_on_extreme_values(n, level):
    x, top = np.random.default_rng(n).choice(EXTREMES, (n, 50)), EXTREMES[-1]
    methods = RULES[n != 2 : -1]
    ends = np.array([mean_interval(x, bounds=(0, top), tails=(level, level), method=m) for m in methods])
    low, high = ends[:, 0], ends[:, 1]
    assert (low >= 0).all() and (low <= high).all() and (high <= top).all()
    assert (low[1:] * (1 - 1e-11) <= low[:-1] + 1e-320).all() and (high[1:] >= high[:-1] * (1 - 1e-11)).all()


def test_the_kl_inf_bound_far_below_the_mean():
    x = np.array([1.66, 0.08, 0.23, 0.02, 1e200, 0.1])
    level = combine_evalues(x, method="kl-inf")
    assert mean_interval(x, bounds=(0, 1e200), tails=(level, 0), method="kl-inf").low == pytest.approx(
        1, 1e-12
    )


@pytest.mark.parametrize("method", RULES[:-1])
def test_an_infinite_bound_leaves_the_other_end_alone(method):
    low, high = mean_interval([0.2, 0.7], method=method)
    assert mean_interval([0.2, 0.7], bounds=(0, math.inf), method=method) == (low, math.inf)
    assert mean_interval([0.2, 0.7], bounds=(-math.inf, 1), method=method) == (-math.inf, high)
    assert mean_interval([0.2, 0.7], tails=(0, 0), method=method) == (0, 1)


def test_a_result_outlives_its_data():
    x, counts = np.array([0.2, 0.5, 0.9]), np.array([3.0, 1, 2])
    expected = mean_interval(x, 0.9, alternative="less", counts=counts)
    result, law = mean_test(x, 0.5, alternative="less", counts=counts), DirichletAverage(x, counts)
    median = law.ppf(0.5)
    x[:], counts[:] = 0, 1
    assert result.confidence_interval(0.9) == expected and law.ppf(0.5) == median
    assert pickle.loads(pickle.dumps(result)).confidence_interval(0.9) == expected


def test_a_result_pickled_by_the_first_release_still_gives_its_interval():
    result = pickle.loads((Path(__file__).parent / "mean-test-result-1.pickle").read_bytes())
    expected = mean_interval([[0.2, 0.5, 0.9], [0.1, 0.1, 0.4]], axis=-1, counts=[3, 1, 2])
    np.testing.assert_array_equal(result.confidence_interval(), expected)


def test_a_result_unpacks():
    for x in ([0.2, 0.5, 0.9], [[0.2, 0.5], [0.9, 0.4]]):
        result = mean_test(x, 0.3)
        statistic, pvalue = result
        assert statistic is result.statistic is result[0] and pvalue is result.pvalue is result[-1]
        assert len(result) == 2


def test_the_statistic_of_values_whose_sum_overflows():
    x, bounds = [1e308, 1.5e308], (0, math.inf)
    assert mean_test(x, 1, bounds=bounds).statistic == pytest.approx(1.25e308, rel=1e-15)
    assert mean_test(x, 1, bounds=bounds, counts=[300, 100]).statistic == pytest.approx(1.125e308, rel=1e-15)


def test_no_means_to_test():
    result = mean_test([2, 3], [], bounds=(1, 5))
    assert (result.statistic, result.pvalue.shape, result.log_pvalue.shape) == (2.5, (0,), (0,))


@pytest.mark.parametrize("n", [1, 3, 40, 400])
def test_the_two_sided_pvalue_doubles_the_smaller_side(n):
    x = np.random.default_rng(n).beta(0.3, 2, n)
    means = np.clip(x.mean() + np.linspace(-1, 1, 41) / n**0.5, 0, 1)
    sides = [mean_test(x, means, alternative=side).pvalue for side in ("greater", "less")]
    assert mean_test(x, means).pvalue.tolist() == np.minimum(2 * np.minimum(*sides), 1).tolist()


@pytest.mark.parametrize("failures", [2**53 + 2, 2**62])
def test_counts_beyond_the_whole_numbers_of_a_double(failures):
    poisson = stats.gamma.ppf([0.025, 0.975], [3, 4]) / failures
    assert mean_interval([0, 1], counts=np.array([failures, 3])) == pytest.approx(poisson, rel=1e-12, abs=0)


def test_one_popmean_for_each_sample_or_many_for_one():
    x, means = np.array([[0.2, 0.9], [0.5, np.nan], [0.3, 0.8]]), [0.1, 0.4]
    expected = [mean_test(x[:, 0], 0.1).pvalue, mean_test([0.9, 0.8], 0.4).pvalue]
    assert mean_test(x, means, nan_policy="omit").pvalue.tolist() == expected
    assert mean_test(x[:, 0], [means]).pvalue.tolist() == [[mean_test(x[:, 0], m).pvalue for m in means]]


def test_the_randomized_rule_draws_once_for_each_test():
    e = np.array([[2, 2, 0.5], [4, 4, 2]])
    u = np.random.default_rng(7).random(3)
    assert combine_evalues_randomized(e, rng=7) == pytest.approx([u[0] / 8, u[1] / 8, 2 / 3], rel=1e-14)


def test_symmetric_means_take_the_place_of_the_values():
    assert symmetric_means(np.full((2, 3), 2), axis=0).tolist() == [[1] * 3, [2] * 3, [4] * 3]
    assert symmetric_means([]).tolist() == [1]
    assert symmetric_means([0, math.inf, 1]).tolist() == [1, math.inf, math.inf, 0]


@pytest.mark.parametrize("counts", [(1, 1), (1, 4), (0.5, 0.5), (2.5, 300), (1e-3, 2)])
def test_two_knots_give_the_beta_law_out_to_its_ends(counts):
    ours, beta = DirichletAverage([2, 0], counts), stats.beta(*counts, scale=2)
    points, levels = np.array([[-1, 0, 0.01], [0.7, 2, 3]]), np.array([[0, 0.6], [0.7, 1]])
    for name in ("cdf", "sf", "logcdf", "logsf", "pdf", "ppf"):
        at = levels if name == "ppf" else points
        np.testing.assert_allclose(getattr(ours, name)(at), getattr(beta, name)(at), rtol=1e-10, strict=True)
    assert ours.isf([0, 1]).tolist() == [2, 0]


def test_equal_knots_are_a_point_mass():
    law = DirichletAverage([2, 2])
    assert (law.cdf([1, 2, 3]).tolist(), law.sf([1, 2, 3]).tolist()) == ([0, 1, 1], [1, 0, 0])
    assert law.logsf([1, 2]).tolist() == [0, -math.inf]
    assert (law.ppf(0.3), law.isf(0.3), law.mean(), law.var()) == (2, 2, 2, 0)


@pytest.mark.parametrize("heavy", [0.7, 3.5, 60])
def test_a_quantile_on_a_cusp_of_the_density(heavy):
    for light in np.linspace(0.3, 0.7, 21):
        law = DirichletAverage([0, 1, 2.7], [0.62, heavy, light])
        assert law.ppf(law.cdf(1)) == pytest.approx(1, rel=1e-13, abs=0)


@pytest.mark.parametrize("method", ["admissible", "sympol", "kl-inf"])
@pytest.mark.parametrize("sign", [1, -1])
def test_other_rules_scale_up_to_the_largest_doubles(method, sign):
    """Only the data are near the end of the range, yet their distance from the bound is beyond it."""
    x, bounds, side = sign * np.array([15.0, 9.0]), sorted([-3 * sign, sign * np.inf]), (1 - sign) // 2
    unit = 2.0**1020
    small = mean_interval(x, bounds=bounds, method=method)[side]
    large = mean_interval(x * unit, bounds=[end * unit for end in bounds], method=method)[side]
    assert large / unit == pytest.approx(small, rel=1e-13)
