"""Threads and forks."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import gaffke
from gaffke import _threads


def test_threads_get_the_answers_of_one_thread(monkeypatch):
    def work(seed):
        rng = np.random.default_rng(seed)
        return np.concatenate(
            [
                gaffke.mean_interval(rng.random(30)),
                gaffke.mean_interval(rng.random(300_000)),
                *gaffke.mean_interval(rng.random((300, 500))),
                gaffke.combine_evalues(rng.exponential(size=(30, 12_000))),
                gaffke.DirichletAverage(rng.random(300)).cdf(np.linspace(0.4, 0.6, 600)),
            ]
        )

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(work, range(16)))
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    np.testing.assert_array_equal(together, [work(seed) for seed in range(16)])


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_fork_during_a_first_call_and_after_threaded_work(run):
    program = """
import os, signal, sys, threading, warnings
import numpy as np
from gaffke import mean_interval

warnings.simplefilter("ignore", DeprecationWarning)
x = np.random.default_rng(0).random((300, 1000))

def in_child():
    if not (child := os.fork()):
        signal.alarm(120)
        print(mean_interval(x).low.sum(), flush=True)
        os._exit(0)
    assert os.waitpid(child, 0)[1] == 0

first = threading.Thread(target=mean_interval, args=[x])
first.start()
while first.is_alive() and "numba" not in sys.modules:
    pass
in_child()
first.join()
print(mean_interval(x).low.sum(), flush=True)
in_child()
"""
    during, parent, after = run(program)
    assert during == parent == after


def test_threads_that_begin_while_a_kernel_is_interpreted(run):
    program = """
from concurrent.futures import ThreadPoolExecutor
from gaffke import mean_interval

with ThreadPoolExecutor(6) as pool:
    print(len(set(pool.map(mean_interval, [[0.1, 0.5, 0.7] * 100] * 300))))
"""
    assert run(program) == ["1"]


def test_threaded_work_while_python_shuts_down(run):
    program = """
import atexit
from gaffke import _threads

_threads._cores = lambda: 2
atexit.register(lambda: print(*_threads.split_rows(lambda part: part.stop, 10, 1e9)))
"""
    assert run(program) == ["5", "10"]


def test_work_goes_on_when_no_thread_can_be_started(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(_threads, "_cores", lambda: 3)
    monkeypatch.setattr(threading.Thread, "start", refuse)
    assert _threads.split_rows(lambda part: part.stop, 9, 1e9) == [3, 6, 9]


def test_an_error_on_another_thread_reaches_the_caller(monkeypatch):
    monkeypatch.setattr(_threads, "_cores", lambda: 2)
    with pytest.raises(ZeroDivisionError):
        _threads.split_rows(lambda part: 1 / (part.stop - 10), 10, 1e9)


def test_numbas_limit_on_threads_is_kept_and_its_pool_never_started(run):
    program = """
import os
import numba
from gaffke._threads import _cores

os.sched_getaffinity = lambda process: range(8)
print(_cores(), numba.np.ufunc.parallel._is_initialized)
numba.set_num_threads(2)
print(_cores())
"""
    assert run(program, NUMBA_NUM_THREADS=4) == ["4", "False", "2"]


def test_public_names():
    assert all(getattr(gaffke, name) for name in dir(gaffke))
    with pytest.raises(AttributeError, match="mean_intervals"):
        gaffke.mean_intervals  # noqa: B018
