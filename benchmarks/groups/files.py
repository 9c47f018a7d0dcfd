"""The whole `gaffke interval` command on a file, against `pandas.read_csv` alone.

Long text is timed in this process, and once more with the start of Python and its imports.
Memory is the peak of a new process.
"""

import contextlib
import io
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.csv
from openpyxl.xml.constants import SHEET_MAIN_NS

from benchmarks.timing import Figure, best_times
from gaffke.cli import main
from gaffke.cli.reading.ooxml import column_letters

ROWS = 10**7
SHEET = "xl/worksheets/sheet1.xml"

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


def write_workbook(path: Path, rows: int, columns: int) -> Path:
    """Numbers in a sheet as Excel writes it. A library would take many minutes over 25 million cells."""
    letters = [column_letters(j) for j in range(columns)]
    openpyxl.Workbook().save(empty := io.BytesIO())
    rng = np.random.default_rng(0)
    with (
        zipfile.ZipFile(empty) as parts,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        for name in set(parts.namelist()) - {SHEET}:
            book.writestr(name, parts.read(name))
        with book.open(SHEET, "w", force_zip64=True) as sheet:
            header = "".join(f'<c r="{c}1" t="inlineStr"><is><t>{c}</t></is></c>' for c in letters)
            sheet.write(f'<worksheet xmlns="{SHEET_MAIN_NS}"><sheetData><row r="1">{header}</row>'.encode())
            cells = (
                "".join(f'<c r="{c}#"><v>0.{rng.integers(1000)}</v></c>' for c in letters) for _ in range(997)
            )
            patterns = [f'<row r="#">{row}</row>'.encode() for row in cells]
            for number in range(2, rows + 2):
                sheet.write(patterns[number % 997].replace(b"#", b"%d" % number))
            sheet.write(b"</sheetData></worksheet>")
    return path


def _interval(path: Path, *options: str) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        if main(["interval", str(path), *options]):
            raise RuntimeError(f"gaffke interval refused {path.name}")


def _against_pandas(work: str, path: Path, *options: str) -> Figure:
    ours, baseline = best_times(partial(_interval, path, *options), partial(pd.read_csv, path))
    return Figure(work, ours, ours / baseline, "x pandas.read_csv", 2)


def _as_new_processes(work: str, path: Path) -> Figure:
    commands = ["-m", "gaffke", "interval"], ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1])"]
    ours, baseline = best_times(
        *(partial(subprocess.check_output, [sys.executable, *c, path]) for c in commands)
    )
    return Figure(work, ours, ours / baseline, "x pandas.read_csv")


def _peak_bytes(path: Path, *options: str) -> int:
    return int(subprocess.check_output([sys.executable, "-c", _PEAK, "interval", str(path), *options]))


def _workbooks(folder: Path, idle: int) -> Iterator[Figure]:
    """One column of a million rows, alone and among 24 others."""
    measured = []
    for columns in 1, 25:
        path, start = write_workbook(folder / "book.xlsx", 10**6, columns), time.perf_counter()
        peak = _peak_bytes(path, "--column", "1")
        measured.append((time.perf_counter() - start, (peak - idle) / 10**6))
    (alone, memory_alone), (among, memory_among) = measured
    yield Figure("xlsx, 10^6 rows, 1 column of 25", among, among / alone, "x that column alone", 4)
    yield Figure("memory, xlsx, 10^6 rows, 1 column", None, memory_alone, "bytes a row")
    yield Figure("memory, xlsx, 10^6 rows, 1 column of 25", None, memory_among, "bytes a row")


def run() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        narrow = _write(folder / "narrow.csv", ROWS)
        wide = _write(folder / "wide.csv", ROWS, "site", "shift", "rater")
        yield _against_pandas("10^7 rows, 1 column", narrow)
        yield _against_pandas("10^7 rows, 4 columns", wide)
        yield _against_pandas("10^7 rows, 4 columns, --by 20 groups", wide, "--by", "site")
        yield _as_new_processes("10^7 rows, 1 column, both as new processes", narrow)

        ragged = _write(folder / "ragged.csv", ROWS, "site")
        with ragged.open("a") as file:
            file.write("0.5\n")
        yield _against_pandas("10^7 rows, one of them short", ragged)

        idle = _peak_bytes(_write(folder / "small.csv", 100))
        for work, path, rows in [
            ("memory, 10^7 rows, 1 column", narrow, ROWS),
            ("memory, 10^7 rows, 1 column of 4", wide, ROWS),
            ("memory, 3 x 10^7 rows, 1 column", _write(folder / "long.csv", 3 * ROWS), 3 * ROWS),
        ]:
            yield Figure(work, None, (_peak_bytes(path) - idle) / rows, "bytes a row")
        yield from _workbooks(folder, idle)
