"""Interpreted and compiled kernels return the same bits."""

import ast
import inspect
import itertools
import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest

import gaffke
from gaffke import DirichletAverage, combine_evalues, execution, mean_interval, mean_test
from gaffke._engine import fused
from gaffke._engine.kernels import Entry
from gaffke._engine.linking import link
from verify.checks.library.samples import SHAPES, TABLES

pytestmark = pytest.mark.filterwarnings("error")


def assert_same_bits(call):
    with execution.using("interpreted"), np.errstate(all="warn"):
        interpreted = call()
    with execution.using("compiled"):
        np.testing.assert_array_equal(interpreted, call())


@pytest.mark.parametrize("shape", SHAPES)
def test_samples_of_every_shape(shape):
    rng = np.random.default_rng(0)
    for n in (1, 16, 90, 2048, 9000):
        x = SHAPES[shape](rng, n)
        bounds = 0, x.max()
        assert_same_bits(partial(mean_interval, x, bounds=bounds, tails=(0.025, 1e-20 * (n > 90))))
        assert_same_bits(lambda: mean_test(x, x.mean() * 0.8, bounds=bounds).log_pvalue)  # noqa: B023


@pytest.mark.parametrize("shape", TABLES)
def test_counts(shape):
    x, counts = TABLES[shape](np.random.default_rng(0), 1e9)
    assert_same_bits(partial(mean_interval, x, bounds=(0, max(x)), counts=counts))


RNG = np.random.default_rng(1)
E, X, LONG = RNG.exponential(1.3, (9, 300)), RNG.random(30), RNG.beta(0.2, 5, 270_001)
OTHERS = {
    "batch": partial(combine_evalues, E),
    "condensed": partial(mean_interval, LONG),
    "condensed with outliers": partial(mean_interval, np.minimum(RNG.pareto(1.5, 250_000) / 1e4, 1)),
    "real counts": lambda: DirichletAverage([0, 0.4, 1], [0.3, 2.5, 0.7]).pdf(0.5),
    "certified": lambda: gaffke.certified.mean_test(X, [0.1, 0.4]).pvalue,
    "bentkus": partial(
        gaffke.comparators.known_variance_bound, 100, [0.1, 0.5], 0.05, ingredients=["bentkus"]
    ),
    "star": partial(mean_interval, X[:4], method="star"),
    **{m: partial(combine_evalues, E[:, :5], method=m) for m in ("sympol", "kl-inf", "product")},
    **{f"{m} interval": partial(mean_interval, X, method=m) for m in ("sympol", "kl-inf")},
}


@pytest.mark.parametrize("name", OTHERS)
def test_the_other_kernels(name):
    assert_same_bits(OTHERS[name])


@pytest.mark.parametrize("bad", [math.nan, math.inf, -1.0])
@pytest.mark.parametrize("size", [40, 250_001])
def test_a_bad_value_is_noticed(size, bad):
    for position in (3, size - 1):
        x = np.where(np.arange(size) == position, bad, LONG[:size])
        with execution.using("interpreted"), pytest.raises(ValueError, match=rf"x\[{position}\] is"):
            mean_interval(x)


def test_no_kernel_raises_a_variable_to_a_whole_power():
    kernels = []
    for entry in Entry.instances:
        link(entry.function, lambda original, copy: kernels.append(original), lambda value: value)
    nodes = (node for kernel in kernels for node in ast.walk(ast.parse(inspect.getsource(kernel))))
    powers = [node for node in nodes if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)]
    variable = [ast.unparse(node) for node in powers if not isinstance(node.left, ast.Constant)]
    assert variable == ["overshoot ** (-degree)"]


@pytest.mark.parametrize("multiply_add", [fused.multiply_add, fused._one_by_one])
def test_the_fused_multiply_add_rounds_once(multiply_add):
    rng = np.random.default_rng(2)
    a, b = rng.normal(size=(2, 20, 16)) * 10 ** rng.uniform(-170, 150, (2, 20, 16))
    with np.errstate(all="ignore"):
        c = -a * b * rng.choice([1, 1 + 2**-50, 0.3], a.shape)
        exact = [float(Fraction(x) * Fraction(y) + Fraction(z)) for x, y, z in np.broadcast(a, b, c)]
        assert multiply_add(a, b, c).ravel().tolist() == exact
        a, b, c = np.transpose(list(itertools.product([0, 2, -math.inf, math.nan], repeat=3)))
        np.testing.assert_array_equal(multiply_add(a, b, c), a * b + c)
        assert multiply_add(np.full(16, 1e308), 2.0, -1e308).tolist() == [1e308] * 16
