"""Long tables, of which only some columns are read, and the limits on size."""

import gzip
import io
import zipfile
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from gaffke.cli.reading import blocks, packed

ROWS = [[f"r{i}", "NS"[i // 150], str(i % 5 + 1)] for i in range(300)]
HEADER = ["id", "shop", "x"]


@pytest.fixture
def as_large(monkeypatch, save):
    """Saves 300 rows so that they are treated as millions are: 30 at each end are seen in every column."""
    for module in "text", "jsonl", "parquet", "workbook":
        monkeypatch.setattr(f"gaffke.cli.reading.{module}.SMALL_BYTES", 0)
        monkeypatch.setattr(f"gaffke.cli.reading.{module}.END_ROWS", 30)
    monkeypatch.setattr("gaffke.cli.reading.text.ARROW_BLOCK", 500)
    monkeypatch.setattr("gaffke.cli.reading.ooxml.XML_BLOCK", 3000)
    ways = vars(save) | {"csv": lambda rows: "".join(",".join(row) + "\n" for row in rows)}
    return lambda way, rows: ways[way]([HEADER, *rows])


@pytest.mark.parametrize("way", ["csv", "jsonl", "parquet", "xlsx"])
@pytest.mark.parametrize(
    "rows",
    [
        [*ROWS, ["Mean", "", "3"], ["SD", "", "1.42"]],
        [*ROWS, ["", "", "3"]],
        [*ROWS, ["Max", "", "5"]],
        [["All", "", "3"], *ROWS],
        [*ROWS[:150], ["", "N Average", "3"], *ROWS[150:], ["", "S Average", "3"]],
        [*ROWS[:150], ["Total", "", "450"], *ROWS[150:]],
    ],
    ids=["footer", "no label", "maximum", "at the top", "subtotals", "far from both ends"],
)
def test_summary_rows_of_a_long_table(interval, as_large, way, rows):
    content = as_large(way, rows)
    assert "sums up" in interval(content, "--bounds 0 inf")
    results = interval(content, "--bounds 1 5 --by shop --summary-rows skip")["results"]
    assert [(r["group"], r["n"], r["mean"]) for r in results] == [("N", 150, 3), ("S", 150, 3)]


def test_a_key_that_first_appears_far_down(interval, as_large):
    content = as_large("jsonl", ROWS) + '{"late": 0.5}\n'
    assert interval(content, "--column late")["skipped"] == 300


@pytest.mark.parametrize(
    ("odd", "slow_blocks"), [("r,N\n", 0), ("r,N,3,,\n", 0), ('"a\nb",N,3\n', 0), ('5" pipe,N,3\n', 1)]
)
def test_an_odd_row_slows_one_block_at_most(interval, as_large, monkeypatch, odd, slow_blocks):
    split, sizes = blocks.Splitter.from_rows, []
    monkeypatch.setattr(blocks.Splitter, "from_rows", lambda self, rows: sizes.append(1) or split(self, rows))
    document = interval(as_large("csv", ROWS).replace("r200,", odd + "r200,"), "--bounds 1 5")
    assert (document["results"][0]["n"] + document["skipped"], len(sizes)) == (301, slow_blocks)


def test_a_fault_far_down_is_named_by_its_row(interval, as_large):
    for cell, problem in ("x", "is not a number"), ("7", "is outside"), ("1,5", "has 4 cells"):
        message = interval(as_large("csv", [*ROWS[:250], ["r", "S", cell], *ROWS[250:]]), "--bounds 1 5")
        assert "row 252" in message and problem in message


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def parquet(column):
    pyarrow.parquet.write_table(pa.table({"x": column}), buffer := io.BytesIO(), use_dictionary=False)
    return buffer.getvalue()


def test_limits_apply_to_the_unpacked_size(interval, monkeypatch):
    text = b"0.5\n" * 200_000
    monkeypatch.setattr(packed, "MOST_BYTES", len(text))
    assert interval(gzip.compress(text))["results"][0]["n"] == 200_000
    for content in gzip.compress(text + b"1"), zipped(data=text + b"1"):
        assert "unpacks to more than the limit" in interval(content)
    monkeypatch.setattr("gaffke.cli.reading.parquet.MOST_BYTES", len(text))
    assert "unpack to more than the limit" in interval(parquet([0.5] * 200_000))
    monkeypatch.setattr("gaffke.cli.reading.table.MOST_ROWS", 1000)
    for content in text, gzip.compress(text), parquet([0.5] * 1001), '{"x": 1}\n' * 1001:
        assert "limit of 1,000 rows" in interval(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (gzip.compress(b"0.5\n" * 1000, mtime=0)[:-6], "gzip file that cannot be unpacked"),
        (zipped(a="1", b="0"), "zip archive that holds 'a', 'b'"),
        (zipped(**{"xl/workbook.bin": ""}), "xlsb"),
        (b"\x28\xb5\x2f\xfd\x00", "Zstandard"),
        (b"<html><table><tr><td>1", "HTML"),
    ],
    ids=["cut short", "two files", "xlsb", "zstd", "html"],
)
def test_what_cannot_be_read_is_named(interval, content, message):
    assert message in interval(content)


@pytest.mark.parametrize(
    ("column", "options", "mean"),
    [
        ([1.234, 2.5, 99.0], "--decimal comma --missing 99", 1.867),
        ([1.234, 2.5, float("nan")], "--decimal comma --missing nan", 1.867),
        (pa.array([1.5, 99.9], pa.float32()), "--missing 99,9", 1.5),
        ([Decimal("1.234"), Decimal("99.000")], "--decimal comma --missing 99", 1.234),
        (pa.array([1.234, 99.0]).dictionary_encode(), "--decimal comma --missing 99", 1.234),
        ([True, False, None], "", 0.5),
    ],
)
def test_typed_numbers_are_not_parsed_again(interval, column, options, mean):
    assert interval(parquet(column), f"--bounds 0 inf {options}")["results"][0]["mean"] == pytest.approx(mean)


@pytest.mark.parametrize("writer", ["to_csv", "to_parquet", "to_excel"])
@pytest.mark.parametrize("statistic", ["mean", "sum", "median", "max"])
def test_the_margins_of_pandas(interval, writer, statistic):
    frame = pd.DataFrame({"g": list("aaabcc"), "h": list("uvvuuv"), "x": [1, 2, 4, 5, 3, 3]})
    for index in ["g"], ["g", "h"]:
        table = frame.pivot_table("x", index, aggfunc=statistic, margins=True)
        getattr(table, writer)(buffer := io.BytesIO())
        assert "'All', sums up" in interval(buffer.getvalue(), "--bounds 0 100")
        (result,) = interval(buffer.getvalue(), "--bounds 0 100 --summary-rows skip")["results"]
        assert (result["n"], result["mean"]) == (len(table) - 1, pytest.approx(table.x[:-1].mean()))
