"""Threads, forks, a read-only install, and what an import loads."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import gaffke


def run(program, **options):
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=900, **options
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


@pytest.fixture
def install(tmp_path):
    """A copy of the package, which a program run in its folder imports."""
    source = Path(gaffke.__file__).parent
    shutil.copytree(source, tmp_path / "gaffke", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path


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
def test_a_fork_during_a_first_call_and_after_threaded_work():
    program = """
import os, signal, threading, warnings
import numpy as np
from gaffke import mean_interval
from gaffke._kernels.compiler import _LOADING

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
while first.is_alive() and not _LOADING.locked():
    pass
in_child()
first.join()
print(mean_interval(x).low.sum(), flush=True)
in_child()
"""
    during, parent, after = run(program)
    assert during == parent == after


_PRODUCT = "import gaffke; print(gaffke.__file__, gaffke.combine_evalues([2, 4], method='product'))"


def _environment(**changes):
    return {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"} | changes


def test_an_install_with_nowhere_to_cache(install):
    # A file in the place of each folder stops the superuser too, as permissions would not.
    blocked = install / "gaffke" / "_kernels" / "__pycache__"
    blocked.touch()
    environment = _environment(HOME=str(blocked), XDG_CACHE_HOME=str(blocked))
    assert run(_PRODUCT, cwd=install, env=environment) == [str(install / "gaffke" / "__init__.py"), "0.125"]
    assert not list(install.rglob("*.nbc"))


def test_the_cache_serves_until_any_kernel_changes(install):
    def cached():
        run(_PRODUCT, cwd=install, env=_environment())
        return {path: path.stat().st_mtime_ns for path in install.rglob("*.nbc")}

    first = cached()
    assert len(first) == 1 and cached() == first
    with (install / "gaffke" / "_kernels" / "lanes.py").open("a") as source:
        source.write("\n")
    assert len(cached()) == 2


def test_importing_loads_nothing_heavy():
    program = """
import sys
import gaffke
print(*(name for name in ("numpy", "numba") if name in sys.modules))
gaffke.mean_test([0.2, 0.5], 0.3).confidence_interval()
heavy = "sympy", "mpmath", "hypothesis", "z3", "matplotlib", "scipy.stats", "pandas", "proofs", "verify"
print(*(name for name in heavy if name in sys.modules))
"""
    assert run(program) == []


def test_public_names():
    assert all(getattr(gaffke, name) for name in dir(gaffke))
    with pytest.raises(AttributeError, match="mean_intervals"):
        gaffke.mean_intervals  # noqa: B018
