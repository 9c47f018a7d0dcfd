"""When a kernel is interpreted, and when it is compiled."""

import os

import numpy as np
import pytest

from gaffke import _threads, execution, mean_interval
from gaffke._kernels import law
from gaffke._kernels.betting import products

FIRST_CALLS = """
import sys
import gaffke
print(*(name for name in ("numpy", "numba") if name in sys.modules))
import numpy as np
from gaffke._engine import kernels

# On a slow enough machine, so many calls would count as a loop.
kernels.PATIENCE_WITH_CACHE = kernels.PATIENCE_WITHOUT = 1e9
x = np.random.default_rng(0).random(10**6)
for n in (3, 500, 50_000):
    gaffke.mean_test(x[:n], 0.45).confidence_interval()
    gaffke.combine_evalues(3 * x[:n])
gaffke.mean_interval(x)
gaffke.mean_interval([0, 1], counts=[10**9, 7])
gaffke.DirichletAverage(x[:30]).ppf([0.1, 0.9])
gaffke.certified.mean_interval(x[:100])
for method in "sympol", "kl-inf":
    gaffke.mean_interval(x[:100], method=method)
heavy = "numba", "llvmlite", "scipy", "sympy", "mpmath", "matplotlib", "pandas", "proofs", "verify"
print(*(name for name in heavy if name in sys.modules))
"""

LOOP = """
import sys
import gaffke
from gaffke._engine import kernels

kernels.PATIENCE_WITH_CACHE, kernels.PATIENCE_WITHOUT = 0.02, {patience}
for calls in range(1, 200):
    answer = gaffke.combine_evalues([2, 0.5] * 500 + [8], method="product")
    if "numba" in sys.modules:
        break
print(answer, 1 < calls < 199)
"""


def test_first_answers_load_nothing_heavy(run, tmp_path):
    assert run(FIRST_CALLS, NUMBA_CACHE_DIR=tmp_path) == []


def test_a_loop_is_compiled_and_sooner_with_a_cache(run, tmp_path):
    early = LOOP.format(patience=1e9)
    assert run(early, NUMBA_CACHE_DIR=tmp_path) == ["0.125", "False"]
    assert run(LOOP.format(patience=0.02), NUMBA_CACHE_DIR=tmp_path) == ["0.125", "True"]
    assert run(early, NUMBA_CACHE_DIR=tmp_path) == ["0.125", "True"]


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
def test_large_work_is_compiled_at_once_and_announced_on_a_terminal(run, tmp_path):
    def shown():
        screen, terminal = os.openpty()
        program = "import gaffke, numpy; print(gaffke.combine_evalues(numpy.ones(10**7), method='product'))"
        assert run(program, stderr=terminal, NUMBA_CACHE_DIR=tmp_path) == ["1.0"]
        os.write(terminal, b"end")
        text = b""
        while not text.endswith(b"end"):
            text += os.read(screen, 1000)
        os.close(screen), os.close(terminal)
        return text

    assert b"gaffke: compiling" in shown()
    assert shown() == b"end"


def test_numba_disable_jit_changes_no_result_and_stays_set(run, tmp_path):
    program = """
import gaffke, numba
print(*gaffke.mean_interval([0.2, 0.5, 0.9]))
with gaffke.execution.using("compiled"):
    print(gaffke.combine_evalues([[2, 4]] * 300, axis=1)[0], type(numba.njit(lambda: 0)).__name__)
"""
    expected = [*map(repr, mean_interval([0.2, 0.5, 0.9])), "0.125", "function"]
    assert run(program, NUMBA_DISABLE_JIT=1, NUMBA_CACHE_DIR=tmp_path) == expected


def test_work_is_judged_before_it_is_shared_among_threads(monkeypatch):
    def compiled():
        raise InterruptedError

    monkeypatch.setattr(_threads, "_cores", lambda: 64)
    for name, value in {"_compiled": None, "_cached": False, "_spent": -1e9, "compiled": compiled}.items():
        monkeypatch.setattr(law.solve, name, value)
    monkeypatch.setattr(law.solve, "_interpreted", lambda *_: 1 / 0)
    with execution.using("auto"), pytest.raises(InterruptedError):
        mean_interval(np.full((100, 10_000), 0.5))


def test_a_mode_ends_with_its_block():
    with execution.using("compiled"):
        with pytest.raises(ZeroDivisionError), execution.using("interpreted"):
            products.compiled()
            assert products.run == products._choose
            raise ZeroDivisionError
        assert products.mode == "compiled"
    with pytest.raises(ValueError, match="mode must be one of"), execution.using("fast"):
        pass
