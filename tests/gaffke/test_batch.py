"""The kernel that takes sixteen rows at a time."""

import numpy as np
import pytest

from gaffke import combine_evalues
from gaffke._law import BATCH_ROWS, BATCH_SIZE
from proofs.oracle.enclosures import gaffke_k


def _rows(n, count):
    rng = np.random.default_rng(n)
    e = rng.exponential(1, (count, n)) * 10 ** rng.uniform(-1, 2, (count, 1))
    special = rng.choice([0, 1, 1, 1 - 2**-53, 1 + 2**-52, 1e60, 1e299, 1e308], e.shape)
    return np.where(rng.random(e.shape) < rng.choice([0, 0.1, 1], (count, 1)), special, e)


@pytest.mark.parametrize("n", [1, 2, 15, 30, BATCH_SIZE, BATCH_SIZE + 1])
def test_a_batch_agrees_with_single_rows_and_the_oracle(n):
    e = _rows(n, BATCH_ROWS + 5)
    batch = combine_evalues(e, axis=1)
    np.testing.assert_allclose(batch, [combine_evalues(row) for row in e], rtol=2e-13, atol=1e-305)
    tame = np.flatnonzero(e.max(axis=1) < 1e50)[-8:]
    np.testing.assert_allclose(batch[tame], [float(gaffke_k(row)) for row in e[tame]], 1e-12, 1e-305)
    assert len(tame) == 8 and (batch <= 1).all() and (batch[e.max(axis=1) <= 1] == 1).all()


def test_a_result_does_not_depend_on_its_neighbours():
    e, order = _rows(20, 1000), np.random.default_rng(0).permutation(1000)
    assert combine_evalues(e, axis=1)[order].tolist() == combine_evalues(e[order], axis=1).tolist()


def test_empty_infinite_and_missing_rows():
    assert combine_evalues(np.empty((0, BATCH_ROWS))).tolist() == [1] * BATCH_ROWS
    e = np.tile([[2, 4], [np.inf, 0], [np.nan, 2]], (BATCH_ROWS, 1))
    expected = np.tile([0.125, 0, np.nan], BATCH_ROWS)
    np.testing.assert_array_equal(combine_evalues(e, axis=1, nan_policy="propagate"), expected)
