"""A tuple for `axis`, and `keepdims`, in every function that takes an axis."""

import inspect
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import gaffke
from gaffke import certified, comparators


def _test(x, **options):
    result = gaffke.mean_test(x, 0.3, **options)
    return [*result, result.log_pvalue, *result.confidence_interval()]


def _certified_test(x, **options):
    result = certified.mean_test(x, 0.3, **options)
    return [result.statistic, *result.pvalue, *result.confidence_interval()]


REDUCTIONS = {
    gaffke.mean_interval: gaffke.mean_interval,
    gaffke.mean_test: _test,
    gaffke.combine_evalues: lambda x, **options: [gaffke.combine_evalues(3 * x, **options)],
    gaffke.combine_evalues_randomized: lambda x, **options: [
        gaffke.combine_evalues_randomized(1 + x, u=0.5, **options)
    ],
    certified.mean_interval: certified.mean_interval,
    certified.mean_test: _certified_test,
    certified.combine_evalues: lambda x, **options: certified.combine_evalues(3 * x, **options),
    comparators.hedged_interval: comparators.hedged_interval,
    comparators.star_interval: comparators.star_interval,
    comparators.sd_bounds: partial(comparators.sd_bounds, gamma=0.1),
}
X = np.random.default_rng(0).random((2, 3, 4))


def test_no_function_with_an_axis_is_left_out():
    modules = gaffke, certified, comparators, gaffke.bivariate
    functions = filter(inspect.isfunction, (getattr(m, name) for m in modules for name in m.__all__))
    with_axis = {f for f in functions if "axis" in inspect.signature(f).parameters}
    assert with_axis == {*REDUCTIONS, gaffke.symmetric_means}


@pytest.mark.parametrize("f", REDUCTIONS.values(), ids=[f"{f.__module__}.{f.__name__}" for f in REDUCTIONS])
def test_shapes_follow_numpy(f):
    for axis in [1, (1,), (0, 2), (-1, 0), (0, 1, 2), (), None]:
        for keepdims in (False, True):
            shapes = {np.shape(part) for part in f(X, axis=axis, keepdims=keepdims)}
            assert shapes == {X.sum(axis=axis, keepdims=keepdims).shape}
    assert {np.shape(part) for part in f(X[0, 0], keepdims=True)} == {(1,)}
    expected = np.transpose([list(f(X[:, k].ravel())) for k in range(3)])
    for axis in [(0, 2), (-1, 0)]:
        assert_array_equal(list(f(X, axis=axis)), expected)
        assert_array_equal(list(f(X, axis=axis, keepdims=True)), expected[:, None, :, None])


@pytest.mark.parametrize("f", [gaffke.mean_interval, _test])
def test_counts_and_missing_values_along_several_axes(f):
    counts, x = np.arange(8).reshape(2, 4), np.where(X > 0.9, np.nan, X)
    expected = np.transpose([f(x[:, k].ravel(), counts=counts.ravel(), nan_policy="omit") for k in range(3)])
    for given in (counts, counts.ravel(), np.broadcast_to(counts[:, None], X.shape)):
        assert_array_equal(f(x, axis=(0, 2), counts=given, nan_policy="omit"), expected)


def test_popmean_broadcasts_against_the_kept_axes():
    means = X.mean(axis=(0, 2), keepdims=True) / 2
    kept = gaffke.mean_test(X, means, axis=(0, 2), keepdims=True).pvalue
    assert_array_equal(
        kept, gaffke.mean_test(X, means.ravel(), axis=(0, 2)).pvalue[None, :, None], strict=True
    )


def test_symmetric_means_lie_along_the_first_of_the_axes():
    expected = np.transpose([gaffke.symmetric_means(X[:, k].ravel()) for k in range(3)])
    assert_array_equal(gaffke.symmetric_means(X, axis=(2, 0)), expected, strict=True)
    assert_array_equal(
        gaffke.symmetric_means(X, axis=(0, 2), keepdims=True), expected[..., None], strict=True
    )
    assert gaffke.symmetric_means(X, axis=(1, 2)).shape == (2, 13)
    assert gaffke.symmetric_means(X, axis=None, keepdims=True).shape == (25, 1, 1)
