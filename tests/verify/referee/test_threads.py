"""Code that has used threads, which a fork would break, is refereed like any other."""

import math
import os
import queue
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.pool import ThreadPool
from pathlib import Path

import pytest

from verify.referee import check_rule
from verify.referee.faults import Interrupted
from verify.referee.sandbox import Form, Sandbox, hosts

SCALE = 1
HERE = os.getpid()


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(hosts, "DEADLOCK_SECONDS", 0.1)


@pytest.fixture
def pool():
    with ThreadPoolExecutor(1) as executor:
        executor.submit(int).result()
        yield executor


@pytest.fixture
def ask():
    """Calls a function on 0, 1 and 2 in a sandbox."""
    boxes = []

    def call(function, timeout=30):
        boxes.append(Sandbox(function, Form(lambda item: (item,), lambda value, _: value, ""), timeout))
        return boxes[-1].call([0, 1, 2], lambda index: index)

    call.boxes = boxes
    yield call
    for box in boxes:
        box.stop()


def scaled(i):
    return SCALE * i


def test_a_rule_that_uses_a_pool_of_threads_is_judged_by_its_values(pool):
    report = check_rule(lambda e: 1 / max(1, pool.submit(math.prod, e).result()), 2, evaluations=1000)
    assert (report.verdict, report.faults, report.remarks) == ("no violation found", (), ())


def test_the_copy_has_the_tests_globals_as_they_stand_and_a_process_of_its_own(ask, monkeypatch):
    monkeypatch.setitem(globals(), "SCALE", 7)
    with ThreadPool(1) as pool:
        answers, _ = ask(lambda i: (pool.apply(scaled, [i]), os.getpid() != HERE))
    assert answers == [(0, True), (7, True), (14, True)]


def test_a_lock_that_another_thread_held_at_the_fork(ask, pool):
    lock = threading.Lock()
    pool.submit(lock.acquire).result()

    def locked(i):
        with lock:
            return i

    assert ask(locked) == ([0, 1, 2], {})


def test_a_wait_that_times_out_in_the_fork(ask, pool, monkeypatch):
    monkeypatch.setattr(hosts, "DEADLOCK_SECONDS", 60)
    assert ask(lambda i: i or pool.submit(abs, i).result(timeout=1)) == ([0, 1, 2], {})


def test_a_true_crash_is_still_contained_and_traced(ask, pool):
    with pytest.raises(Interrupted, match="killed by signal 9") as stop:
        ask(lambda i: pool.submit(abs, i).result() < 2 or signal.raise_signal(signal.SIGKILL))
    assert stop.value.index == 2


def test_what_cannot_be_pickled_still_runs_in_a_fork(ask, pool):
    squares = (i * i for i in range(3))
    assert ask(lambda i: next(squares)) == ([0, 1, 4], {})
    with pytest.raises(Interrupted, match="exited with status 3"):
        ask(lambda i: next(squares) or os._exit(3))
    assert list(squares) == [0, 1, 4]


def test_a_function_served_by_a_running_thread(ask, capfd):
    questions, replies = queue.Queue(), queue.Queue()
    server = threading.Thread(target=lambda: [replies.put(-i) for i in iter(questions.get, None)])
    server.start()

    def served(i):
        questions.put(i)
        if i == 1:
            print("asked")
        return 1 / replies.get()

    try:
        answers, failures = ask(served)
    finally:
        questions.put(None)
        server.join()
    assert answers == [None, -1, -0.5] and failures[0][0] == "raised ZeroDivisionError"
    assert str(ask.boxes[0].printed) == "printed 'asked' on 1" and capfd.readouterr() == ("", "")


def test_a_loop_in_the_callers_thread_is_a_hang_and_is_ended(ask, pool):
    unpicklable, before = (i for i in ()), threading.enumerate()

    def loops(i):
        while pool.submit(abs, i).result() == 1 and unpicklable:
            pass

    with pytest.raises(Interrupted, match="gave no answer") as stop:
        ask(loops, timeout=1)
    assert stop.value.index == 1
    for thread in set(threading.enumerate()) - set(before):
        thread.join(30)
        assert not thread.is_alive()


SCRIPT = """
import numba, numpy as np
from verify.referee import check_rule

@numba.njit(parallel=True)
def product(e):
    total = 1.0
    for i in numba.prange(len(e)):
        total *= e[i]
    return total

try:
    product(np.ones(2))
except ValueError:
    raise SystemExit("no such layer")
file = open(__file__)
for rule in (lambda e: 1 / max(1, product(e)), lambda e: file and 1 / max(1, product(e))):
    report = check_rule(rule, 2, evaluations=1000, timeout=60)
    print(report.verdict, *report.faults, *report.remarks)
"""


@pytest.mark.parametrize("layer", ["omp", "workqueue", "tbb"])
def test_a_parallel_numba_function_in_an_unguarded_script(layer, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    root = Path(__file__).parents[3]
    settings = {"NUMBA_THREADING_LAYER": layer, "OMP_WAIT_POLICY": "passive", "PYTHONPATH": str(root)}
    done = subprocess.run(
        [sys.executable, tmp_path / "script.py"], env=os.environ | settings, capture_output=True, text=True
    )
    if "no such layer" in done.stderr:
        pytest.skip(f"Numba's {layer} layer is not installed")
    assert (done.stdout, done.stderr) == ("no violation found\n" * 2, "")
