"""Inputs on which other implementations of such tests and intervals have gone wrong."""

import math

import numpy as np
import pytest

from gaffke import combine_evalues, mean_interval, mean_test


@pytest.mark.parametrize(
    ("x", "options", "high"),
    [
        pytest.param([0] * 18, {"confidence_level": 0.99}, 0.254985028482775, id="no successes"),
        pytest.param([0] * 1000, {"tails": (5e-8, 5e-8)}, 0.0166707224315207, id="a tiny level"),
        pytest.param([0], {"counts": [10**12]}, 3.68887945410713e-12, id="an end far below any tolerance"),
    ],
)
def test_interval_of_a_sample_on_the_bound(x, options, high):
    assert mean_interval(x, **options) == (0, pytest.approx(high, rel=1e-13, abs=0))
    assert mean_interval(x, bounds=(-1, 0), **options) == (pytest.approx(-high, rel=1e-13, abs=0), 0)


def test_small_integer_types_do_not_overflow():
    counts = np.array([52900, 100], dtype=np.int32)
    expected = mean_interval([0.0, 1.0], counts=[52900.0, 100.0])
    assert expected.low < 100 / 53000 < expected.high
    assert mean_interval([0, 1], counts=counts) == expected
    for kind in (np.uint8, bool):
        x = np.repeat([0, 1], counts).astype(kind)
        assert mean_interval(x) == pytest.approx(expected, rel=1e-13, abs=0)
        assert mean_test(x, 0.5).statistic == 100 / 53000


@pytest.mark.parametrize("mean", [1e-100, 0.01, 0.5, 1 - 2**-53, 1])
def test_a_repeated_last_knot(mean):
    pvalue = mean_test([1, 1, 1], mean, alternative="greater").pvalue
    assert pvalue == pytest.approx(mean**3, rel=1e-12, abs=0)


def test_a_tail_that_underflows_keeps_its_logarithm():
    result = mean_test([1] * 2000, 0.5, alternative="greater")
    assert (result.pvalue, result.log_pvalue) == (0, pytest.approx(-2000 * math.log(2), rel=1e-14))


def test_at_the_mean_of_the_dirichlet_average():
    pvalue = mean_test([1 / 4, 1 / 2, 1], 7 / 16, alternative="greater").pvalue
    assert pvalue == pytest.approx(271 / 512, rel=1e-14, abs=0)


def test_an_evalue_whose_square_overflows():
    assert combine_evalues([1e200, 0.5, 2]) == pytest.approx(8.33333333333333e-201, rel=1e-14, abs=0)


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_the_test_rejects_exactly_outside_the_interval(alternative):
    x = [0.2, 0.5, 0.9]
    low, high = mean_interval(x, alternative=alternative)
    assert (low == 0, high == 1) == (alternative == "less", alternative == "greater")
    means = np.clip([*np.linspace(0, 1, 100), low - 1e-12, low + 1e-12, high - 1e-12, high + 1e-12], 0, 1)
    rejected = mean_test(x, means, alternative=alternative).pvalue < 0.05
    assert rejected.tolist() == ((means < low) | (means > high)).tolist()


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        ([0.5], {"confidence_level": 95}, r"confidence_level .* got 95 \(for 95%, pass 0.95\)"),
        ([0.5], {"confidence_level": -1}, "confidence_level .* got -1"),
        ([0.5], {"counts": [0.2]}, r"whole numbers; counts\[0\] is 0.2"),
        ([], {}, "x is empty"),
        ([0.5, math.nan], {}, r"x\[1\] is nan"),
        ([1 + 1e-12], {}, r"within bounds \(0.0, 1.0\); x\[0\] is 1.000000000001"),
    ],
)
def test_bad_input_gives_no_number(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        mean_interval(x, **options)
