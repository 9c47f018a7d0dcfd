"""The experiments, run once, and beside the reading if they are started in time."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

REPLICATIONS = 1000
"""Of each cell of Section 7.4."""
SEED = 0

_results: dict[str, Any] = {}
_running: dict[str, subprocess.Popen[str]] = {}


def _power() -> dict[str, Any]:
    """For each cell of Tables 1 and 2, each method's rate and the range that another run may give."""
    from verify.checks.power.published import ALTERNATIVE_MEAN, TABLE_1, TABLE_2
    from verify.checks.power.simulation import run_both, samples, stream_is_known

    found = {}
    for table in (TABLE_1, TABLE_2):
        for row, sample in samples(table):
            both = run_both(sample, ALTERNATIVE_MEAN)
            found[row.label] = {
                "same stream": stream_is_known(table, row, sample),
                **{c: [[str(run.rate(c)), *run.plausible(c)] for run in both] for c in table.columns},
            }
    return found


def _cells() -> Iterator[tuple[Any, int, Any]]:
    from verify.checks.comparisons.design import SIZES
    from verify.checks.comparisons.laws import EBE_LAWS

    return ((law, n, law.draw(SEED, n, REPLICATIONS)) for law in EBE_LAWS for n in SIZES)


def _widths() -> list[Any]:
    """Gaffke's coverage and width in each cell of Section 7.4."""
    from verify.checks.comparisons.design import gaffke_summary

    return [[law.name, n, gaffke_summary(law, x)] for law, n, x in _cells()]


def _ebe() -> dict[str, Any]:
    """EBE's on the same samples, and how far its width can jump. It is apart, as it waits for no compiler."""
    from verify.checks.comparisons.design import SIZES, GridEBE, Summary

    grids = {n: GridEBE(n) for n in SIZES}
    return {
        "cells": [Summary.of(grids[n].intervals(x), law) for law, n, x in _cells()],
        "jumps": {str(n): grid.jump for n, grid in grids.items()},
    }


_EXPERIMENTS = {"power": _power, "widths": _widths, "ebe": _ebe}


def result(name: str) -> Any:
    if name not in _results:
        process = _running.pop(name, None)
        output = process.communicate()[0] if process else ""
        # If the other process failed, running here either succeeds or shows why.
        _results[name] = json.loads(output if process and not process.returncode else _run(name))
    return _results[name]


def _run(name: str) -> str:
    return json.dumps(_EXPERIMENTS[name]())


@contextmanager
def started(names: Iterable[str]) -> Iterator[None]:
    """Run these experiments in processes of their own. Compiling the kernels is most of a first run."""
    # -P keeps this file's folder off the path of imports.
    paths = [str(Path(__file__).parents[3]), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(paths)}
    try:
        for name in set(names) - set(_results):
            command = [sys.executable, "-P", __file__, name]
            _running[name] = subprocess.Popen(
                command,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
                env=environment,
            )
        yield
    finally:
        while _running:
            process = _running.popitem()[1]
            process.kill()
            process.communicate()


if __name__ == "__main__":
    # Run as a script, this file imports only what its experiment needs, and not the package around it.
    if sys.argv[1] == "power" and hasattr(os, "nice"):
        # With two cores, the shortest of the three jobs should be the one that waits.
        os.nice(5)
    print(_run(sys.argv[1]))
