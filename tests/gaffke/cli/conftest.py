"""Running `gaffke interval` in this process, and saving a table in each format."""

import functools
import io
import json
import re
import shlex
from types import SimpleNamespace

import openpyxl
import pyarrow as pa
import pyarrow.parquet
import pytest
import typer.main

from gaffke.cli import main
from gaffke.cli.reading import text
from gaffke.cli.reading.blocks import QuotationError

# Building the command from its annotations takes longer than reading a small file.
built_once = functools.cache(typer.main.get_command)


@pytest.fixture
def interval(tmp_path, capsys, monkeypatch):
    """The JSON document for a file of this content, or the message with which the command stops."""
    monkeypatch.setattr(typer.main, "get_command", built_once)

    def run(content, options=""):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        status = main(["interval", str(path), "--json", *shlex.split(options)])
        out, err = capsys.readouterr()
        if status == 0:
            return json.loads(out)
        assert (status, out, err.count("\n")) == (2, "", 1)
        return err

    return run


@pytest.fixture
def row_by_row(monkeypatch):
    """A function that sends all text down the path of a file whose blocks cannot be cut."""

    def refuse(*_):
        raise QuotationError

    return lambda: monkeypatch.setattr(text, "row_blocks", refuse)


def typed(cell):
    """A cell of text as a spreadsheet would take it."""
    if not isinstance(cell, str):
        return cell
    if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", cell):
        return json.loads(cell)
    return {"TRUE": True, "FALSE": False, "": None}.get(cell, cell)


def as_xlsx(rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(map(typed, row)))
    edit(book.active)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def as_parquet(rows, **options):
    columns = {}
    for name, *cells in zip(*rows, strict=True):
        values = list(map(typed, cells))
        kinds = {type(value) for value in values if value is not None}
        columns[name] = values if len(kinds) == 1 or kinds == {int, float} else [c or None for c in cells]
    pyarrow.parquet.write_table(pa.table(columns), buffer := io.BytesIO(), **options)
    return buffer.getvalue()


def as_json_lines(rows):
    return "".join(json.dumps(dict(zip(rows[0], map(typed, row), strict=True))) + "\n" for row in rows[1:])


@pytest.fixture
def save():
    return SimpleNamespace(xlsx=as_xlsx, parquet=as_parquet, jsonl=as_json_lines)
