"""Containers, types, axes, counts and missing values, through every function that takes samples."""

from decimal import Decimal
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from gaffke import combine_evalues, mean_interval, mean_test


def _test(x, **options):
    result = mean_test(x, 0.3, bounds=(0, 8), **options)
    return [result.statistic, result.pvalue, result.log_pvalue, *result.confidence_interval()]


COUNTED = {
    "test": _test,
    **{
        f"{method} interval": partial(mean_interval, bounds=(0, 8), method=method)
        for method in ("gaffke", "sympol", "kl-inf")
    },
}
FUNCTIONS = COUNTED | {
    method: lambda e, method=method, **options: [combine_evalues(e, method=method, **options)]
    for method in ("gaffke", "admissible", "sympol", "kl-inf", "product")
}
each_function = pytest.mark.parametrize("f", FUNCTIONS.values(), ids=list(FUNCTIONS))
each_counted = pytest.mark.parametrize("f", COUNTED.values(), ids=list(COUNTED))
assert_close = partial(assert_allclose, rtol=1e-12)


def _read_only(x):
    return np.frombuffer(x.tobytes())


CONTAINERS = {
    "list": np.ndarray.tolist,
    "tuple": tuple,
    "fractions": lambda x: [Fraction(value) for value in x],
    "decimals": lambda x: [Decimal(value) for value in x],
    "series": lambda x: pd.Series(x, index=range(len(x), 0, -1)),
    "nullable series": lambda x: pd.Series(x).astype("Int64"),
    "read-only": _read_only,
    "unaligned": lambda x: np.frombuffer(b"." + x.tobytes(), offset=1),
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed": lambda x: x[::-1].copy()[::-1],
    "masked": lambda x: np.ma.array(x, mask=False),
    **{kind: partial(np.asarray, dtype=kind) for kind in (">f8", ">i4", "u1", "i8", "f2", "f4", "g", "O")},
}


@each_function
@pytest.mark.parametrize("size", [7, 300])
def test_every_container_gives_the_float64_answer(f, size):
    x = np.random.default_rng(0).choice([0.0, 1, 1, 2, 3], size)
    expected = list(f(x))
    assert {type(value) for value in expected} == {float}
    for name, wrap in CONTAINERS.items():
        assert list(f(wrap(x))) == expected, name
    assert list(f(x > 0)) == list(f(1.0 * (x > 0)))


@each_function
def test_float32_stands_for_its_exact_value(f):
    x = np.random.default_rng(1).uniform(0, 3, 50).astype(np.float32)
    assert list(f(x)) == list(f(x.astype(float)))


@each_function
@pytest.mark.parametrize("axis", [0, 1, 2, -1, -3, np.int8(1)])
def test_an_axis_is_a_loop(f, axis):
    x = np.random.default_rng(2).uniform(0, 3, (3, 4, 5))
    expected = np.moveaxis(np.apply_along_axis(f, axis, x), axis, 0)
    assert_array_equal(f(x, axis=axis), expected, strict=True)
    assert_array_equal(f(np.asfortranarray(x), axis=axis), expected)


@each_function
def test_whole_arrays_frames_and_no_samples(f):
    x = np.random.default_rng(3).uniform(0, 3, (6, 2))
    assert list(f(x, axis=None)) == list(f(x.ravel()))
    assert_array_equal(f(pd.DataFrame(x)), f(x.T, axis=1))
    assert {part.shape for part in f(np.empty((6, 0)))} == {(0,)}


@each_function
def test_missing_values(f):
    x = np.random.default_rng(4).uniform(0, 3, (9, 4))
    holes = np.zeros(x.shape, dtype=bool)
    holes[[0, 3, 8, 2], [1, 1, 2, 3]] = True
    gappy = np.where(holes, np.nan, x)
    omitted = np.transpose([f(column[~np.isnan(column)]) for column in gappy.T])
    assert_array_equal(f(gappy, nan_policy="omit"), omitted)
    assert_array_equal(f(gappy[:, 1], nan_policy="omit"), omitted[:, 1])
    assert_array_equal(f(pd.Series(gappy[:, 1], dtype="Float64"), nan_policy="omit"), omitted[:, 1])
    assert_array_equal(f(gappy, nan_policy="propagate"), np.where(holes.any(axis=0), np.nan, omitted))
    assert np.isnan(f(gappy[:, 1], nan_policy="propagate")).all()
    for policy in ("raise", "omit", "propagate"):
        for hidden in (-99, 2):
            masked = np.ma.array(np.where(holes, hidden, x), mask=holes)
            assert_array_equal(f(masked, nan_policy=policy), omitted)
            assert_array_equal(f(masked[:, 1], nan_policy=policy), omitted[:, 1])
    with pytest.raises(ValueError, match=r"\[0, 1\] is nan"):
        f(gappy)


@each_counted
@pytest.mark.parametrize("most", [3, 40, 400])
def test_counts_are_repetitions(f, most):
    rng = np.random.default_rng(most)
    x, counts = rng.uniform(0, 1, (6, 3)), rng.integers(1, most, (6, 3))
    x[2], counts[2] = 8, 0
    expected = np.transpose([f(np.repeat(x[:, k], counts[:, k])) for k in range(3)])
    assert_close(f(x, counts=counts), expected)
    assert_close(f(x.T, counts=counts.T, axis=1), expected)
    assert_close(f(x[:, 0], counts=pd.Series(counts[:, 0])), expected[:, 0])
    assert_close(np.array(f(x, counts=counts[:, 1]))[:, 1], expected[:, 1])
    hidden = np.ma.array(np.maximum(counts[:, 0], 1), mask=counts[:, 0] == 0)
    assert_close(f(x[:, 0], counts=hidden), expected[:, 0])
    x[2], counts[2] = np.nan, 5
    assert_close(f(x, counts=counts, nan_policy="omit"), expected)


@each_function
@pytest.mark.parametrize("shape", [(2,), (500,), (20, 300)])
def test_inputs_are_not_modified(f, shape):
    x = np.random.default_rng(5).uniform(0, 3, shape)
    options = {"counts": np.full(shape, 2.0)} if f in COUNTED.values() else {}
    for first in (2.5, np.nan):
        x.flat[0] = first
        before = x.copy()
        f(x, nan_policy="omit")
        f(x, nan_policy="omit", **options)
        assert_array_equal(x, before)
        assert all((counts == 2).all() for counts in options.values())
