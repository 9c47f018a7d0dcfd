r"""Every row of file_cases.tsv is a test. To add a case, add a row with these five cells.

file     The name of a file in files/, or the text itself, with \n for a line break and \t for a tab.
options  What follows `gaffke interval FILE`, quoted as for a shell.
result   `stop` for exit status 2, or figures to four digits: `n=4 mean=3.5`, and any of `low`, `high` and
         `skipped`. Groups are written `North: n=2 mean=3; South: n=2 mean=4.5`.
says     Words of the message or of the notes, with `...` for anything. Empty means that there is no note.
formats  `one`: the file as it is. `text`: also gzipped, in tiny blocks and row by row. `sheet`: also as TSV
         and xlsx. `all`: also as Parquet and JSON Lines, whose rows are numbered without the header.
"""

import csv
import gzip
import io
import re
from pathlib import Path

import pytest

HERE = Path(__file__).parent
TEXT = ["as it is", "gzip", "tiny blocks", "row by row"]
FORMATS = {
    "one": TEXT[:1],
    "text": TEXT,
    "sheet": [*TEXT, "tsv", "xlsx"],
    "all": [*TEXT, "tsv", "xlsx", "parquet", "jsonl"],
}
LINES = (HERE / "file_cases.tsv").read_text(encoding="utf-8").splitlines()
CASES = {n: line.split("\t") for n, line in enumerate(LINES, start=1) if n > 1 and "\t" in line}


def content_of(file):
    if "\\n" not in file:
        return (HERE / "files" / file).read_bytes()
    return file.replace("\\n", "\n").replace("\\t", "\t").replace("\\r", "\r").encode()


def saved_as(way, content, save):
    if way in TEXT:
        return gzip.compress(content) if way == "gzip" else content
    rows = list(csv.reader(io.StringIO(content.decode())))
    return "".join("\t".join(row) + "\n" for row in rows) if way == "tsv" else getattr(save, way)(rows)


def check_figures(document, result):
    groups = [part.rpartition(":") for part in result.split(";")]
    assert [found["group"] for found in document["results"]] == [
        g.strip() if c else None for g, c, _ in groups
    ]
    skipped = 0
    for found, (*_, figures) in zip(document["results"], groups, strict=True):
        expected = {key: float(value) for key, value in re.findall(r"(\w+)=(\S+)", figures)}
        skipped = expected.pop("skipped", skipped)
        assert {key: float(f"{found[key]:.4g}") for key in expected} == {
            key: float(f"{value:.4g}") for key, value in expected.items()
        }
    assert document["skipped"] == skipped


@pytest.mark.parametrize("line", CASES, ids="line {}".format)
def test_case(line, interval, save, row_by_row, monkeypatch):
    file, options, result, says, formats = CASES[line]
    for way in sorted(FORMATS[formats], key=lambda way: way == "row by row"):
        monkeypatch.setattr("gaffke.cli.reading.text.ARROW_BLOCK", 7 if way == "tiny blocks" else 2**22)
        if way == "row by row":
            row_by_row()
        outcome = interval(saved_as(way, content_of(file), save), options)
        assert isinstance(outcome, str) == (result == "stop"), (way, outcome)
        if result != "stop":
            check_figures(outcome, result)
        said = outcome if result == "stop" else " ".join(outcome["notes"])
        if not (way in ("parquet", "jsonl") and "the header" in says):
            pattern = ".*".join(re.escape(words.strip()) for words in says.split("...")) or "^$"
            assert re.search(pattern, said, re.IGNORECASE), (way, said)


def test_every_file_has_a_case():
    assert {path.name for path in HERE.glob("files/[!.]*")} <= {case[0] for case in CASES.values()}
