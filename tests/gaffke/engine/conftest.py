import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gaffke


@pytest.fixture
def run():
    """Runs a program in a new process and returns the words that it printed. It must say nothing else."""

    def run(program, cwd=None, stderr=subprocess.PIPE, **variables):
        # With a folder of its own, a program has a copy of the package, and must use that copy's cache.
        inherited = {
            name: value for name, value in os.environ.items() if not cwd or name != "NUMBA_CACHE_DIR"
        }
        done = subprocess.run(
            [sys.executable, "-c", program],
            cwd=cwd,
            env=inherited | {name: str(value) for name, value in variables.items()},
            stdout=subprocess.PIPE,
            stderr=stderr,
            text=True,
            timeout=900,
        )
        assert (done.returncode, done.stderr or "") == (0, "")
        return done.stdout.split()

    return run


@pytest.fixture
def install(tmp_path, monkeypatch):
    """A copy of the package with nothing cached, which a program run in its folder imports."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    source = Path(gaffke.__file__).parent
    shutil.copytree(source, tmp_path / "gaffke", ignore=shutil.ignore_patterns("__pycache__"))
    return tmp_path
