"""The whole `gaffke interval` command on a CSV file, against `pandas.read_csv` alone.

Both are timed in this process, and once more with the start of Python and its imports.
Memory is the peak of a new process.
"""

import contextlib
import io
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.timing import Figure, best_times
from gaffke.cli import main

ROWS = 10**7

# Linux hands a child its parent's `ru_maxrss`, so a small process in between starts the command.
_PEAK = """
import resource, subprocess, sys
subprocess.run([sys.executable, "-m", "gaffke", *sys.argv[1:]], check=True, stdout=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (1 if sys.platform == "darwin" else 1024))
"""


def _write(path: Path, rows: int, *others: str) -> Path:
    rng = np.random.default_rng(0)
    columns = {"score": pa.array(rng.random(rows).round(6))}
    for name in others:
        columns[name] = pa.array([f"{name} {i}" for i in range(20)]).take(rng.integers(20, size=rows))
    pyarrow.csv.write_csv(pa.table(columns), path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return path


def _interval(path: Path, *options: str) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        if main(["interval", str(path), *options]):
            raise RuntimeError(f"gaffke interval refused {path.name}")


def _against_pandas(work: str, path: Path, *options: str, must: float | None = 2) -> Figure:
    ours, baseline = best_times(partial(_interval, path, *options), partial(pd.read_csv, path))
    return Figure(work, ours, ours / baseline, "x pandas.read_csv", must)


def _as_new_processes(work: str, path: Path) -> Figure:
    commands = ["-m", "gaffke", "interval"], ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1])"]
    ours, baseline = best_times(
        *(partial(subprocess.check_output, [sys.executable, *c, path]) for c in commands)
    )
    return Figure(work, ours, ours / baseline, "x pandas.read_csv")


def _peak_bytes(path: Path) -> int:
    return int(subprocess.check_output([sys.executable, "-c", _PEAK, "interval", str(path)]))


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        narrow = _write(folder / "narrow.csv", ROWS)
        wide = _write(folder / "wide.csv", ROWS, "site", "shift", "rater")
        yield _against_pandas("10^7 rows, 1 column", narrow)
        yield _against_pandas("10^7 rows, 4 columns", wide)
        yield _against_pandas("10^7 rows, 4 columns, --by 20 groups", wide, "--by", "site")
        yield _as_new_processes("10^7 rows, 1 column, both as new processes", narrow)

        ragged = _write(folder / "ragged.csv", ROWS // 10, "site")
        with ragged.open("a") as file:
            file.write("0.5\n")
        yield _against_pandas("10^6 rows, one of them short", ragged, must=None)

        idle = _peak_bytes(_write(folder / "small.csv", 100))
        for work, path, rows in [
            ("memory, 10^7 rows, 1 column", narrow, ROWS),
            ("memory, 10^7 rows, 1 column of 4", wide, ROWS),
            ("memory, 3 x 10^7 rows, 1 column", _write(folder / "long.csv", 3 * ROWS), 3 * ROWS),
        ]:
            yield Figure(work, None, (_peak_bytes(path) - idle) / rows, "bytes a row")
